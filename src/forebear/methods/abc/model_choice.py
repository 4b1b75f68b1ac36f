"""Choice between scenarios, by rejection on their pooled reference tables.

Every scenario has the same number of simulations, so its share of the accepted ones estimates its
evidence. The scales are averaged over scenarios and every tie at the tolerance is accepted, so
nothing depends on their order. Pseudo-observed data from each give the confusion matrix.

The method is that of Pritchard and others (1999). Shapes: counts of accepted draws are
(data set, scenario), with the observed data in the first row.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.methods.abc.choice import Rivals, stopped_warning
from forebear.methods.abc.cloud import NEIGHBOURS, cloud_warnings
from forebear.methods.abc.jobs import ChoiceSpec
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.reference_table import ReferenceTable, Tables, TableUse
from forebear.methods.abc.settings import ModelChoice
from forebear.posterior.trust import FEW_DRAWS


class _NearestByScenario:
    """The distances nearest to one data set so far, and how often each scenario reached each.

    It keeps the `size` nearest simulations and all that tie with the last of them. With an infinite
    size, it counts all within the tolerance.
    """

    def __init__(self, scenarios: int, size: float, tolerance: float) -> None:
        self._size = size
        self._radius = tolerance
        self._eligible = 0
        self._distances, self._counts = np.empty(0), np.empty((0, scenarios), dtype=np.int64)

    def offer(self, scenario: int, distances: Floats) -> None:
        """Takes in the distances of one batch of a scenario's simulations."""
        self._eligible += int(np.count_nonzero(~np.isnan(distances)))
        near = distances[distances <= self._radius]
        if math.isinf(self._size):  # a fixed tolerance needs only the count
            near = np.zeros(near.size)
        elif near.size > self._size:
            near = near[near <= np.partition(near, int(self._size))[int(self._size)]]
        merged, position = np.unique(np.append(self._distances, near), return_inverse=True)
        counts = np.zeros((merged.size, self._counts.shape[1]), dtype=np.int64)
        counts[position[: self._distances.size]] = self._counts
        counts[:, scenario] += np.bincount(position[self._distances.size :], minlength=merged.size)
        self._distances, self._counts = merged, counts
        self._trim(self._size)

    def _trim(self, size: float) -> None:
        """Drops the distances beyond that at which the count reaches `size`."""
        last = int(np.searchsorted(self._counts.sum(axis=1).cumsum(), size))
        if last < self._distances.size:
            self._radius = self._distances[last]
            self._distances, self._counts = self._distances[: last + 1], self._counts[: last + 1]

    def accepted(self, quantile: float | None) -> Any:
        """Returns the number of accepted simulations of each scenario."""
        if quantile:
            self._trim(max(1, round(quantile * self._eligible)))
        return self._counts.sum(axis=0)


def _accepted(
    tables: list[ReferenceTable], choice: ModelChoice, data: Sequence[Mapping[str, float]]
) -> tuple[Any, list[int]]:
    """Returns the accepted counts, as (data set, scenario), and each scenario's stopped draws."""
    total = sum(parquet.read_about(table.path)["simulations"] for table in tables)
    size = math.ceil(choice.quantile * total) if choice.quantile else math.inf
    tolerance = float(np.finfo(float).max) if choice.tolerance is None else choice.tolerance
    by_data_set = [_NearestByScenario(len(tables), size, tolerance) for _ in data]
    stopped = [0] * len(tables)
    for scenario, table in enumerate(tables):
        measures = [table.measure(each) for each in data]
        for _, _, statistics in table.batches():
            stopped[scenario] += int(np.isinf(statistics).any(axis=1).sum())
            for nearest, measure in zip(by_data_set, measures, strict=True):
                nearest.offer(scenario, measure(statistics))
    return np.array([nearest.accepted(choice.quantile) for nearest in by_data_set]), stopped


def _outside_the_cloud(
    tables: list[ReferenceTable], choice: ModelChoice, size: int
) -> list[Caution]:
    """Returns a warning if the data lie outside the `size` nearest simulations of any scenario."""
    observed = tables[0].observed
    names = choice.statistics or [
        name for name in observed if all(name in table.model.statistics for table in tables)
    ]
    nearest = Nearest(size, len(names))
    for table in tables:
        columns = [list(table.model.statistics).index(name) for name in names]
        for draws, _, statistics in table.batches():
            nearest.offer(draws, table.distances_from_data(statistics), statistics[:, columns])
    return cloud_warnings(nearest.take().rows, names, observed)


def choose(spec: ChoiceSpec) -> Tables:
    """Returns the rows of the scenarios' probabilities, and those of the confusion matrix."""
    choice, names = spec.analysis, spec.analysis.members
    observed = spec.observed.read()
    pilots = [table.pilot.read().scales for table in spec.tables.values()]
    shared = set.intersection(*map(set, pilots))
    scales = {key: math.fsum(pilot[key] for pilot in pilots) / len(pilots) for key in shared}
    tables, trials = [], []
    for name in names:
        path = spec.tables[name].file.path
        tables.append(
            ReferenceTable(spec.setups[name], spec.seed, path, observed, choice.metric, scales)
        )
    for table in tables:
        fresh = table.fresh(choice.pseudo_observed, TableUse.CONFUSION)
        trials.append(table.pseudo_observed(fresh.statistics))
    data = [observed, *(each for trial in trials for each in trial.values())]
    counts, stops = _accepted(tables, choice, data)
    accepted = counts[0]
    if not accepted.any():
        raise ForebearError("the tolerance accepts nothing; raise it, or give a quantile instead")
    rivals = Rivals(choice)
    origins = np.repeat(np.arange(len(names)), [len(trial) for trial in trials])
    confusion = rivals.confusion(origins, counts[1:])
    warnings = _outside_the_cloud(tables, choice, min(int(accepted.sum()), NEIGHBOURS))
    if accepted.sum() < FEW_DRAWS:
        message = f"only {accepted.sum()} draws were accepted"
        warnings.append(Caution(Code.FEW_DRAWS, message, "run more simulations"))
    for name, table, stopped in zip(names, tables, stops, strict=True):
        if stopped:
            warnings.append(stopped_warning(name, stopped, table.model.limit))
    return rivals.summary(accepted, confusion, warnings), confusion
