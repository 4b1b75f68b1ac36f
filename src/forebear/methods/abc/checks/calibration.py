"""How well does the analysis do on data whose truth is known?

Pseudo-observed data sets are simulated afresh from the prior, and each is analysed on the same
reference table by the same rule. Bias, MSE and coverage are therefore averages over the prior.

A right posterior's 95 % intervals hold 95 % of truths drawn from the prior (Cook, Gelman and
Rubin 2006). Shapes: each data set's accepted draws are (draw, parameter).
"""

import math
from collections.abc import Iterator

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.errors import ForebearError
from forebear.files.tsv import Row
from forebear.methods.abc.jobs import CalibrationSpec
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.reference_table import (
    ReferenceTable,
    Tables,
    TableUse,
    accepted_and_simulated,
)
from forebear.methods.abc.settings import Abc
from forebear.posterior.summaries import LEVEL, mean_with_error
from forebear.settings.expressions import evaluate

_MOST_ACCEPTED = 5000  # under a fixed tolerance: a fair sample of however many there are
_LEAST_ACCEPTED = 20
_MOSTLY_THE_PRIOR = 0.9  # the mean squared error, as a share of the prior's variance


def _posteriors(
    table: ReferenceTable, analysis: Abc, data: list[dict[str, float]], simulations: int
) -> Iterator[Floats]:
    """Yields each data set's accepted draws, from one pass over the first `simulations`."""
    size = math.ceil(analysis.quantile * simulations) if analysis.quantile else _MOST_ACCEPTED
    measures = [table.measure(each) for each in data]
    nearest = [Nearest(analysis.accept or size, len(table.setup.priors)) for _ in data]
    eligible = [0] * len(data)
    for draws, parameters, statistics in table.batches(simulations):
        for position, measure in enumerate(measures):
            distances = measure(statistics)
            eligible[position] += int(np.count_nonzero(~np.isnan(distances)))
            if analysis.tolerance is not None:
                distances = np.where(distances <= analysis.tolerance, 0, np.nan)
            nearest[position].offer(draws, distances, parameters)
    for each, count in zip(nearest, eligible, strict=True):
        _, distances, rows = each.take()
        if analysis.quantile:
            rows = rows[np.argsort(distances, kind="stable")[: round(analysis.quantile * count)]]
        yield rows


def _score(name: str, rows: list[Row], tried: int) -> Row:
    """Returns one parameter's bias, MSE and coverage over its `rows`, of `tried` data sets."""
    truth, estimate, lower, upper = (
        np.array([row[key] for row in rows]) for key in ("truth", "estimate", "lower", "upper")
    )
    weights = np.full(truth.size, 1 / truth.size)
    scores: Row = {"parameter": name, "data_sets": truth.size}
    covered = ((lower <= truth) & (truth <= upper)).astype(np.float64)
    for key, values in (
        ("bias", estimate - truth),
        ("mse", (estimate - truth) ** 2),
        ("coverage", covered),
    ):
        scores[key], scores[f"{key}_mc_error"] = mean_with_error(values, weights)
    scores["mse_over_prior_variance"] = scores["mse"] / truth.var() if truth.var() else math.nan
    warnings = []
    if scores["coverage"] < LEVEL - 3 * math.sqrt(LEVEL * (1 - LEVEL) / truth.size):
        message = f"95 % intervals cover only {scores['coverage']:.0%} of pseudo-observed truths"
        warnings.append(Caution(Code.POOR_COVERAGE, message))
    if scores["mse_over_prior_variance"] > _MOSTLY_THE_PRIOR:
        message = "data of this kind say little about it: the posterior is mostly the prior"
        warnings.append(Caution(Code.LITTLE_INFORMATION, message))
    if truth.size < 0.9 * tried:
        message = f"only {truth.size} of {tried} pseudo-observed data sets accepted enough draws"
        warnings.append(Caution(Code.STOPPED_SHORT, message))
    return scores | {"warning": warnings}


def check(spec: CalibrationSpec) -> Tables:
    """Returns each parameter's scores, and its truth and estimate in each data set."""
    analysis = spec.analysis
    table = ReferenceTable.of(spec)
    truths, statistics = table.fresh(analysis.pseudo_observed, TableUse.CALIBRATION)
    data = table.pseudo_observed(statistics)
    _, simulations = accepted_and_simulated(spec)
    details: dict[str, list[Row]] = {name: [] for name in (*table.setup.estimated, *spec.derived)}
    truths |= {name: evaluate(text, truths) for name, text in spec.derived.items()}
    posteriors = _posteriors(table, analysis, list(data.values()), simulations)
    for position, draws in zip(data, posteriors, strict=True):
        columns = dict(zip(table.setup.priors, draws.T, strict=True))
        columns |= {name: evaluate(text, columns) for name, text in spec.derived.items()}
        for name, values in columns.items():
            if name in details and values.size >= _LEAST_ACCEPTED:
                lower, upper = np.quantile(values, [0.025, 0.975], method="inverted_cdf")
                found = {
                    "truth": truths[name][position],
                    "estimate": values.mean(),
                    "lower": lower,
                    "upper": upper,
                }
                details[name].append({"data_set": position + 1, "parameter": name, **found})
    if len(next(iter(details.values()))) < 2:
        raise ForebearError(
            f"calibration needs {_LEAST_ACCEPTED} accepted draws for each pseudo-observed data "
            "set; run more simulations, or give a larger quantile"
        )
    summary = [_score(name, rows, len(statistics)) for name, rows in details.items()]
    return summary, [row for rows in details.values() for row in rows]
