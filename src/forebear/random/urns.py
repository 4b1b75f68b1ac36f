"""Binomial and hypergeometric variates, exact for urns of up to 2⁵³ balls.

A few balls are drawn one at a time. Otherwise both use Stadlober's (1990) ratio of uniforms:
propose centre + width·(v − ½)/u, and accept when u² is below the probability relative to the
mode's.
"""

import math

from forebear.random.jit import inline, keep_apart, routine
from forebear.random.logpmf import LOG_FACTORIAL, TABLED, log_binomial, log_hypergeometric
from forebear.random.streams import Stream, below, uniform

_FEW = 16  # balls that are quicker to draw one at a time, adding 0 or 1 with no branch


@inline
def _hat_width(variance: float) -> float:
    """Returns the width of the ratio of uniforms' proposal, for a law with that variance."""
    return 2 * math.sqrt(2 / math.e) * math.sqrt(variance + 0.5) + 3 - 2 * math.sqrt(3 / math.e)


@inline
def _propose(rng: Stream, mean: float, width: float, most: int) -> tuple[int, float]:
    """Draws a count up to `most`, and the log relative probability that it needs to be accepted."""
    while True:
        u = uniform(rng)
        x = mean + 0.5 + width * (uniform(rng) - 0.5) / u
        if 0 <= x < most + 1:
            return int(x), 2 * math.log(u)


@inline
def normal_bounds(offset: float, precision: float) -> tuple[float, float]:
    """Returns bounds on log(probability / the mode's), at `offset` from the mean.

    `precision` is 1 / variance. The slack covers the skew and the mode's own offset, and spares
    nearly every exact evaluation in a large urn. Far out, log-concavity keeps the value under its
    bound nearer in.
    """
    reach = abs(offset) * precision
    near = min(reach, 0.5)
    square = near * near / precision
    slack = 0.5 * near * square + near + 2 * precision
    return (-0.5 * square - slack if reach <= 0.5 else -math.inf), -0.5 * square + slack


@routine
def _binomial_by_ratio(rng: Stream, trials: int, chance: float) -> int:
    mean = trials * chance
    variance = mean * (1 - chance)
    width, mode = _hat_width(variance), int((trials + 1) * chance)
    while True:
        count, needed = _propose(rng, mean, width, trials)
        least, most = normal_bounds(count - mean, 1 / variance)
        if needed <= least or (
            needed <= most
            and needed <= log_binomial(count, trials, chance) - log_binomial(mode, trials, chance)
        ):
            return count


@routine
def binomial(rng: Stream, trials: int, chance: float) -> int:
    """Draws the number of successes in independent trials that each have that chance."""
    rarer = min(chance, 1 - chance)
    count = 0
    if trials <= _FEW:
        for _ in range(trials):
            count += uniform(rng) < rarer
    elif rarer > 0:
        count = _binomial_by_ratio(rng, trials, rarer)
    return count if chance <= 0.5 else trials - count


@inline
def _tabled_weight(count: int, few: int, many: int, total: int) -> float:
    """Returns the log probability of an overlap, up to a constant."""
    return -(
        LOG_FACTORIAL[count]
        + LOG_FACTORIAL[few - count]
        + LOG_FACTORIAL[many - count]
        + LOG_FACTORIAL[total - few - many + count]
    )


@routine
def _log_ratio(count: int, mode: int, few: int, many: int, total: int) -> float:
    keep_apart()  # or the compiler evaluates the mode every time, though it is seldom needed
    return log_hypergeometric(count, few, total, many) - log_hypergeometric(mode, few, total, many)


@inline
def _overlap(rng: Stream, few: int, many: int, total: int) -> int:
    """Draws the overlap of two random subsets, with few <= many <= total / 2."""
    if few <= _FEW:
        count = 0
        for drawn in range(few):
            count += below(rng, total - drawn) < many - count
        return count
    share = many / total
    mean = few * share
    variance = mean * (1 - share) * ((total - few) / (total - 1))
    width, mode = _hat_width(variance), int((few + 1) * ((many + 1) / (total + 2)))
    if total < TABLED:
        peak = _tabled_weight(mode, few, many, total)
        while True:
            count, needed = _propose(rng, mean, width, few)
            if needed <= _tabled_weight(count, few, many, total) - peak:
                return count
    while True:
        count, needed = _propose(rng, mean, width, few)
        least, most = normal_bounds(count - mean, 1 / variance)
        if needed <= least:
            return count
        if needed <= most and needed <= _log_ratio(count, mode, few, many, total):
            return count


@routine
def hypergeometric(rng: Stream, marked: int, total: int, taken: int) -> int:
    """Draws how many of `taken` balls are marked, when `marked` of the `total` are."""
    colour, group = min(marked, total - marked), min(taken, total - taken)
    count = _overlap(rng, min(colour, group), max(colour, group), total)
    if colour != marked:
        count = group - count
    return count if group == taken else marked - count
