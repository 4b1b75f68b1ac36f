"""Log probabilities of counts that stay accurate when the counts are huge.

log(10¹¹!) is about 2·10¹², so a difference of log-gammas is wrong in the fourth decimal. Above
a table of small factorials, the large terms are cancelled on paper first (Loader 2000).
"""

import math

import numpy as np

from forebear.random.jit import inline, routine

TABLED = 4096
LOG_FACTORIAL = np.array([math.lgamma(k + 1) for k in range(TABLED)])


@inline
def _deviance(count: float, mean: float) -> float:
    """Returns count·log(count / mean) + mean − count, by a series where the two are close."""
    gap = count - mean
    ratio = gap / (count + mean)
    if abs(ratio) > 0.01:
        return count * math.log(count / mean) - gap
    square = ratio * ratio
    series = 1 / 3 + square * (1 / 5 + square * (1 / 7 + square / 9))
    return gap * ratio + 2 * count * ratio * square * series


@routine
def log_poisson(count: int, mean: float) -> float:
    """Returns the log probability of a count under the Poisson law with that mean."""
    if count == 0:
        return -mean
    if mean <= 0 or count < 0:
        return -math.inf
    if count < TABLED:
        return count * math.log(mean) - mean - LOG_FACTORIAL[count]
    k = float(count)
    stirling = (1 / 12 - 1 / (360 * k * k)) / k
    return -_deviance(k, mean) - 0.5 * math.log(2 * math.pi * k) - stirling


@routine
def log_binomial(count: int, trials: int, chance: float) -> float:
    """Returns the log probability of `count` successes, from two Poisson counts and their sum."""
    return (
        log_poisson(count, trials * chance)
        + log_poisson(trials - count, trials * (1 - chance))
        - log_poisson(trials, float(trials))
    )


@inline
def _log_choose(total: int, part: int) -> float:
    return LOG_FACTORIAL[total] - LOG_FACTORIAL[part] - LOG_FACTORIAL[total - part]


@routine
def log_hypergeometric(count: int, marked: int, total: int, taken: int) -> float:
    """Returns the log probability that `count` of `taken` balls are marked.

    The urn has `marked` such balls among its `total`, and `count` must be a possible value. In a
    large urn it is worked out as two binomial counts, given their sum.
    """
    if total < TABLED:
        ways = _log_choose(marked, count) + _log_choose(total - marked, taken - count)
        return ways - _log_choose(total, taken)
    chance = taken / total
    return (
        log_binomial(count, marked, chance)
        + log_binomial(taken - count, total - marked, chance)
        - log_binomial(taken, total, chance)
    )
