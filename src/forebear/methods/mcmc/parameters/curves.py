"""A deme's size, and a pair's intensity of coalescence, within one segment of time.

These are the curves of `genealogies/timeline.py`. A chain spends much of its time in them,
mostly on arguments so small that a short series is exact to rounding.
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats
from forebear.models.ancestry.genealogies.timeline import CHANGE, COPIES, LINEAR
from forebear.random.jit import inline

_SMALL = 0.01


class SizeCurve(NamedTuple):
    """A size that is constant, exponential or linear, going back from some time."""

    copies: float  # gene copies at that time
    change: float  # forward in time: the growth rate a generation, or the slope if linear
    linear: float  # 1 or 0


@inline
def curve_of(fields: Floats) -> SizeCurve:
    """Returns the curve in a row of `Timeline.demes` or of `Demography.clocks`."""
    return SizeCurve(fields[COPIES], fields[CHANGE], fields[LINEAR])


@inline
def _log1p(y: float) -> float:
    """Returns log(1 + y), for small y by the series of 2 artanh(z), with z = y / (2 + y)."""
    if abs(y) < 10 * _SMALL:
        z = y / (2 + y)
        square = z * z
        high = 2 / 5 + square * (2 / 7 + square * (2 / 9))
        return z * ((2 + square * (2 / 3)) + square * square * high)
    return math.log(1 + y) if y > -1 else -math.inf


@inline
def _expm1(y: float) -> float:
    """Returns exp(y) − 1, for small y by Taylor's series."""
    if abs(y) < _SMALL:
        square = y * y
        high = 1 / 120 + y * (1 / 720)
        return y * ((1 + y / 2) + square * ((1 / 6 + y * (1 / 24)) + square * high))
    return math.exp(y) - 1


@inline
def intensity_after(curve: SizeCurve, elapsed: float) -> float:
    """Returns the integral of 1 / gene copies, back over `elapsed` generations."""
    copies, change, linear = curve
    if change == 0 or copies == 0:  # a deme that is absent has no copies, and any change
        return elapsed / copies if copies else 0.0
    if linear:
        return -_log1p(-change / copies * elapsed) / change
    return _expm1(change * elapsed) / (change * copies)


@inline
def elapsed_at(curve: SizeCurve, intensity: float) -> float:
    """Returns the generations back at which the integral of 1 / gene copies is `intensity`."""
    copies, change, linear = curve
    if change == 0:
        return intensity * copies
    if linear:
        return -copies / change * _expm1(-change * intensity)
    return _log1p(change * copies * intensity) * (1 / change)


@inline
def copies_after(curve: SizeCurve, elapsed: float, intensity: float) -> float:
    """Returns the gene copies `elapsed` generations back. The intensity there spares an exp."""
    copies, change, linear = curve
    if change == 0 or linear:
        return copies - change * elapsed
    return copies / (1 + change * copies * intensity)
