"""A demography at one draw, cut into segments within which nothing happens abruptly.

Time counts back from the present in generations, and sizes are in gene copies. `Structure` says
which of a draw's numbers is what, and never changes; `lay_out` turns it into a `Timeline` once
per draw, for all loci.
"""

import math
from typing import Any, NamedTuple

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform

COPIES, CHANGE, LINEAR, LEAVING, LEAVING_HAZARD = range(5)


class Structure(NamedTuple):
    """Times, sizes, rates and shares are given as positions in a draw's row of numbers."""

    epochs: Ints  # deme, start, end, start size, end size, is linear
    flows: Ints  # deme, source, rate, start, end
    mass_migrations: Ints  # deme, time, its first and end ancestry, is the deme's origin
    ancestries: Ints  # source, share
    samples: Ints  # deme, time, first gene, end of genes
    times: Ints
    ploidy: int
    copies_each: float  # gene copies for each individual that a size counts


class Timeline(NamedTuple):
    boundaries: Floats  # segment s is from boundaries[s] up to boundaries[s + 1]
    # (segment, deme, field). COPIES is at the segment's recent end, and 0 if the deme is absent.
    # CHANGE is the forward growth rate, or the forward slope if LINEAR.
    demes: Floats
    sources: Floats  # (segment, deme, source): cumulative backward migration rates
    migrating: Ints  # by segment


@routine
def _find_boundaries(structure: Structure, numbers: Floats, boundaries: Floats) -> int:
    boundaries[0], count = 0.0, 0
    while boundaries[count] < math.inf:
        following = math.inf
        for index in structure.times:
            if boundaries[count] < numbers[index] < following:
                following = numbers[index]
        count += 1
        boundaries[count] = following
    return count


@routine
def lay_out(structure: Structure, numbers: Floats, timeline: Timeline) -> int:
    """The number of segments, or -1 if more than the whole of a deme migrates."""
    segments = _find_boundaries(structure, numbers, timeline.boundaries)
    epochs, flows, count = structure.epochs, structure.flows, timeline.demes.shape[1]
    for s in range(segments):
        now, demes, sources = timeline.boundaries[s], timeline.demes[s], timeline.sources[s]
        for d in range(count):
            demes[d, COPIES] = 0.0
            for source in range(count):
                sources[d, source] = 0.0
        for e in range(len(epochs)):
            d, start, end = epochs[e, 0], numbers[epochs[e, 1]], numbers[epochs[e, 2]]
            if end <= now < start:
                first = structure.copies_each * numbers[epochs[e, 3]]
                last = structure.copies_each * numbers[epochs[e, 4]]
                rise = last - first if epochs[e, 5] else math.log(last) - math.log(first)
                demes[d, COPIES], demes[d, LINEAR] = last, epochs[e, 5]
                demes[d, CHANGE] = rise / (start - end)
                demes[d, COPIES] = copies_at(timeline, s, d, now - end)
        for f in range(len(flows)):
            d, source = flows[f, 0], flows[f, 1]
            both_exist = demes[d, COPIES] > 0 and demes[source, COPIES] > 0
            if both_exist and numbers[flows[f, 4]] <= now < numbers[flows[f, 3]]:
                sources[d, source] += numbers[flows[f, 2]]
        timeline.migrating[s] = 0
        for d in range(count):
            for source in range(1, count):
                sources[d, source] += sources[d, source - 1]
            leaving = sources[d, count - 1]
            if leaving > 1 + 1e-9:
                return -1
            demes[d, LEAVING] = leaving
            demes[d, LEAVING_HAZARD] = hazard(leaving)
            timeline.migrating[s] |= leaving > 0
    return segments


@inline
def hazard(chance: float) -> float:
    """An exponential variate falls below this with that chance."""
    return -math.log1p(-chance) if chance < 1 else 1e3


@inline
def copies_at(timeline: Timeline, s: int, d: int, elapsed: float) -> float:
    """`elapsed` generations back from the segment's recent end."""
    copies, change = timeline.demes[s, d, COPIES], timeline.demes[s, d, CHANGE]
    if change == 0 or elapsed == 0:
        return copies
    if timeline.demes[s, d, LINEAR]:
        return max(copies - change * elapsed, 1e-300)
    return copies * math.exp(-change * elapsed)


@inline
def intensity_over(length: float, copies: float, change: float, linear: float) -> float:
    """The integral of 1 / copies, taken back in time for `length` generations."""
    if change == 0:
        return length / copies
    if linear:
        return -math.log1p(max(-change * length / copies, -1.0)) / change
    return math.expm1(change * length) / (change * copies)


@inline
def intensity_of(timeline: Timeline, s: int, d: int) -> float:
    """Over a whole segment."""
    length, deme = timeline.boundaries[s + 1] - timeline.boundaries[s], timeline.demes[s, d]
    return intensity_over(length, deme[COPIES], deme[CHANGE], deme[LINEAR])


@inline
def time_to_reach(intensity: float, copies: float, change: float, linear: float) -> float:
    """When the integral of 1 / copies, taken back in time, reaches `intensity`."""
    if change == 0:
        return intensity * copies
    if linear:
        return -copies * math.expm1(-change * intensity) / change
    scaled = change * copies * intensity
    return math.log1p(scaled) / change if scaled > -1 else math.inf


@inline
def time_to_shrink(timeline: Timeline, s: int, d: int, floor: float) -> float:
    """When, going back, the deme falls below `floor` copies."""
    copies, change = timeline.demes[s, d, COPIES], timeline.demes[s, d, CHANGE]
    if change <= 0:
        return math.inf
    gap = copies - floor if timeline.demes[s, d, LINEAR] else math.log(copies / floor)
    return timeline.boundaries[s] + gap / change


@inline
def source_of(rng: Stream, structure: Structure, numbers: Floats, move: int) -> Any:
    """Where one lineage goes in a pulse or at its deme's origin, or -1 if it stays."""
    first, end, is_origin = (
        structure.mass_migrations[move, 2],
        structure.mass_migrations[move, 3],
        structure.mass_migrations[move, 4],
    )
    point = 0.0 if is_origin and end - first == 1 else uniform(rng)
    passed = first
    for ancestry in range(first, end - is_origin):  # no early exit, which could not be predicted
        point -= numbers[u64(structure.ancestries[u64(ancestry), 1])]
        passed += point >= 0
    source = structure.ancestries[u64(min(passed, end - 1)), 0]
    return source if passed < end else -1


# What a kernel reports of a draw in place of a count.
GIVEN_UP, TOO_MUCH_MIGRATION = -1, -2


def check_migration(codes: Ints) -> None:
    if (codes == TOO_MUCH_MIGRATION).any():
        raise ForebearError("migration rates into one deme sum to over 1; lower their priors")
