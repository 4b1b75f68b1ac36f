"""A demography at one draw, cut into segments within which nothing happens abruptly.

Time counts back from the present in generations, and sizes are in gene copies. `Structure` says
which of a draw's numbers is what, and never changes; `lay_out` turns it into a `Timeline` once
per draw, for all loci. Throughout this folder `s` numbers a segment, and `d` a deme.
"""

import math
from typing import Any, NamedTuple

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.models.ancestry.genealogies import columns
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform

COPIES, CHANGE, LINEAR, LEAVING, LEAVING_HAZARD = range(5)
# What a kernel reports of a draw in place of a count.
GIVEN_UP, TOO_MUCH_MIGRATION = -1, -2
_CERTAIN = 1e3  # a hazard that no exponential variate reaches


class Structure(NamedTuple):
    """A demography as tables, whose columns are named in `columns.py`.

    Times, sizes, rates and shares are given as positions in a draw's row of numbers.
    """

    epochs: Ints  # deme, start, end, start size, end size, is linear
    flows: Ints  # deme, source, rate, start, end
    mass_migrations: Ints  # deme, time, its first and end ancestry, is the deme's origin
    ancestries: Ints  # source, share
    samples: Ints  # deme, time, first gene, end of genes
    times: Ints  # every time that the tables above mention
    ploidy: int
    copies_each: float  # gene copies for each individual that a size counts


class Timeline(NamedTuple):
    """The sizes and migration rates of every deme in every segment, at one draw."""

    boundaries: Floats  # segment s is from boundaries[s] up to boundaries[s + 1]
    # (segment, deme, field). COPIES is at the segment's recent end, and 0 if the deme is absent.
    # CHANGE is the forward growth rate, or the forward slope if LINEAR. LEAVING is the chance
    # that a lineage migrates in a generation, and LEAVING_HAZARD is −log(1 − LEAVING).
    demes: Floats
    sources: Floats  # (segment, deme, source): cumulative backward migration rates
    migrating: Ints  # by segment: 1 if any lineage can migrate in it


@routine
def _find_boundaries(structure: Structure, numbers: Floats, boundaries: Floats) -> int:
    """Fills in 0, the distinct later times in order, and infinity. Returns the segments' number."""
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
    """Fills in the timeline from one draw's row of numbers.

    Returns the number of segments, or -1 if the rates of migration into a deme sum to over 1.
    """
    segments = _find_boundaries(structure, numbers, timeline.boundaries)
    epochs, flows, count = structure.epochs, structure.flows, timeline.demes.shape[1]
    for s in range(segments):
        now, demes, sources = timeline.boundaries[s], timeline.demes[s], timeline.sources[s]
        for d in range(count):
            demes[d, COPIES] = 0.0
            for source in range(count):
                sources[d, source] = 0.0
        for e in range(len(epochs)):
            d, is_linear = epochs[e, columns.DEME], epochs[e, columns.IS_LINEAR]
            start = numbers[epochs[e, columns.EPOCH_START]]
            end = numbers[epochs[e, columns.EPOCH_END]]
            if end <= now < start:
                first = structure.copies_each * numbers[epochs[e, columns.START_SIZE]]
                last = structure.copies_each * numbers[epochs[e, columns.END_SIZE]]
                rise = last - first if is_linear else math.log(last) - math.log(first)
                demes[d, COPIES], demes[d, LINEAR] = last, is_linear
                demes[d, CHANGE] = rise / (start - end)
                demes[d, COPIES] = copies_at(timeline, s, d, now - end)
        for f in range(len(flows)):
            d, source = flows[f, columns.DEME], flows[f, columns.FLOW_SOURCE]
            began, ended = flows[f, columns.FLOW_START], flows[f, columns.FLOW_END]
            both_exist = demes[d, COPIES] > 0 and demes[source, COPIES] > 0
            if both_exist and numbers[ended] <= now < numbers[began]:
                sources[d, source] += numbers[flows[f, columns.FLOW_RATE]]
        timeline.migrating[s] = 0
        for d in range(count):
            for source in range(1, count):
                sources[d, source] += sources[d, source - 1]
            leaving = sources[d, count - 1]
            if leaving > 1 + 1e-9:
                return -1
            demes[d, LEAVING] = leaving
            demes[d, LEAVING_HAZARD] = -math.log1p(-leaving) if leaving < 1 else _CERTAIN
            timeline.migrating[s] |= leaving > 0
    return segments


