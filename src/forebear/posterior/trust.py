"""Reasons not to trust a result."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from forebear.arrays import Flags
from forebear.cautions import Caution, Code
from forebear.posterior.origin import Origin
from forebear.posterior.result import Result
from forebear.posterior.sample import CHAIN, R_HAT, WEIGHT, Sample
from forebear.posterior.summaries import quantiles
from forebear.priors.checks import constrained_draws
from forebear.priors.laws import cdf
from forebear.priors.settings import Fixed, Integer
from forebear.settings.expressions import evaluate, names, orders

FEW_DRAWS = 200
FEW_CHAIN_DRAWS = 400  # below this, R-hat itself is unreliable (Vehtari and others 2021)
HIGHEST_R_HAT = 1.01
_EDGE = 0.05  # the share of the prior that counts as beside a bound
_CROWDED = 0.15  # the share of the posterior there that counts as piled up
_TAIL = 0.025  # of the posterior, beyond each end of a 95 % interval
_PROBABILITY_GAP = 0.1
_PRIOR_TRIALS = 200_000


def _has_enough_draws(sample: Sample) -> bool:
    least = FEW_CHAIN_DRAWS if CHAIN in sample.columns else FEW_DRAWS
    return round(sample.effective_draws()) >= least


def verdict(sample: Sample) -> str | None:
    """Returns "converged", "too short" or "not converged"; None if the sample is not from chains.

    It judges the chains as a whole: one parameter that has not settled puts the others in doubt.
    """
    if CHAIN not in sample.columns:
        return None
    r_hats = [value for key, value in sample.diagnostics.items() if key.startswith(R_HAT)]
    if not all(each and each < HIGHEST_R_HAT for each in r_hats):
        return "not converged"
    return "converged" if _has_enough_draws(sample) else "too short"


def analysis_warnings(result: Result) -> list[Caution]:
    """Returns the sample's own warnings, and one more if it has too few effective draws."""
    size = result.sample.effective_draws()
    if _has_enough_draws(result.sample):
        return result.sample.warnings
    message = f"the effective sample size is only {size:.0f}"
    if CHAIN in result.sample.columns:
        cure = f"try {max(math.ceil(1.2 * FEW_CHAIN_DRAWS / size), 2)} times the iterations"
    elif result.origin is not Origin.ACCEPTED:
        cure = "raise draws"
    else:
        message = f"only {size:.0f} draws, too few for a 95 % interval"
        cure = "run more simulations"
    return [*result.sample.warnings, Caution(Code.FEW_DRAWS, message, cure)]


def _crowded(posterior_share: float, prior_share: float) -> bool:
    """True if a region holds far more of the posterior than of the prior.

    That is three times as much, or else more than halfway from the prior's share to all of it.
    """
    return posterior_share > min(_CROWDED * prior_share / _EDGE, (1 + prior_share) / 2)


class _Bound(NamedTuple):
    """One bound of a parameter's prior, with how much lies beside it."""

    side: str
    at: float
    prior_share: float  # in the edge of the prior that lies beside it
    posterior_share: float
    is_beside: Flags  # for each draw


def _chosen_bounds(result: Result, name: str) -> list[_Bound]:
    """Returns the bounds that the user chose. One that the model sets cannot be widened."""
    prior = result.setup.priors[name]
    natural = result.setup.parameters()[name]
    if isinstance(prior, Fixed):
        return []
    values, weights = result.draws(name)
    off_mass = values != (prior.point_mass.at if prior.point_mass else np.nan)
    low, high = prior.bounds
    through = cdf(prior, values)
    before = cdf(prior, values - 1) if isinstance(prior, Integer) else through
    edge = max(_EDGE, 1 / (high - low + 1)) if isinstance(prior, Integer) else _EDGE
    lowest = max(natural.low, prior.natural_range[0])
    highest = min(natural.high, prior.natural_range[1])
    sides = (
        ("lower", low, low > lowest, off_mass & (through <= edge + 1e-12)),
        ("upper", high, high < highest, off_mass & (before >= 1 - edge - 1e-12)),
    )
    return [
        _Bound(side, at, edge, weights @ near, near) for side, at, chosen, near in sides if chosen
    ]


def _at_a_bound(result: Result, name: str) -> list[Caution]:
    return [
        Caution(
            Code.PILED_UP,
            f"the posterior piles up at the prior's {bound.side} bound ({bound.at:g})",
            "widen the prior",
        )
        for bound in _chosen_bounds(result, name)
        if _crowded(bound.posterior_share, bound.prior_share)
    ]


def _reached_bounds(result: Result, name: str) -> list[_Bound]:
    """Returns the chosen bounds whose edges the 95 % interval reaches."""
    return [each for each in _chosen_bounds(result, name) if each.posterior_share > _TAIL]


