"""One parameter's distribution, split into a point mass and a density that respects bounds.

The density is a Gaussian kernel estimate, reflected at the prior's bounds so that it neither
leaks past them nor sags near them. It integrates to the probability left over from the mass.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from forebear.arrays import Floats
from forebear.posterior.sample import effective_size
from forebear.posterior.summaries import quantiles
from forebear.priors.settings import AnyPrior, Fixed, Integer

_CELLS = 1024  # of the grid on which a density is worked out
_MOST_BARS = 60  # whole numbers that span more are smoothed like any other


@dataclass(frozen=True)
class Marginal:
    """One parameter's distribution: heights on a grid, and the probability of any point mass."""

    grid: Floats
    height: Floats  # per unit, per log10 unit under a log-scale prior, or per whole number
    mass: float
    discrete: bool = False


def is_discrete(prior: AnyPrior) -> bool:
    """True if the prior allows so few values that each is shown as a bar."""
    low, high = prior.bounds
    return isinstance(prior, Fixed) or (isinstance(prior, Integer) and high - low < _MOST_BARS)


def _smooth(values: Floats, weights: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Returns a grid within the bounds, and the kernel density on it.

    The bandwidth is Silverman's: 0.9 min(SD, IQR / 1.34) n^(−1/5), for n effective draws.
    """
    first, lower, upper, last = quantiles(values, weights, [1e-4, 0.25, 0.75, 1 - 1e-4])
    sd = math.sqrt(weights @ (values - weights @ values) ** 2)
    spread = min(sd, (upper - lower) / 1.34) or sd
    spread = max(spread, (last - first) / _CELLS, 1e-9 * abs(first)) or 1e-9
    bandwidth = 0.9 * spread * effective_size(weights) ** -0.2
    span = max(low, first - 4 * bandwidth), min(high, last + 4 * bandwidth)
    heights, edges = np.histogram(values, _CELLS, span, weights=weights)
    cell = edges[1] - edges[0]
    smooth = ndimage.gaussian_filter1d(heights, bandwidth / cell, mode="reflect") / cell
    grid = np.concatenate([edges[:1], edges[:-1] + cell / 2, edges[-1:]])
    return grid, np.pad(smooth, 1, mode="edge")


def marginal(values: Floats, weights: Floats, prior: AnyPrior) -> Marginal:
    """Returns the distribution of draws whose weights sum to 1, on the scale of their prior."""
    on_mass = values == (prior.point_mass.at if prior.point_mass else np.nan)
    mass, rest = float(weights[on_mass].sum()), float(weights[~on_mass].sum())
    values, weights = values[~on_mass], weights[~on_mass]
    if rest == 0:
        return Marginal(np.empty(0), np.empty(0), mass)
    if is_discrete(prior):
        grid, position = np.unique(values, return_inverse=True)
        height = np.bincount(position, weights).astype(np.float64)
        return Marginal(grid, height, mass, discrete=True)
    low, high = prior.bounds
    if prior.log_scale:
        with np.errstate(divide="ignore"):
            grid, height = _smooth(np.log10(values), weights / rest, *np.log10([low, high]))
        return Marginal(10**grid, rest * height, mass)
    margin = 0.5 if isinstance(prior, Integer) else 0
    grid, height = _smooth(values, weights / rest, low - margin, high + margin)
    return Marginal(grid, rest * height, mass)


def mode(values: Floats, weights: Floats, prior: AnyPrior) -> float:
    """Returns the peak of the plotted distribution, or the point mass if that outweighs it.

    A mass outweighs a density if it holds half the probability, and bars if none is taller.
    """
    shape = marginal(values, weights, prior)
    rival = shape.height.max() if shape.discrete else 0.5
    if prior.point_mass and shape.mass >= rival:
        return prior.point_mass.at
    peak = float(shape.grid[shape.height.argmax()])
    return float(np.clip(round(peak), *prior.bounds)) if isinstance(prior, Integer) else peak
