"""A demography at one set of parameter values, with what the moves of a genealogy look up.

A pair's *intensity* in a deme is the integral of 1 / gene copies from the present, so that a pair
has not coalesced with probability exp(−intensity). A boundary between segments is *firm* if
lineages change deme or are sampled there. A node cannot simply pass a firm boundary.

Shapes: with one more axis in front, `Demography` holds one for each locus that has its own.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.markers.microsatellites.simulation.mutations import SINGLE_STEP, P
from forebear.markers.shared.compiled import CompiledLoci
from forebear.markers.shared.rates import RATE
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.mutation.step_table import LARGEST_P
from forebear.methods.mcmc.parameters.curves import curve_of, elapsed_at, intensity_after
from forebear.models.ancestry.genealogies.columns import (
    DEME,
    END,
    FIRST,
    IS_ORIGIN,
    SHARE,
    SOURCE,
    TIME,
)
from forebear.models.ancestry.genealogies.timeline import (
    CHANGE,
    COPIES,
    LINEAR,
    Structure,
    Timeline,
    lay_out,
)
from forebear.random.jit import inline, routine

WHOLE, MEAN_COPIES = 3, 4  # after COPIES, CHANGE and LINEAR in a segment's clock
_MOST_DRIFT = 1e100  # a deme of size 0 has more
_ROUNDING = 1e-9  # by which shares may add up to more than 1
_MIXER = 0x2545F4914F6CDD1D


class Demography(NamedTuple):
    """The demes' sizes and migration over time, at one set of parameter values."""

    structure: Structure  # which of the numbers is what. It is the same for every locus
    numbers: Floats
    timeline: Timeline
    before: Floats  # (segment + 1, deme): the intensity at the segment's recent end
    # (segment, field): a lone deme that changes in size keeps time by its intensity. Elsewhere
    # the clock is that of one gene copy, and so counts generations.
    clocks: Floats
    drift: Floats  # (segment, deme): a pair's mean rate of coalescence, by that clock
    passed: Ints  # by segment: a sum that stands for the set of firm events up to it
    counts: Ints  # SEGMENTS and LAST_FIRM, of `columns.py`


def new_demographies(compiled: CompiledLoci, trees: int, varying: int) -> Demography:
    """Returns a blank demography for each tree, or one for all if no parameter is `varying`."""
    count = trees if varying else 1
    segments, demes, _ = compiled.timeline.demes.shape
    return Demography(
        structure=compiled.structure,
        # Each parameter that varies between loci adds its mean and its spread.
        numbers=np.zeros((count, max(compiled.quotients()) + 1 + 2 * varying)),
        timeline=Timeline._make(np.repeat(each[None], count, axis=0) for each in compiled.timeline),
        before=np.zeros((count, segments + 1, demes)),
        clocks=np.zeros((count, segments, MEAN_COPIES + 1)),
        drift=np.zeros((count, segments, demes)),
        passed=np.zeros((count, segments), dtype=np.int64),
        counts=np.zeros((count, 2), dtype=np.int64),
    )


@inline
def demography_of(demographies: Demography, tree: int) -> Demography:
    """Returns a view of a tree's own demography, or of the one that all the trees share."""
    n = min(tree, len(demographies.numbers) - 1)
    boundaries, demes, sources, migrating = demographies.timeline
    return Demography(
        structure=demographies.structure,
        numbers=demographies.numbers[n],
        timeline=Timeline(boundaries[n], demes[n], sources[n], migrating[n]),
        before=demographies.before[n],
        clocks=demographies.clocks[n],
        drift=demographies.drift[n],
        passed=demographies.passed[n],
        counts=demographies.counts[n],
    )


@inline
def segment_at(timeline: Timeline, time: float) -> int:
    """Returns the segment that holds a time, in generations before the present."""
    s = 0
    while timeline.boundaries[s + 1] <= time:
        s += 1
    return s


@inline
def intensity_within(timeline: Timeline, s: int, d: int, elapsed: float) -> float:
    """Returns a pair's intensity in deme d over the first `elapsed` generations of segment s."""
    return intensity_after(curve_of(timeline.demes[s, d]), elapsed)


@inline
def intensity_at(demography: Demography, s: int, d: int, time: float) -> float:
    """Returns a pair's intensity in deme d from the present to a time, which is in segment s."""
    timeline = demography.timeline
    return demography.before[s, d] + intensity_within(timeline, s, d, time - timeline.boundaries[s])


@inline
def intensity_then(demography: Demography, d: int, time: float) -> float:
    """Returns a pair's intensity in deme d from the present to a time, in whichever segment."""
    return intensity_at(demography, segment_at(demography.timeline, time), d, time)


