"""Reasons not to trust a result."""

import math
from collections.abc import Sequence

import numpy as np

from forebear.posterior.result import Result
from forebear.posterior.sample import CHAIN, R_HAT, Sample
from forebear.posterior.summaries import quantiles
from forebear.study.expressions import evaluate, names, orders
from forebear.study.prior_checks import constrained_draws
from forebear.study.prior_laws import cdf
from forebear.study.priors import Fixed, Integer

FEW_DRAWS = 200
_FEW_CHAIN_DRAWS = 400  # below this, R-hat itself is unreliable (Vehtari and others 2021)
HIGHEST_R_HAT = 1.05
_EDGE = 0.05  # of the prior
_CROWDED = 0.15  # of the posterior
_PRIOR_TRIALS = 200_000


def _enough(sample: Sample) -> bool:
    least = _FEW_CHAIN_DRAWS if CHAIN in sample.columns else FEW_DRAWS
    return round(sample.effective_draws()) >= least


def verdict(sample: Sample) -> str | None:
    """On chains as a whole: one parameter that has not settled puts the others in doubt."""
    if CHAIN not in sample.columns:
        return None
    r_hats = [value for key, value in sample.diagnostics.items() if key.startswith(R_HAT)]
    if not all(each and each < HIGHEST_R_HAT for each in r_hats):
        return "not converged"
    return "converged" if _enough(sample) else "too short"


def analysis_warnings(result: Result) -> list[str]:
    size = result.sample.effective_draws()
    if _enough(result.sample):
        return result.sample.warnings
    if CHAIN in result.sample.columns:
        more = max(math.ceil(1.2 * _FEW_CHAIN_DRAWS / size), 2)
        few = f"the effective sample size is only {size:.0f}; try {more} times the iterations"
    elif result.method != "abc":
        few = f"the effective sample size is only {size:.0f}; raise draws"
    else:
        few = f"only {size:.0f} draws, too few for a 95 % interval; run more simulations"
    return [*result.sample.warnings, few]


def _crowded(posterior_share: float, prior_share: float) -> bool:
    return posterior_share > min(_CROWDED * prior_share / _EDGE, (1 + prior_share) / 2)


def _at_a_bound(result: Result, name: str) -> list[str]:
    """Only a bound that the user chose counts: one that the model sets cannot be widened."""
    prior = result.setup.priors[name]
    natural = result.setup.model.parameters()[name]
    if isinstance(prior, Fixed) or result.method == "prior":
        return []
    values, weights = result.draws(name)
    off_mass = values != (prior.point_mass.at if prior.point_mass else np.nan)
    values, weights = values[off_mass], weights[off_mass]
    low, high = prior.bounds
    through = cdf(prior, values)
    before = cdf(prior, values - 1) if isinstance(prior, Integer) else through
    edge = max(_EDGE, 1 / (high - low + 1)) if isinstance(prior, Integer) else _EDGE
    lowest = max(natural.low, prior.natural_range[0])
    highest = min(natural.high, prior.natural_range[1])
    sides = (
        ("lower", low, low > lowest, through <= edge + 1e-12),
        ("upper", high, high < highest, before >= 1 - edge - 1e-12),
    )
    return [
        f"the posterior piles up at the prior's {side} bound ({bound:g}); widen the prior"
        for side, bound, chosen, near in sides
        if chosen and _crowded(weights[near].sum(), edge)
    ]


def _at_a_constraint(result: Result, name: str) -> list[str]:
    priors, constraints = result.setup.priors, result.setup.constraints
    own = [each for each in constraints if name in names(each)]
    if not own or result.method == "prior":
        return []
    _, before = constrained_draws(priors, constraints, _PRIOR_TRIALS)
    after = {key: result.sample.columns.get(key, priors[key].bounds[0]) for key in before}

    def pressed(lesser: str, greater: str) -> bool:
        if name not in names(lesser) + names(greater):
            return False
        # Sizes and rates span orders of magnitude, so their sides are compared as a ratio.
        positive = np.all(evaluate(lesser, before) > 0)
        slack = np.divide if positive else np.subtract
        usual, found = (
            slack(evaluate(greater, values), evaluate(lesser, values)) for values in (before, after)
        )
        edge = np.quantile(usual, _EDGE)
        return _crowded(result.sample.weights @ (found <= edge), np.mean(usual <= edge))

    return [
        f"the posterior piles up against the constraint {each}; loosen it unless it must hold"
        for each in own
        if any(pressed(*sides) for sides in orders(each))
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
    if name not in result.setup.priors:
        return []
    at_an_edge = _at_a_bound(result, name) + _at_a_constraint(result, name)
    return at_an_edge + _against_exact(result, name, results)


def describe(result: Result) -> str:
    """How much a figure rests on, in a few words."""
    size = round(result.sample.effective_draws())
    kind = "accepted" if result.method == "abc" else "effective"
    return f"{size:,} {kind} draws" + ("" if _enough(result.sample) else ": too few")
