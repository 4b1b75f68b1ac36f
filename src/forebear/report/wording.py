"""Numbers and priors in words, for pages and the terminal."""

import math
from collections.abc import Sequence

from forebear.priors.settings import AnyPrior, Fixed, LogNormal


def number(text: str | float | None) -> str:
    if text is None or text == "":
        return ""
    value = float(text)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def three_digits(text: str | float | None) -> str:
    """A number rounded for a table that people read, or nothing for an empty cell."""
    return number(float(f"{float(text):.3g}")) if text or text == 0 else ""


def describe_prior(prior: AnyPrior) -> str:
    terms = [f"{key} {number(value)}" for key, value in prior if isinstance(value, int | float)]
    is_fixed = isinstance(prior, Fixed)
    text = number(prior.bounds[0]) if is_fixed else f"{prior.distribution} ({', '.join(terms)})"
    if isinstance(prior, LogNormal):  # other programs state it in powers of ten
        text += f", so around {number(math.exp(prior.log_mean))}"
    if mass := prior.point_mass:
        text += f", or {number(mass.at)} with probability {describe_prior(mass.weight)}"
    return text


def rough(value: float) -> str:
    """To two significant digits, which is as much as a sentence should claim."""
    if not math.isfinite(value):
        return "infinity" if value > 0 else "minus infinity"
    return number(float(f"{value:.2g}"))


def probability(value: float) -> str:
    """Never 0 or 1: a count of simulations cannot show certainty."""
    return "under 0.01" if value < 0.005 else "over 0.99" if value >= 0.995 else f"{value:.2f}"


def joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def prior_in_words(prior: AnyPrior, unit: str) -> str:
    (low, high), unit = prior.bounds, f" {unit}" * bool(unit)
    if not prior.varies:
        return f"fixed at {number(low)}{unit}"
    if isinstance(prior, LogNormal) and not prior.point_mass and (low, high) == (0, math.inf):
        median = number(float(f"{math.exp(prior.log_mean):.3g}"))
        return f"log-normal with median {median}{unit} and a natural-log SD of {prior.log_sd:g}"
    if prior.point_mass or prior.distribution not in ("uniform", "log-uniform"):
        return describe_prior(prior) + unit
    return f"{prior.distribution} from {number(low)} to {number(high)}{unit}"