@inline
def time_at(demography: Demography, s: int, d: int, intensity: float) -> float:
    """Returns the time in segment s at which a pair's intensity in deme d reaches that value."""
    timeline, within = demography.timeline, intensity - demography.before[s, d]
    return timeline.boundaries[s] + elapsed_at(curve_of(timeline.demes[s, d]), within)


@inline
def staying_share(demography: Demography, mass: Ints) -> float:
    """Returns the share of lineages that stay in their deme, given a row of `mass_migrations`.

    At a deme's origin none stays, and this is the share that goes to its last ancestor.
    """
    first, end = mass[FIRST], mass[END]
    rest = 1.0
    for ancestry in range(first, end - 1 if mass[IS_ORIGIN] else end):
        rest -= demography.numbers[demography.structure.ancestries[ancestry, SHARE]]
    return rest


@inline
def _set_clock(demography: Demography, s: int) -> None:
    """Sets segment s's clock, each deme's drift in it, and the intensities at its far end."""
    timeline, clock = demography.timeline, demography.clocks[s]
    length = timeline.boundaries[s + 1] - timeline.boundaries[s]
    present = lone = 0  # how many demes exist, and the last of them
    for d in range(demography.drift.shape[1]):
        whole, copies = intensity_within(timeline, s, d, length), timeline.demes[s, d, COPIES]
        demography.before[s + 1, d] = demography.before[s, d] + whole
        demography.drift[s, d] = 1 / copies if length == math.inf and copies else whole / length
        if copies:
            present, lone = present + 1, d
    clock[COPIES], clock[CHANGE], clock[LINEAR] = 1.0, 0.0, 0.0
    clock[WHOLE], clock[MEAN_COPIES] = length, 1.0
    if present == 1 and timeline.demes[s, lone, CHANGE]:
        for field in (COPIES, CHANGE, LINEAR):
            clock[field] = timeline.demes[s, lone, field]
        clock[WHOLE] = intensity_within(timeline, s, lone, length)
        clock[MEAN_COPIES], demography.drift[s, lone] = length / clock[WHOLE], 1.0


@inline
def _mixed(number: int) -> int:
    """Returns a hash of a number, so that different sets of numbers have different sums."""
    word = (number + 1) * _MIXER
    return (word ^ (word >> 29)) * _MIXER


@inline
def _existing(demes: Floats) -> int:
    """Returns a word with a bit set for each of a segment's demes that exists."""
    bits = 0
    for d in range(len(demes)):
        if demes[d, COPIES] > 0:
            bits |= 1 << d
    return bits


@inline
def _pass_boundary(demography: Demography, s: int) -> bool:
    """Notes the firm events at segment s's recent end, in `passed` and LAST_FIRM.

    Returns False if their shares add up to over 1, or they may leave lineages in an absent deme.
    """
    structure, numbers, demes = demography.structure, demography.numbers, demography.timeline.demes
    now = demography.timeline.boundaries[s]
    passed = occupied = 0  # `occupied` has a bit for each deme that may hold lineages
    if s > 0:
        passed = demography.passed[s - 1]
        occupied = _existing(demes[s - 1])
        for k, mass in enumerate(structure.mass_migrations):
            if numbers[mass[TIME]] == now:
                if staying_share(demography, mass) < -_ROUNDING:
                    return False
                passed += _mixed(k)
                if mass[IS_ORIGIN]:
                    occupied &= ~(1 << mass[DEME])
                for ancestry in range(mass[FIRST], mass[END]):
                    occupied |= 1 << structure.ancestries[ancestry, SOURCE]
    for k, sample in enumerate(structure.samples):
        if numbers[sample[TIME]] == now:
            passed += _mixed(len(structure.mass_migrations) + k)
            occupied |= 1 << sample[DEME]
    demography.passed[s] = passed
    if s == 0 or passed != demography.passed[s - 1]:
        demography.counts[columns.LAST_FIRM] = s
    return (occupied & ~_existing(demes[s])) == 0


@routine
def lay_out_demography(demography: Demography) -> bool:
    """Fills in the rest of a demography from its `numbers`. False if they are invalid."""
    numbers = demography.numbers
    for number in numbers:
        if not number >= 0:
            return False
    if numbers[RATE] == 0 or numbers[P] > LARGEST_P or numbers[SINGLE_STEP] > 1:
        return False
    segments = lay_out(demography.structure, numbers, demography.timeline)
    demography.counts[columns.SEGMENTS] = segments
    for s in range(segments):
        _set_clock(demography, s)
        if not _pass_boundary(demography, s):
            return False
        for intensity in demography.before[s]:
            if not intensity < _MOST_DRIFT:
                return False
    return segments > 0
