"""The rows of estimates.tsv, diagnostics.tsv and mse.tsv."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np

from forebear.files.tsv import Row
from forebear.posterior import summaries
from forebear.posterior.density import mode
from forebear.posterior.learning import prior_overlap
from forebear.posterior.result import Result
from forebear.posterior.sample import PRIOR_OF, R_HAT
from forebear.posterior.trust import (
    analysis_warnings,
    limits_set_by_prior,
    parameter_warnings,
    verdict,
)


def _parameter_row(result: Result, name: str) -> Row:
    values, weights = result.draws(name)
    mean, error = summaries.mean_with_error(values, weights)
    lower, lower_error = summaries.quantile_with_error(values, weights, 0.025)
    upper, upper_error = summaries.quantile_with_error(values, weights, 0.975)
    median, median_error = summaries.quantile_with_error(values, weights, 0.5)
    factor = result.sample.error_factor(name)
    hdi_lower, hdi_upper = summaries.highest_density_interval(values, weights)
    return {
        "parameter": name,
        "estimate": mean,
        "lower": lower,
        "upper": upper,
        "mc_error": factor * error,
        "median": median,
        "mode": mode(values, weights, result.law_of(name)),
        "sd": math.sqrt(weights @ (values - mean) ** 2),
        "hdi_lower": hdi_lower,
        "hdi_upper": hdi_upper,
        "median_mc_error": factor * median_error,
        "lower_mc_error": factor * lower_error,
        "upper_mc_error": factor * upper_error,
        "prior_overlap": prior_overlap(result, name),
        "set_by_prior": " and ".join(limits_set_by_prior(result, name)),
    }


def _probability_row(result: Result, label: str, name: str, at: float) -> Row:
    """Returns the row, called `label`, for the probability that column `name` equals `at`."""
    values, weights = result.draws(name)
    probability, error = summaries.mean_with_error((values == at).astype(np.float64), weights)
    probability = min(probability, 1.0)
    error *= result.sample.error_factor(name)
    size = result.sample.effective_draws(name)
    lower, upper = summaries.probability_interval(probability, error, size)
    return {
        "parameter": label,
        "estimate": probability,
        "lower": lower,
        "upper": upper,
        "mc_error": error,
    }


def estimate_rows(results: Sequence[Result]) -> Iterator[Row]:
    """Yields the posteriors' rows of estimates.tsv, with their warnings.

    There is a row for each quantity, each point mass, and each statement that was given a
    probability. An ABC result is compared with any exact one among the `results`.
    """
    for result in results:
        rows = [(name, _parameter_row(result, name)) for name in result.quantities]
        for name, prior in result.setup.priors.items():
            if prior.point_mass:
                label = result.setup.masses[name]
                at = prior.point_mass.at
                rows.append((name, _probability_row(result, label, name, at)))
        found = result.sample.diagnostics
        for name in result.sample.columns:
            if PRIOR_OF + name in found:
                before = {"prior_probability": found[PRIOR_OF + name]}
                rows.append((name, _probability_row(result, name, name, 1) | before))
        general = analysis_warnings(result)
        own = parameter_warnings(result, results)
        judged = verdict(result.sample)
        for name, row in rows:
            yield {
                "analysis": result.name,
                **row,
                "effective_draws": round(result.sample.effective_draws(name)),
                **({"r_hat": found.get(R_HAT + name), "verdict": judged} if judged else {}),
                "truth": result.truth.get(row["parameter"]),
                "warnings": general + own.get(row["parameter"], []),
            }


def diagnostic_rows(results: Sequence[Result]) -> Iterator[Row]:
    """Yields each posterior's row of diagnostics.tsv."""
    for result in results:
        size = round(result.sample.effective_draws())
        head = {"analysis": result.name, "method": result.method, "effective_draws": size}
        yield head | result.sample.diagnostics


def _errors(result: Result, is_averaged: bool) -> Row:
    """Returns the posterior means and their mean squared error, plain and relative to the truth.

    The plain one is left blank unless `is_averaged`. Its Monte Carlo error is by the delta method.
    """
    names = [name for name in result.setup.estimated if name in result.truth]
    found: Row = {"mse": None, "mse_mc_error": None}
    if not names:
        return found
    weights = result.sample.weights
    draws = np.array([result.sample.columns[name] for name in names])
    means, truth = draws @ weights, np.array([result.truth[name] for name in names])
    errors = means - truth
    if is_averaged:
        _, mc_error = summaries.mean_with_error(2 * errors @ draws / len(names), weights)
        found["mse"] = float(np.mean(errors**2))
        found["mse_mc_error"] = mc_error * result.sample.error_factor()
    found["relative_mse"] = float(np.mean((errors / truth) ** 2)) if truth.all() else None
    return dict(zip(names, means.tolist(), strict=True)) | found


def mse_rows(
    results: Sequence[Result], truth: Mapping[str, float], averaged: Container[str]
) -> Iterator[Row]:
    """Yields the rows of mse.tsv: the true values, and then each posterior's means and errors.

    `averaged` names the analyses whose parameters are alike enough to have one plain MSE.
    """
    yield {"analysis": "true value", **truth}
    for result in results:
        yield {"analysis": result.name} | _errors(result, result.name in averaged)
