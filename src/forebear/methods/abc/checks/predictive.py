"""Can the model produce the data? Prior and posterior predictive checks.

Each statistic gets a two-sided tail probability among fresh simulations. Statistics can also be
usual one by one and impossible together, so the distance from the data to its tenth nearest
simulation is ranked among the same distance for other simulations.

Such checks are from Gelman, Meng and Stern (1996). Shapes: simulations are (draw, statistic).
"""

from collections.abc import Iterator, Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.data.options import some
from forebear.files.tsv import Row
from forebear.methods.abc.jobs import PredictiveSpec
from forebear.methods.abc.reference_table import ReferenceTable, Tables, TableUse
from forebear.posterior.sample import Sample

_SIMULATIONS = 4000
_TRIALS = 399  # simulations that stand in for the data in the joint check
_NEIGHBOUR = 10
_FALSE_ALARMS = 0.02  # over all single statistics, and half that for the joint check
_BINS = 40
_TOGETHER = "all together"
_FAULTS = {  # what hardly ever gives the data, and the cure
    "prior": ("the priors hardly ever give", "widen them or change the model"),
    "posterior": ("the fitted model hardly ever gives", "do not rely on the estimates"),
}


def _tail(simulated: Floats, observed: float) -> float:
    """Returns the two-sided tail probability of the observed value, counting that value too."""
    beyond = min(np.count_nonzero(simulated <= observed), np.count_nonzero(simulated >= observed))
    return min(1.0, 2 * (beyond + 1) / (simulated.size + 1))


def _joint_tail(table: ReferenceTable, statistics: Floats) -> float:
    """Returns the share of simulations that are at least as isolated as the data.

    Isolation is the distance to the tenth nearest of the other simulations.
    """
    trials, others = statistics[:_TRIALS], statistics[_TRIALS:]
    if len(others) <= _NEIGHBOUR:
        return np.nan

    def isolation(data: Mapping[str, float]) -> float:
        return float(np.sort(table.measure(data)(others))[_NEIGHBOUR - 1])

    own = isolation(table.observed)
    usual = list(map(isolation, table.pseudo_observed(trials).values()))
    return (1 + sum(not each < own for each in usual)) / (1 + len(usual))


def _summary(table: ReferenceTable, source: str, statistics: Floats) -> Iterator[Row]:
    """Yields a row for each observed statistic, and a last one for all of them together."""
    threshold = max(_FALSE_ALARMS / len(table.observed), 2 / (len(statistics) + 1))
    rows: list[Row] = []
    for name, column in zip(table.model.statistics, statistics.T, strict=True):
        if name not in table.observed:
            continue
        observed = table.observed[name]
        values = column[np.isfinite(column)]
        lower = median = upper = np.nan
        if values.size:
            lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975])
        row: Row = {"source": source, "statistic": name, "observed": observed}
        row |= {"median": median, "lower": lower, "upper": upper}
        rows.append(row | {"tail_probability": _tail(values, observed)})
    extreme = [row for row in rows if row["tail_probability"] <= threshold]
    listed = some([f"{row['statistic']} = {row['observed']:.4g}" for row in extreme], 4)
    fault, cure = _FAULTS[source]
    warning = Caution(Code.POOR_FIT, f"{fault} {listed or 'these statistics together'}", cure)
    for row in rows:
        yield row | {"warning": [warning] if row["tail_probability"] <= threshold else []}
    tail = _joint_tail(table, statistics)
    warnings = [warning] if tail <= _FALSE_ALARMS / 2 else []
    yield {"source": source, "statistic": _TOGETHER, "tail_probability": tail, "warning": warnings}


def _histograms(table: ReferenceTable, simulated: Mapping[str, Floats]) -> Iterator[Row]:
    """Yields the bins of each statistic, which are the same for the prior and the posterior."""
    for column, name in enumerate(table.model.statistics):
        if name not in table.observed:
            continue
        values = {
            source: rows[np.isfinite(rows[:, column]), column] for source, rows in simulated.items()
        }
        # Wide enough for the posterior and the data; the prior may run far beyond both.
        low, high = np.quantile(
            np.append(values["posterior"], table.observed[name]), [0.002, 0.998]
        )
        low, high = min(low, table.observed[name]), max(high, table.observed[name])
        margin = (high - low) / 2 or 1
        every = np.concatenate([*values.values(), [low, high]])
        edges = np.linspace(
            max(low - margin, every.min()), min(high + margin, every.max()) + 1e-9, _BINS + 1
        )
        if (every == every.round())[:-2].all():  # counts, so the edges go between whole numbers
            edges = np.arange(np.floor(edges[0]), edges[-1] + 2, np.ceil(edges[1] - edges[0])) - 0.5
        for source, each in values.items():
            shares = np.histogram(each, edges)[0] / max(each.size, 1)
            for start, end, share in zip(edges, edges[1:], shares, strict=False):
                yield {
                    "source": source,
                    "statistic": name,
                    "from": start,
                    "to": end,
                    "share": share,
                }


def check(spec: PredictiveSpec) -> Tables:
    """Returns each statistic's tail probabilities, and its histograms for the figure."""
    table = ReferenceTable.of(spec)
    posterior = Sample.read(spec.sample.path).columns
    simulated = {
        "prior": table.fresh(_SIMULATIONS, TableUse.PRIOR_CHECK).statistics,
        "posterior": table.fresh(_SIMULATIONS, TableUse.POSTERIOR_CHECK, posterior).statistics,
    }
    summary = [row for source, rows in simulated.items() for row in _summary(table, source, rows)]
    return summary, list(_histograms(table, simulated))