@inline
def copies_at(timeline: Timeline, s: int, d: int, elapsed: float) -> float:
    """Returns a deme's gene copies, `elapsed` generations back from the segment's recent end."""
    copies, change = timeline.demes[s, d, COPIES], timeline.demes[s, d, CHANGE]
    if change == 0 or elapsed == 0:
        return copies
    if timeline.demes[s, d, LINEAR]:
        return max(copies - change * elapsed, 1e-300)
    return copies * math.exp(-change * elapsed)


@inline
def intensity_over(length: float, copies: float, change: float, linear: float) -> float:
    """Returns a pair's intensity of coalescence: the integral of 1 / copies, back in time.

    Args:
        length: How many generations to go back.
        copies: The gene copies at the recent end.
        change: The forward growth rate, or if `linear` the copies gained, per generation.
        linear: Not 0 if the size changes linearly, and 0 if exponentially.
    """
    if change == 0:
        return length / copies
    if linear:
        return -math.log1p(max(-change * length / copies, -1.0)) / change
    return math.expm1(change * length) / (change * copies)


@inline
def intensity_of(timeline: Timeline, s: int, d: int) -> float:
    """Returns a pair's intensity of coalescence in a deme, over a whole segment."""
    length, deme = timeline.boundaries[s + 1] - timeline.boundaries[s], timeline.demes[s, d]
    return intensity_over(length, deme[COPIES], deme[CHANGE], deme[LINEAR])


@inline
def time_to_reach(intensity: float, copies: float, change: float, linear: float) -> float:
    """Returns the generations back at which `intensity_over` reaches `intensity`, if ever."""
    if change == 0:
        return intensity * copies
    if linear:
        return -copies * math.expm1(-change * intensity) / change
    scaled = change * copies * intensity
    return math.log1p(scaled) / change if scaled > -1 else math.inf


@inline
def time_to_shrink(timeline: Timeline, s: int, d: int, floor: float) -> float:
    """Returns the time at which, going back, the deme would fall below `floor` gene copies."""
    copies, change = timeline.demes[s, d, COPIES], timeline.demes[s, d, CHANGE]
    if change <= 0:
        return math.inf
    gap = copies - floor if timeline.demes[s, d, LINEAR] else math.log(copies / floor)
    return timeline.boundaries[s] + gap / change


@inline
def source_of(rng: Stream, structure: Structure, numbers: Floats, move: int) -> Any:
    """Draws the deme that a lineage goes to in a mass migration. Returns -1 if it stays."""
    moves = structure.mass_migrations
    first, end = moves[move, columns.FIRST], moves[move, columns.END]
    is_origin = moves[move, columns.IS_ORIGIN]
    point = 0.0 if is_origin and end - first == 1 else uniform(rng)
    passed = first
    for ancestry in range(first, end - is_origin):  # no early exit, which could not be predicted
        point -= numbers[u64(structure.ancestries[u64(ancestry), columns.SHARE])]
        passed += point >= 0
    source = structure.ancestries[u64(min(passed, end - 1)), columns.SOURCE]
    return source if passed < end else -1


def check_migration(codes: Ints) -> None:
    """Raises if a kernel has reported TOO_MUCH_MIGRATION of any draw."""
    if (codes == TOO_MUCH_MIGRATION).any():
        raise ForebearError("migration rates into one deme sum to over 1; lower their priors")
