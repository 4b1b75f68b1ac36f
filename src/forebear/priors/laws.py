"""Quantile functions and distribution functions of priors, with truncation.

Every method reaches a prior through its quantiles, so one uniform number gives one draw.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.priors import settings as priors

Curve = Callable[[Any], Any]


class _Law(NamedTuple):
    cdf: Curve
    quantile: Curve
    # The same from the upper end, where 1 − cdf would lose a truncated far tail.
    survival: Curve
    upper_quantile: Curve


def _untruncated(prior: priors.AnyPrior) -> _Law:
    if isinstance(prior, priors.Exponential):
        return _Law(
            lambda x: -np.expm1(-x / prior.mean),
            lambda p: -prior.mean * np.log1p(-p),
            lambda x: np.exp(-x / prior.mean),
            lambda p: -prior.mean * np.log(p),
        )
    from scipy import special  # slow to import, and most priors do without it

    def normal(scale: Curve, unscale: Curve) -> _Law:
        return _Law(
            lambda x: special.ndtr(scale(x)),
            lambda p: unscale(special.ndtri(p)),
            lambda x: special.ndtr(-scale(x)),
            lambda p: unscale(-special.ndtri(p)),
        )

    match prior:
        case priors.Normal(mean=mean, sd=sd):
            return normal(lambda x: (x - mean) / sd, lambda z: mean + sd * z)
        case priors.LogNormal(log_mean=mean, log_sd=sd):
            return normal(lambda x: (np.log(x) - mean) / sd, lambda z: np.exp(mean + sd * z))
        case priors.Gamma(shape=shape, scale=scale):
            return _Law(
                lambda x: special.gammainc(shape, x / scale),
                lambda p: scale * special.gammaincinv(shape, p),
                lambda x: special.gammaincc(shape, x / scale),
                lambda p: scale * special.gammainccinv(shape, p),
            )
        case priors.Beta(a=a, b=b):
            return _Law(
                lambda x: special.betainc(a, b, x),
                lambda p: special.betaincinv(a, b, p),
                lambda x: special.betaincc(a, b, x),
                lambda p: special.betainccinv(a, b, p),
            )
    raise TypeError(prior)


def _truncated(prior: priors.AnyPrior) -> tuple[Curve, Curve]:
    """Returns the distribution function and the quantile function within the prior's bounds.

    With F the untruncated law, the first is (F(x) − F(low)) / (F(high) − F(low)).
    """
    law = _untruncated(prior)
    low, high = prior.bounds
    with np.errstate(divide="ignore"):
        is_upper_tail = law.cdf(low) > 0.5
        forward = law.survival if is_upper_tail else law.cdf
        back = law.upper_quantile if is_upper_tail else law.quantile
        first, span = forward(low), forward(high) - forward(low)
    if abs(span) < 1e-290:
        raise ForebearError(
            f"a {prior.distribution} prior has no probability between {low:g} and {high:g}; "
            "move low and high towards its centre"
        )
    return (lambda x: (forward(x) - first) / span), (lambda p: back(first + p * span))


def quantile(prior: priors.AnyPrior, p: Floats) -> Floats:
    """Returns the prior's quantiles at the probabilities `p`, leaving any point mass aside."""
    low, high = prior.bounds
    match prior:
        case priors.Fixed():
            return np.full(np.shape(p), low)
        case priors.Uniform():
            return low + (high - low) * p
        case priors.Integer():
            return np.minimum(low + np.floor((high - low + 1) * p), high)
        case priors.LogUniform():
            return np.clip(low * np.exp(math.log(high / low) * p), low, high)
    return np.clip(_truncated(prior)[1](p), low, high)


def cdf(prior: priors.AnyPrior, x: Floats) -> Floats:
    """Returns the prior probability of `x` or less, leaving any point mass aside."""
    low, high = prior.bounds
    inside = np.clip(x, low, high)
    match prior:
        case priors.Fixed():
            return (x >= low).astype(np.float64)
        case priors.Uniform():
            return (inside - low) / (high - low)
        case priors.Integer():
            return np.clip((np.floor(x) - low + 1) / (high - low + 1), 0, 1)
        case priors.LogUniform():
            return np.log(inside / low) / math.log(high / low)
    with np.errstate(divide="ignore"):
        return _truncated(prior)[0](inside)


def mass_probability(prior: priors.AnyPrior) -> float:
    """Returns the prior probability of the point mass: its weight's mean, or 0 if it has none."""
    if prior.point_mass is None:
        return 0.0
    cells = 100_000
    return float(quantile(prior.point_mass.weight, (np.arange(cells) + 0.5) / cells).mean())
