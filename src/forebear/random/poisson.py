"""Poisson variates whose mean changes at every call, so that no set-up can be reused.

Below 16 the mean is split into a multiple of 1/16, looked up in an alias table, and a remainder
that nearly always adds nothing. From 16 up it is Ahrens and Dieter's (1982) method: round a
normal variate down, and repair the small difference between the two laws by rejection.
"""

import math
from typing import Any

import numpy as np

from forebear.random.continuous import exponential, normal
from forebear.random.jit import inline, routine
from forebear.random.logpmf import LOG_FACTORIAL, log_poisson
from forebear.random.streams import Stream, next_word, u64, uniform

SMALL_MEAN = 16
_GRID = 16  # tables for each unit of the mean
_COLUMNS = 64  # a count of 64 or more has probability under 1e-18 at these means


def _alias_tables() -> Any:
    """Returns Walker's tables, one per mean, end to end.

    An entry is a threshold with the alias in its low 6 bits.
    """
    means = np.arange(SMALL_MEAN * _GRID)[:, None] / _GRID
    counts = np.arange(_COLUMNS)
    height = _COLUMNS * means**counts * np.exp(-means - LOG_FACTORIAL[:_COLUMNS])
    rows = np.arange(means.size)
    table = np.zeros(height.shape, dtype=np.uint64)
    for _ in range(_COLUMNS):
        short, tall = np.nanargmin(height, axis=1), np.nanargmax(height, axis=1)
        own = height[rows, short].clip(0, 1 - 2.0**-53)
        table[rows, short] = (own * 2.0**58).astype(np.uint64) << u64(6) | tall.astype(np.uint64)
        height[rows, tall] -= 1 - own
        height[rows, short] = np.nan
    return table.ravel()


_ALIAS = _alias_tables()


@routine
def invert(u: float, mean: float) -> int:
    """Returns the count at which the distribution function of a small mean reaches `u`."""
    count, term = 0, math.exp(-mean)
    while u > term and count < _COLUMNS:
        u -= term
        count += 1
        term *= mean / count
    return count


@inline
def _small_poisson(rng: Stream, mean: float) -> Any:
    row = int(mean * _GRID)
    word = next_word(rng)
    column = word & u64(63)
    entry = _ALIAS[u64(row * _COLUMNS) + column]
    count = np.int64(column if (word | u64(63)) < entry else entry & u64(63))
    remainder = mean - row / _GRID
    u = uniform(rng)
    return count if u <= 1 - remainder else count + invert(u, remainder)


@inline
def _rounded_normal(count: int, mean: float) -> float:
    """Returns P(floor(normal) = count), by a Hermite series that avoids subtracting two tails."""
    z2 = (count + 0.5 - mean) ** 2 / mean
    h = 1 / (24 * mean)
    second, fourth, sixth = z2 - 1, (z2 - 6) * z2 + 3, ((z2 - 15) * z2 + 45) * z2 - 15
    series = 1 + h * (second + 0.3 * h * (fourth + h * sixth / 7))
    return series * math.exp(-z2 / 2) / math.sqrt(2 * math.pi * mean)


@routine
def _repair(rng: Stream, mean: float, count: int, u: float) -> int:
    """Accepts a rounded normal that the quick tests could not, or draws a count in its place."""
    if count >= 0 and _rounded_normal(count, mean) * (1 - u) <= math.exp(log_poisson(count, mean)):
        return count
    # Draw from the Poisson law's excess over the rounded normal, under a Laplace hat. The
    # constants here and in `poisson` are Ahrens and Dieter's.
    while True:
        distance = exponential(rng)
        signed = 2 * uniform(rng) - 1
        z = 1.8 + math.copysign(distance, signed)
        if z > -0.6744:
            count = int(mean + math.sqrt(mean) * z)
            excess = math.exp(log_poisson(count, mean)) - _rounded_normal(count, mean)
            if 0.1069 / mean * abs(signed) <= excess * math.exp(distance):
                return count


@inline
def poisson(rng: Stream, mean: float) -> int:
    """Draws a Poisson count with that mean."""
    if mean < SMALL_MEAN:
        return _small_poisson(rng, mean)
    rounded = np.floor(mean + math.sqrt(mean) * normal(rng))
    shortfall = mean - rounded
    u = uniform(rng)
    # `|` and `&` make one well-predicted branch out of three.
    if ((shortfall <= 1.1484) | (6 * mean * mean * u >= shortfall**3)) & (rounded >= 0):
        return int(rounded)
    return _repair(rng, mean, int(rounded), u)
