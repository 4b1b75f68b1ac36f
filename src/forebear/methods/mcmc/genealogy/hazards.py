"""How likely a further lineage is to coalesce with a tree's, in each deme and up to any time.

With k lineages in a deme, a further one coalesces at k times a pair's rate. Its cumulative
*hazard* is therefore piecewise linear in a pair's intensity, with a corner wherever a lineage
enters or leaves the deme. The corners are kept in order, so the hazard at a time and the time at a
hazard each take one binary search, and adding a stretch of lineage is one vectorised pass.

Shapes: (deme, corner). The first and last corners of a deme only bound the search.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from forebear.arrays import Alleles, Floats, Ints
from forebear.random.jit import inline
from forebear.random.streams import u64

BEYOND = 1e300  # the last corner's intensity


class HazardPoint(NamedTuple):
    """A place on one deme's hazard."""

    corner: int  # the last one at or before it
    intensity: float


class Hazards(NamedTuple):
    """The corners of each deme's cumulative hazard, in rising order of intensity."""

    intensities: Floats
    totals: Floats
    owners: Alleles  # the node at which a lineage leaves, or minus that at which some enter, or 0
    corners: Ints  # by deme: how many there are


def new_hazards(trees: int, demes: int, room: int) -> Hazards:
    """Returns the hazards of so many empty trees, with `room` for the corners of each deme."""
    shape = trees, demes, room
    hazards = Hazards(
        np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int32), np.full(shape[:2], 2)
    )
    hazards.intensities[:, :, 1] = BEYOND
    return hazards


def _shift(_: Any, array: Any, to: Any, start: Any, count: Any) -> Any:
    """Copies `count` items of an array from `start` to `to`, which may overlap, by memmove."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        data = context.make_array(array)(context, builder, given[0]).data
        size = context.get_abi_sizeof(context.get_data_type(array.dtype))
        places = (builder.gep(data, [index]) for index in given[1:3])
        cgutils.raw_memmove(builder, *places, given[3], size)

    return types.void(array, types.int64, types.int64, types.int64), emit


def _either(_: Any, condition: Any, first: Any, second: Any) -> Any:
    """Gives `first if condition else second` without a jump, which would be guessed wrongly."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        chosen = builder.select(*given)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), emit


shift, either = intrinsic(_shift), intrinsic(_either)


@inline
def last_at_most(values: Floats, first: int, end: int, value: float) -> int:
    """Returns the last index from `first` to before `end` at which the rising `values` are at most
    `value`, or `first` if there is none."""
    count = end - first
    while count > 1:
        half = count >> 1
        first = either(values[u64(first + half)] <= value, first + half, first)
        count -= half
    return first


@inline
def _interpolate(known: Floats, wanted: Floats, corner: int, value: float) -> float:
    low, high = u64(corner), u64(corner + 1)
    share = (value - known[low]) / (known[high] - known[low])
    return float(wanted[low] + share * (wanted[high] - wanted[low]))


@inline
def corner_before(hazards: Hazards, d: int, intensity: float) -> int:
    """Returns the last corner of deme d whose intensity is at most this one."""
    return last_at_most(hazards.intensities[d], 0, hazards.corners[d] - 1, intensity)


@inline
def hazard_at(hazards: Hazards, d: int, corner: int, intensity: float) -> float:
    """Returns the cumulative hazard in deme d at an intensity, given the corner before it."""
    return _interpolate(hazards.intensities[d], hazards.totals[d], corner, intensity)


@inline
def intensity_reaching(hazards: Hazards, d: int, first: int, total: float) -> tuple[float, int]:
    """Returns the intensity at which deme d's hazard reaches `total`, and the corner before it.

    The search starts at the corner `first`. The intensity is BEYOND if the hazard never gets there.
    """
    last = hazards.corners[d] - 2
    if not total < hazards.totals[d, last]:
        return BEYOND, last
    corner = last_at_most(hazards.totals[d], first, last, total)
    return _interpolate(hazards.totals[d], hazards.intensities[d], corner, total), corner


@inline
def _move_corners(hazards: Hazards, d: int, start: int, by: int) -> None:
    count = hazards.corners[d] - start
    shift(hazards.intensities[d], start + by, start, count)
    shift(hazards.totals[d], start + by, start, count)
    shift(hazards.owners[d], start + by, start, count)
    hazards.corners[d] += by


@inline
def add_corner(hazards: Hazards, d: int, intensity: float, owner: int) -> int:
    """Adds a corner to deme d without changing its hazard, and returns the corner's index."""
    new = corner_before(hazards, d, intensity) + 1
    total = hazard_at(hazards, d, new - 1, intensity)
    _move_corners(hazards, d, new, 1)
    hazards.intensities[d, u64(new)], hazards.totals[d, u64(new)] = intensity, total
    hazards.owners[d, u64(new)] = owner
    return new


@inline
def drop_corner(hazards: Hazards, d: int, intensity: float, owner: int) -> int:
    """Removes the owner's corner at that intensity from deme d, and returns the one before it."""
    corner = corner_before(hazards, d, intensity)
    while hazards.owners[d, u64(corner)] != owner:
        corner -= 1
    _move_corners(hazards, d, corner + 1, -1)
    return corner - 1


@inline
def add_stretch(hazards: Hazards, d: int, start: HazardPoint, end: float, lineages: float) -> None:
    """Adds lineages to deme d between two intensities, which must both have corners.

    A negative number of `lineages` takes them away.
    """
    intensities, totals = hazards.intensities[d], hazards.totals[d]
    for corner in range(start.corner + 1, hazards.corners[d]):
        reached = intensities[u64(corner)]
        totals[u64(corner)] += lineages * ((reached if reached < end else end) - start.intensity)
