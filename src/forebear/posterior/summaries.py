"""Summaries of one parameter's weighted draws. Weights sum to 1."""

import math
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.posterior.sample import effective_size

LEVEL = 0.95
_Z = 1.959963984540054  # the normal quantile for that level


def quantiles(values: Floats, weights: Floats, shares: Any) -> Floats:
    """Returns quantiles that are drawn values, so point masses and whole numbers stay exact."""
    return np.quantile(values, np.clip(shares, 0, 1), weights=weights, method="inverted_cdf")


def mean_with_error(values: Floats, weights: Floats) -> tuple[float, float]:
    """Returns the mean and its Monte Carlo error, supposing independent draws.

    The error's square is Σw²(x − mean)² n / (n − 1), for n effective draws. It is NaN if n is 1.
    """
    mean = float(weights @ values)
    size = effective_size(weights)
    variance = float(weights**2 @ (values - mean) ** 2)
    return mean, math.sqrt(variance * size / (size - 1)) if size > 1.001 else math.nan


def quantile_with_error(values: Floats, weights: Floats, share: float) -> tuple[float, float]:
    """Returns a quantile and its Monte Carlo error, supposing independent draws.

    The error is that of the share below the quantile, carried through the quantile function.
    """
    value = float(quantiles(values, weights, share))
    spread = math.sqrt(weights**2 @ ((values <= value) - share) ** 2)
    below, above = quantiles(values, weights, [share - spread, share + spread])
    return value, float(above - below) / 2


def highest_density_interval(values: Floats, weights: Floats) -> tuple[float, float]:
    """Returns the shortest single interval that holds 95 % of the weight."""
    order = np.argsort(values)
    ranked = values[order]
    through = weights[order].cumsum()
    ends = np.searchsorted(through, through - weights[order] + LEVEL - 1e-9)
    starts = np.flatnonzero(ends < ranked.size)
    best = starts[np.argmin(ranked[ends[starts]] - ranked[starts])]
    return float(ranked[best]), float(ranked[ends[best]])


def probability_interval(probability: float, error: float, size: float) -> tuple[float, float]:
    """Returns Wilson's 95 % interval for an estimated probability p, which has width at 0 and 1.

    With k = z² / n, it is (p + k/2 ± √(k p (1 − p) + k²/4)) / (1 + k). The number of draws n is
    the one that gives the standard `error`, or `size` where that error is 0 or p is 0 or 1.
    """
    if 0 < probability < 1 and error > 0:
        size = probability * (1 - probability) / error**2
    k = _Z**2 / size
    centre = (probability + k / 2) / (1 + k)
    half = math.sqrt(k * probability * (1 - probability) + k**2 / 4) / (1 + k)
    return max(0.0, min(centre - half, probability)), min(1.0, max(centre + half, probability))
