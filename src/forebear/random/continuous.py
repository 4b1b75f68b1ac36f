"""Normal, exponential and gamma variates.

The first two use Marsaglia and Tsang's ziggurat: the density is covered by 256 boxes of equal
area, and a point in the part of a box that lies wholly under the curve is accepted at once.
"""

import math
from collections.abc import Callable

import numpy as np

from forebear.arrays import Floats
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, next_word, open_unit, u64, uniform

_NORMAL_TAIL = 3.6541528853610088  # where the tail begins, for 256 boxes
_EXPONENTIAL_TAIL = 7.69711747013105


def _boxes(
    tail: float,
    tail_area: float,
    curve: Callable[[float], float],
    inverse: Callable[[float], float],
) -> tuple[Floats, Floats]:
    """Returns each box's width and the height of its floor. Box 0 is widened to hold the tail."""
    area = tail * curve(tail) + tail_area
    widths = [area / curve(tail), tail]
    for _ in range(254):
        widths.append(inverse(curve(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([curve(width) for width in widths])


_NORMAL_WIDTH, _NORMAL_FLOOR = _boxes(
    _NORMAL_TAIL,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_TAIL / math.sqrt(2)),
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
)
_EXPONENTIAL_WIDTH, _EXPONENTIAL_FLOOR = _boxes(
    _EXPONENTIAL_TAIL, math.exp(-_EXPONENTIAL_TAIL), lambda x: math.exp(-x), lambda y: -math.log(y)
)


@inline
def _normal_candidate(rng: Stream) -> tuple[int, float]:
    word = next_word(rng)
    box = word & u64(255)
    return box, (2 * open_unit(word) - 1) * _NORMAL_WIDTH[box]


@routine
def _normal_near_edge(rng: Stream, box: int, x: float) -> float:
    """Finishes a normal variate whose first candidate may lie above the curve, or in the tail."""
    while abs(x) >= _NORMAL_WIDTH[box + u64(1)]:
        if box == 0:
            while True:
                excess = -math.log(uniform(rng)) / _NORMAL_TAIL
                if -2 * math.log(uniform(rng)) > excess * excess:
                    return math.copysign(_NORMAL_TAIL + excess, x)
        floor, roof = _NORMAL_FLOOR[box], _NORMAL_FLOOR[box + u64(1)]
        if floor + uniform(rng) * (roof - floor) < math.exp(-x * x / 2):
            break
        box, x = _normal_candidate(rng)
    return x


@inline
def normal(rng: Stream) -> float:
    """Draws a normal variate with mean 0 and variance 1."""
    box, x = _normal_candidate(rng)
    if abs(x) < _NORMAL_WIDTH[box + u64(1)]:
        return x
    return _normal_near_edge(rng, box, x)


@inline
def _exponential_candidate(rng: Stream) -> tuple[int, float]:
    word = next_word(rng)
    box = word & u64(255)
    return box, open_unit(word) * _EXPONENTIAL_WIDTH[box]


@inline
def exponential(rng: Stream) -> float:
    """Draws an exponential variate with mean 1.

    It is wholly inline, so that a caller's stream can stay in registers.
    """
    while True:
        box, x = _exponential_candidate(rng)
        if x < _EXPONENTIAL_WIDTH[box + u64(1)]:
            return x
        u = uniform(rng)
        if box == 0:
            return _EXPONENTIAL_TAIL - math.log(u)
        floor, roof = _EXPONENTIAL_FLOOR[box], _EXPONENTIAL_FLOOR[box + u64(1)]
        if floor + u * (roof - floor) < math.exp(-x):
            return x


@routine
def gamma(rng: Stream, shape: float) -> float:
    """Draws a gamma variate with scale 1, by Marsaglia and Tsang's transformed normal."""
    if shape <= 0:
        return 0.0
    shrink = 1.0
    if shape < 1:
        shrink = uniform(rng) ** (1 / shape)
        shape += 1
    centre = shape - 1 / 3
    spread = 1 / math.sqrt(9 * centre)
    while True:
        x = normal(rng)
        step = spread * x
        if step <= -1:
            continue
        growth = step * (3 + step * (3 + step))  # (1 + step)³ − 1, without cancellation
        u = uniform(rng)
        is_sure = u < 1 - 0.0331 * x**4  # their squeeze, which spares the logarithms
        if is_sure or math.log(u) < x * x / 2 + centre * (3 * math.log1p(step) - growth):
            return centre * (1 + growth) * shrink
