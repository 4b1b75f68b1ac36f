"""A reference table as the checks use it: with fresh simulations and pseudo-observed data."""

import contextlib
from collections.abc import Iterator, Mapping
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

Tables = tuple[list[Row], list[Row]]
_ROWS_AT_A_TIME = 50_000
_MOST_ROUNDS = 50


class Fresh(NamedTuple):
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
        self.from_data = self.measure(observed)

    @classmethod
    def of(cls, spec: CheckSpec) -> Self:
        table, observed, metric = spec.table, spec.observed.read(), spec.analysis.metric
        path, scales = table.file.path, scales_of(table)
        return cls(spec.setup, spec.seed, path, observed, metric, scales, table.training)

    def measure(self, observed: Mapping[str, float]) -> Measure:
        return measure(self.model, self._distance, observed, self._scales)

    def as_data(self, statistics: Floats) -> dict[str, float]:
        """A simulation as if it had been observed, with the same statistics missing."""
        pairs = zip(self.model.statistics, statistics.tolist(), strict=True)
        return {name: value for name, value in pairs if name in self.observed}

    def pseudo_observed(self, rows: Floats) -> dict[int, dict[str, float]]:
        """By row, leaving out those that the distance cannot use, such as a 0 for `relative`."""
        usable = {}
        for position, data in enumerate(map(self.as_data, rows)):
            with contextlib.suppress(ForebearError):
                self.measure(data)
                usable[position] = data
        return usable

    def fresh(self, count: int, stream: int, posterior: Values | None = None) -> Fresh:
        """Up to `count` eligible simulations that are in no table, from the prior or a posterior.

        Tables use draws from 0 up and stand-ins use -1. Each `stream` has negative ones of its own.
        """
        parts: list[Columns] = []
        rows: list[Floats] = []
        for attempt in range(_MOST_ROUNDS):
            draws = -(stream << 40) + attempt * count + np.arange(count)
            if posterior is None:
                values = draw_prior(self.setup.priors, self.setup.constraints, self.seed, draws)
            else:
                values = {
                    name: posterior[name][draws % len(posterior[name])]
                    for name in self.setup.priors
                }
            blocks = np.array_split(np.arange(count), -(-count // self.model.block))
            statistics = np.concatenate(
                [
                    self.model.simulate({k: v[b] for k, v in values.items()}, self.seed, draws[b])
                    for b in blocks
                ]
            )
            eligible = np.isfinite(self.from_data(statistics))
            parts.append({name: column[eligible] for name, column in values.items()})
            rows.append(statistics[eligible])
            if sum(map(len, rows)) >= count:
                break
        whole = {name: column[:count] for name, column in parquet.concatenate(parts).items()}
        return Fresh(whole, np.concatenate(rows)[:count])

    def batches(self, before: float = np.inf) -> Iterator[tuple[Ints, Floats, Floats]]:
        """The table's draws, parameters and statistics, in batches large enough to be quick."""
        for batch in parquet.read_batches(self.path, at_least=_ROWS_AT_A_TIME):
            used = (self._training <= batch[DRAW]) & (batch[DRAW] < before)
            parameters, statistics = (
                as_matrix(batch, names)[used]
                for names in (list(self.setup.priors), self.model.statistics)
            )
            yield batch[DRAW][used], parameters, statistics


def accepted_and_simulated(spec: CheckSpec) -> tuple[int, int]:
    """The counts behind the posterior that is being checked."""
    found = parquet.read_about(spec.sample.path)["diagnostics"]
    return cast(int, found["accepted"]), cast(int, found["simulations"])
