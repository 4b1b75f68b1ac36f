"""A deme's size, and a pair's intensity of coalescence, within one segment of time.

These are the curves of `genealogies/timeline.py`. A chain spends much of its time in them,
mostly on arguments so small that a short series is exact to rounding.
"""

import math

from forebear.arrays import Floats
from forebear.models.ancestry.genealogies.timeline import CHANGE, COPIES, LINEAR
from forebear.random.jit import inline

Curve = tuple[float, float, float]
_SMALL = 0.01


@inline
def curve_of(fields: Floats) -> Curve:
    return fields[COPIES], fields[CHANGE], fields[LINEAR]


@inline
def _log1p(y: float) -> float:
    if abs(y) < 10 * _SMALL:
        z = y / (2 + y)
        square = z * z
        high = 2 / 5 + square * (2 / 7 + square * (2 / 9))
        return z * ((2 + square * (2 / 3)) + square * square * high)
    return math.log(1 + y) if y > -1 else -math.inf


@inline
def _expm1(y: float) -> float:
    if abs(y) < _SMALL:
        square = y * y
        high = 1 / 120 + y * (1 / 720)
        return y * ((1 + y / 2) + square * ((1 / 6 + y * (1 / 24)) + square * high))
    return math.exp(y) - 1


@inline
def intensity_after(curve: Curve, elapsed: float) -> float:
    copies, change, linear = curve
    if change == 0 or copies == 0:  # a deme that is absent has no copies, and any change
        return elapsed / copies if copies else 0.0
    if linear:
        return -_log1p(-change / copies * elapsed) / change
    return _expm1(change * elapsed) / (change * copies)


@inline
def elapsed_at(curve: Curve, intensity: float) -> float:
    copies, change, linear = curve
    if change == 0:
        return intensity * copies
    if linear:
        return -copies / change * _expm1(-change * intensity)
    return _log1p(change * copies * intensity) * (1 / change)


@inline
def copies_after(curve: Curve, elapsed: float, intensity: float) -> float:
    copies, change, linear = curve
    if change == 0 or linear:
        return copies - change * elapsed
    return copies / (1 + change * copies * intensity)
