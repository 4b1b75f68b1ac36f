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
from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.files.tsv import Row
from forebear.jobs.job import tables_step
from forebear.methods.abc.cloud import NEIGHBOURS, cloud_warnings
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.reference_table import ReferenceTable, Tables
from forebear.methods.abc.settings import ModelChoice
from forebear.methods.abc.steps import ChoiceSpec
from forebear.posterior.summaries import probability_interval
from forebear.posterior.trust import FEW_DRAWS
from forebear.posterior.warning_cells import join_warnings

_UNRELIABLE = 0.35  # the share of pseudo-observed data sets given to a wrong scenario


class _NearestByScenario:
    """For one data set: the nearest distances so far, and how often each scenario reached each."""

    def __init__(self, scenarios: int, size: float, tolerance: float) -> None:
        self._size = size
        self._radius = tolerance
        self._eligible = 0
        self._distances, self._counts = np.empty(0), np.empty((0, scenarios), dtype=np.int64)

    def offer(self, scenario: int, distances: Floats) -> None:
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
        last = int(np.searchsorted(self._counts.sum(axis=1).cumsum(), size))
        if last < self._distances.size:
            self._radius = self._distances[last]
            self._distances, self._counts = self._distances[: last + 1], self._counts[: last + 1]

    def accepted(self, quantile: float | None) -> Any:
        if quantile:
            self._trim(max(1, round(quantile * self._eligible)))
        return self._counts.sum(axis=0)


def _accepted(
    tables: list[ReferenceTable], choice: ModelChoice, data: Sequence[Mapping[str, float]]
) -> tuple[Any, list[int]]:
    """Counts by (data set, scenario), and how many of each scenario's draws were stopped."""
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


def _outside_the_cloud(tables: list[ReferenceTable], choice: ModelChoice, size: int) -> list[str]:
    observed = tables[0].observed
    names = choice.statistics or [
        name for name in observed if all(name in table.model.statistics for table in tables)
    ]
    nearest = Nearest(size, len(names))
    for table in tables:
        columns = [list(table.model.statistics).index(name) for name in names]
        for draws, _, statistics in table.batches():
            nearest.offer(draws, table.from_data(statistics), statistics[:, columns])
    return cloud_warnings(nearest.take()[2], names, observed)


def _confusion(names: list[str], origins: Any, support: Floats) -> list[Row]:
    best = support == support.max(axis=1, keepdims=True)
    votes = best / best.sum(axis=1, keepdims=True)  # a tie is shared
    rows = []
    for origin, true in enumerate(names):
        own = votes[origins == origin]
        count = max(len(own), 1)
        rows += [
            {
                "true_scenario": true,
                "chosen_scenario": chosen,
                "share": share,
                "mc_error": math.sqrt(share * (1 - share) / count),
                "data_sets": len(own),
            }
            for chosen, share in zip(names, own.sum(axis=0) / count, strict=True)
        ]
    return rows


def choose(spec: ChoiceSpec) -> Tables:
    choice, names, observed = spec.analysis, list(spec.setups), spec.observed.read()
    pilots = [table.pilot.read().scales for table in spec.tables.values()]
    shared = set.intersection(*map(set, pilots))
    scales = {key: math.fsum(pilot[key] for pilot in pilots) / len(pilots) for key in shared}
    tables = [
        ReferenceTable(
            setup, spec.seed, spec.tables[name].file.path, observed, choice.metric, scales
        )
        for name, setup in spec.setups.items()
    ]
    trials = [
        each.pseudo_observed(each.fresh(choice.pseudo_observed, 4).statistics) for each in tables
    ]
    data = [observed, *(each for trial in trials for each in trial.values())]
    counts, stops = _accepted(tables, choice, data)
    accepted = counts[0]
    if not accepted.any():
        raise ForebearError("the tolerance accepts nothing; raise it, or give a quantile instead")
    prior = np.array([(choice.weights or {}).get(name, 1.0) for name in names])
    prior /= prior.sum()
    origins = np.repeat(np.arange(len(names)), [len(trial) for trial in trials])
    confusion = _confusion(names, origins, prior * counts[1:])
    wrong = 1 - prior @ [
        row["share"] for row in confusion if row["true_scenario"] == row["chosen_scenario"]
    ]
    warnings = _outside_the_cloud(tables, choice, min(int(accepted.sum()), NEIGHBOURS))
    if accepted.sum() < FEW_DRAWS:
        warnings.append(f"only {accepted.sum()} draws were accepted; run more simulations")
    for name, table, stopped in zip(names, tables, stops, strict=True):
        if stopped:
            warnings.append(
                f"{stopped:,} simulations of {name} {table.model.limit}; they were stopped and "
                "rejected, which counts against it"
            )
    if wrong > _UNRELIABLE:
        warnings.append(
            f"the scenarios are hard to tell apart: {wrong:.0%} of test data get a wrong one"
        )
    summary = []
    for position, name in enumerate(names):
        own = np.arange(len(names)) == position
        total = math.fsum(prior * accepted)  # exactly, so that their order changes no digit
        probability = prior[position] * accepted[position] / total
        error = math.sqrt(math.fsum(((own - probability) * prior) ** 2 * accepted)) / total
        lower, upper = probability_interval(probability, error, accepted.sum())
        rival = accepted[~own].max()
        summary.append(
            {
                "scenario": name,
                "prior": prior[position],
                "accepted": accepted[position],
                "probability": probability,
                "lower": lower,
                "upper": upper,
                "mc_error": error,
                "bayes_factor": accepted[position] / rival if rival else math.inf,
                "warning": join_warnings(warnings),
            }
        )
    return summary, confusion


step = tables_step(choose)