def limits_set_by_prior(result: Result, name: str) -> list[str]:
    """Returns the ends of the 95 % interval that lie at the prior's edge, and would move with it.

    Each is "lower" or "upper". A derived quantity has no edge. Its limit counts if the draws beyond
    it crowd a bound that one of its parameters reaches, so a product that the data fix well is not
    marked for its factors.
    """
    if result.origin is Origin.PRIOR:
        return []
    if name not in result.derived:
        return [each.side for each in _reached_bounds(result, name)]
    bounds = [x for term in names(result.derived[name]) for x in _reached_bounds(result, term)]
    if not bounds:
        return []
    values, weights = result.draws(name)
    lower, upper = quantiles(values, weights, [_TAIL, 1 - _TAIL])

    def crowds(tail: Flags, bound: _Bound) -> bool:
        share = float(weights @ (tail & bound.is_beside) / (weights @ tail))
        return _crowded(share, max(bound.posterior_share, bound.prior_share))

    tails = {"lower": values <= lower, "upper": values >= upper}
    return [side for side, tail in tails.items() if any(crowds(tail, each) for each in bounds)]


def _pressed_constraints(result: Result) -> Iterator[tuple[str, set[str]]]:
    """Yields each constraint, with the parameters on any sides of it that the posterior crowds."""
    priors, constraints = result.setup.priors, result.setup.constraints
    if not constraints:
        return
    _, before = constrained_draws(priors, constraints, _PRIOR_TRIALS)
    after = {key: result.sample.columns.get(key, priors[key].bounds[0]) for key in before}

    def pressed(lesser: str, greater: str) -> bool:
        # Sizes and rates span orders of magnitude, so their sides are compared as a ratio.
        positive = np.all(evaluate(lesser, before) > 0)
        slack = np.divide if positive else np.subtract
        with np.errstate(divide="ignore"):
            usual, found = (
                slack(evaluate(greater, each), evaluate(lesser, each)) for each in (before, after)
            )
        edge = np.quantile(usual, _EDGE)
        share = result.sample.weights @ np.broadcast_to(found <= edge, result.sample.weights.shape)
        return _crowded(share, np.mean(usual <= edge))

    for each in constraints:
        sides = [side for pair in orders(each) if pressed(*pair) for side in pair]
        yield each, {name for side in sides for name in names(side)}


def _against_exact(result: Result, name: str, results: Sequence[Result]) -> list[Caution]:
    """Returns a warning if an ABC mean lies outside every exact posterior's 95 % interval."""
    values, weights = result.draws(name)
    exact = _exact_for(result, results)
    intervals = [quantiles(*each.draws(name), [0.025, 0.975]) for each in exact]
    if not intervals or any(low <= weights @ values <= high for low, high in intervals):
        return []
    message = "the ABC mean is outside the exact posterior's 95 % interval"
    return [Caution(Code.DIFFERS_FROM_EXACT, message, "prefer the exact result")]


def _exact_for(result: Result, results: Sequence[Result]) -> list[Result]:
    """Returns the exact posteriors with which a result can be compared, if it is by ABC."""
    is_abc = result.origin is Origin.ACCEPTED
    return [each for each in results if is_abc and each.is_exact_for(result)]


def _mass_against_exact(result: Result, name: str, results: Sequence[Result]) -> list[Caution]:
    """Returns a warning if ABC's probability of a point mass is far from every exact one.

    It is judged on its own, since it can be right where the parameter's mean is not.
    """
    mass = result.setup.priors[name].point_mass
    assert mass

    def probability(each: Result) -> float:
        values, weights = each.draws(name)
        return float(weights @ (values == mass.at))

    gaps = [abs(probability(result) - probability(each)) for each in _exact_for(result, results)]
    if not gaps or min(gaps) <= _PROBABILITY_GAP:
        return []
    message = f"the ABC probability is over {_PROBABILITY_GAP} from the exact one"
    return [Caution(Code.DIFFERS_FROM_EXACT, message, "prefer that")]


def parameter_warnings(result: Result, results: Sequence[Result]) -> dict[str, list[Caution]]:
    """Returns the warnings of each quantity, and of each point mass's probability, by name."""
    if result.origin is Origin.PRIOR:
        return {}
    of_the_prior = {name: _at_a_bound(result, name) for name in result.setup.estimated}
    for constraint, parameters in _pressed_constraints(result):
        message = f"the posterior piles up against the constraint {constraint}"
        piled_up = Caution(Code.PILED_UP, message, "loosen it unless it must hold")
        for name in parameters & of_the_prior.keys():
            of_the_prior[name].append(piled_up)
    found = {
        name: warnings + _against_exact(result, name, results)
        for name, warnings in of_the_prior.items()
    }
    for name, label in result.setup.masses.items():
        found[label] = of_the_prior.get(name, []) + _mass_against_exact(result, name, results)
    inherited = Caution(Code.INHERITED, "it is made from a parameter that has a warning")
    for name, text in result.derived.items():
        found[name] = [inherited] if any(found[term] for term in names(text)) else []
    return found


def describe(result: Result) -> str:
    """Returns how much a figure rests on, such as "1,000 accepted draws"."""
    size = round(result.sample.effective_draws())
    is_plain = result.origin is Origin.ACCEPTED and WEIGHT not in result.sample.columns
    kind = "accepted" if is_plain else "effective"
    return f"{size:,} {kind} draws" + ("" if _has_enough_draws(result.sample) else ": too few")
