"""A reference table as the checks use it: with fresh simulations and pseudo-observed data."""

import contextlib
from collections.abc import Iterator, Mapping
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple, Self, cast

import numpy as np

from forebear.arrays import Columns, Floats, Ints
from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.files.tsv import Row
from forebear.methods.abc.distance_settings import Distance
from forebear.methods.abc.distances import Scales, measure, scales_of
from forebear.methods.abc.jobs import CheckSpec
from forebear.methods.abc.rows import DRAW, as_matrix
from forebear.models.interface import Observed
from forebear.models.simulator import Measure, Values, simulator
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup

Tables = tuple[list[Row], list[Row]]  # a summary, and its details
_ROWS_AT_A_TIME = 50_000
_MOST_ROUNDS = 50


class TableUse(IntEnum):
    """What fresh simulations are for. Each purpose has draw numbers of its own."""

    PRIOR_CHECK = 1
    POSTERIOR_CHECK = 2
    CALIBRATION = 3
    CONFUSION = 4


class Fresh(NamedTuple):
    """Simulations that are in no table: each parameter's values, and (draw, statistic)."""

    values: dict[str, Floats]
    statistics: Floats


class ReferenceTable:
    """A scenario's simulations, the data, and the distance that compares them."""

    def __init__(
        self,
        setup: Setup,
        seed: int,
        path: Path,
        observed: Observed,
        distance: Distance,
        scales: Scales,
        training: int = 0,
    ) -> None:
        self._training = training
        self.setup, self.seed, self.path, self.observed = setup, seed, path, observed
        self.model = simulator(setup.model)
        self._distance = distance
        self._scales = scales
        self.distances_from_data = self.measure(observed)

    @classmethod
    def of(cls, spec: CheckSpec) -> Self:
        """Opens the table of the analysis that is being checked."""
        table, metric = spec.table, spec.analysis.metric
        observed, scales = spec.observed.read(), scales_of(table)
        return cls(spec.setup, spec.seed, table.file.path, observed, metric, scales, table.training)

    def measure(self, observed: Mapping[str, float]) -> Measure:
        """Returns a function that gives simulations' distances from these statistics."""
        return measure(self.model, self._distance, observed, self._scales)

    def _as_data(self, statistics: Floats) -> dict[str, float]:
        """Returns a simulation as if it had been observed, with the same statistics missing."""
        pairs = zip(self.model.statistics, statistics.tolist(), strict=True)
        return {name: value for name, value in pairs if name in self.observed}

    def pseudo_observed(self, rows: Floats) -> dict[int, dict[str, float]]:
        """Returns simulations as if they were data, keyed by their row.

        Those that the distance cannot use, such as one with a 0 for `relative`, are left out.
        """
        usable = {}
        for position, data in enumerate(map(self._as_data, rows)):
            with contextlib.suppress(ForebearError):
                self.measure(data)
                usable[position] = data
        return usable

    def fresh(self, count: int, purpose: TableUse, posterior: Values | None = None) -> Fresh:
        """Simulates up to `count` new eligible data sets, from the prior or else a posterior.

        Tables use draw numbers from 0 up and stand-ins use -1, so these take far negative ones.
        """
        parts: list[Columns] = []
        rows: list[Floats] = []
        for attempt in range(_MOST_ROUNDS):
            draws = -(purpose << 40) + attempt * count + np.arange(count)
            if posterior is None:
                values = draw_prior(self.setup.priors, self.setup.constraints, self.seed, draws)
            else:
                values = {
                    name: posterior[name][draws % len(posterior[name])]
                    for name in self.setup.priors
                }
            blocks = []
            for block in np.array_split(np.arange(count), -(-count // self.model.block)):
                own = {name: column[block] for name, column in values.items()}
                blocks.append(self.model.simulate(own, self.seed, draws[block]))
            statistics = np.concatenate(blocks)
            eligible = np.isfinite(self.distances_from_data(statistics))
            parts.append({name: column[eligible] for name, column in values.items()})
            rows.append(statistics[eligible])
            if sum(map(len, rows)) >= count:
                break
        whole = {name: column[:count] for name, column in parquet.concatenate(parts).items()}
        return Fresh(whole, np.concatenate(rows)[:count])

    def batches(self, before: float = np.inf) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Yields the table's draw numbers, parameters and statistics, in large batches.

        Draws that trained a network are left out, as are those from number `before` on.
        """
        for batch in parquet.read_batches(self.path, at_least=_ROWS_AT_A_TIME):
            used = (self._training <= batch[DRAW]) & (batch[DRAW] < before)
            parameters = as_matrix(batch, list(self.setup.priors))[used]
            statistics = as_matrix(batch, self.model.statistics)[used]
            yield batch[DRAW][used], parameters, statistics


def accepted_and_simulated(spec: CheckSpec) -> tuple[int, int]:
    """Returns how many draws the checked posterior accepted, and from how many simulations."""
    found = parquet.read_about(spec.sample.path)["diagnostics"]
    return cast(int, found["accepted"]), cast(int, found["simulations"])
