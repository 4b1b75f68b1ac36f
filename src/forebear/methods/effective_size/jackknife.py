"""Intervals for a mean of squares, whose terms are not independent (Jones, Ovenden and Wang 2016).

The statistic is taken as a scaled χ², with the degrees of freedom that give it its jackknife
variance. Those are never more than if the terms were independent.
"""

from scipy.special import chdtri

from forebear.arrays import Floats


def jackknife_variance(left_out: Floats) -> float:
    """Returns a statistic's variance, from its values with each unit left out in turn."""
    return float((left_out.size - 1) * left_out.var())


def limits(statistic: float, variance: float, terms: int) -> tuple[float, float]:
    """Returns a statistic's 95 % limits, the upper first, because that gives the smaller Ne.

    The degrees of freedom are 2 × statistic² / variance, but no more than its number of `terms`.
    """
    freedom = max(min(terms, 2 * statistic**2 / variance), 1) if variance > 0 else terms
    high, low = (float(freedom * statistic / chdtri(freedom, tail)) for tail in (0.975, 0.025))
    return high, low
