"""Reasons not to trust a result."""

from collections.abc import Sequence

import numpy as np

from forebear.posterior.result import Result
from forebear.posterior.summaries import quantiles
from forebear.study.prior_laws import cdf
from forebear.study.priors import Fixed, Integer

FEW_DRAWS = 200
_EDGE = 0.05  # of the prior
_CROWDED = 0.15  # of the posterior


def analysis_warnings(result: Result) -> list[str]:
    size = result.sample.effective_draws()
    if round(size) >= FEW_DRAWS:
        return result.sample.warnings
    if result.method != "abc":
        few = f"the effective sample size is only {size:.0f}; raise draws or iterations"
    else:
        few = f"only {size:.0f} draws, too few for a 95 % interval; run more simulations"
    return [*result.sample.warnings, few]


def _at_a_bound(result: Result, name: str) -> list[str]:
    """Only a bound that the user chose counts: one that the model sets cannot be widened."""
    prior, natural = result.setup.priors[name], result.setup.model.parameters()[name]
    if isinstance(prior, Fixed) or result.method == "prior":
        return []
    values, weights = result.draws(name)
    off_mass = values != (prior.point_mass.at if prior.point_mass else np.nan)
    values, weights = values[off_mass], weights[off_mass]
    low, high = prior.bounds
    through = cdf(prior, values)
    before = cdf(prior, values - 1) if isinstance(prior, Integer) else through
    edge = max(_EDGE, 1 / (high - low + 1)) if isinstance(prior, Integer) else _EDGE
    sides = (
        ("lower", low, low > max(natural.low, prior.natural_range[0]), through <= edge + 1e-12),
        (
            "upper",
            high,
            high < min(natural.high, prior.natural_range[1]),
            before >= 1 - edge - 1e-12,
        ),
    )
    return [
        f"the posterior piles up at the prior's {side} bound ({bound:g}); widen the prior"
        for side, bound, chosen, near in sides
        if chosen and weights[near].sum() > min(_CROWDED * edge / _EDGE, (1 + edge) / 2)
    ]


def _against_exact(result: Result, name: str, results: Sequence[Result]) -> list[str]:
    exact = [each for each in results if (each.method, each.scenario) == ("exact", result.scenario)]
    if result.method != "abc" or not exact:
        return []
    values, weights = result.draws(name)
    intervals = [quantiles(*each.draws(name), [0.025, 0.975]) for each in exact]
    if any(low <= weights @ values <= high for low, high in intervals):
        return []
    return ["the ABC mean is outside the exact posterior's 95 % interval; prefer the exact result"]


def parameter_warnings(result: Result, name: str, results: Sequence[Result]) -> list[str]:
    return _at_a_bound(result, name) + _against_exact(result, name, results)


def describe(result: Result) -> str:
    """How much a figure rests on, in a few words."""
    size = round(result.sample.effective_draws())
    kind = "accepted" if result.method == "abc" else "effective"
    return f"{size:,} {kind} draws" + (": too few" if size < FEW_DRAWS else "")
