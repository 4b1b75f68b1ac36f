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
from forebear.markers.shared.rates import RATE
from forebear.methods.mcmc.mutation.step_table import LARGEST_P
from forebear.methods.mcmc.parameters.curves import curve_of, elapsed_at, intensity_after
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
SEGMENTS, LAST_FIRM = range(2)
_MOST_DRIFT = 1e100  # a deme of size 0 has more
_MIXER = 0x2545F4914F6CDD1D


class Demography(NamedTuple):
    numbers: Floats
    timeline: Timeline
    before: Floats  # (segment + 1, deme): the intensity at the segment's recent end
    # (segment, field): a lone deme that changes in size keeps time by its intensity. Elsewhere
    # the clock is that of one gene copy, and so counts generations.
    clocks: Floats
    drift: Floats  # (segment, deme): a pair's mean rate of coalescence, by that clock
    passed: Ints  # by segment: a sum that stands for the set of firm events up to it
    counts: Ints  # SEGMENTS, LAST_FIRM


def new_demographies(count: int, width: int, timeline: Timeline) -> Demography:
    segments, demes, _ = timeline.demes.shape
    return Demography(
        np.zeros((count, width)),
        Timeline._make(np.repeat(each[None], count, axis=0) for each in timeline),
        np.zeros((count, segments + 1, demes)),
        np.zeros((count, segments, 5)),
        np.zeros((count, segments, demes)),
        np.zeros((count, segments), dtype=np.int64),
        np.zeros((count, 2), dtype=np.int64),
    )


@inline
def demography_of(demographies: Demography, tree: int) -> Demography:
    n, lines = min(tree, len(demographies.numbers) - 1), demographies.timeline
    return Demography(
        demographies.numbers[n],
        Timeline(lines.boundaries[n], lines.demes[n], lines.sources[n], lines.migrating[n]),
        demographies.before[n],
        demographies.clocks[n],
        demographies.drift[n],
        demographies.passed[n],
        demographies.counts[n],
    )


@inline
def segment_at(timeline: Timeline, time: float) -> int:
    s = 0
    while timeline.boundaries[s + 1] <= time:
        s += 1
    return s


@inline
def intensity_within(timeline: Timeline, s: int, d: int, elapsed: float) -> float:
    """From the segment's recent end."""
    return intensity_after(curve_of(timeline.demes[s, d]), elapsed)


@inline
def intensity_at(demography: Demography, s: int, d: int, time: float) -> float:
    timeline = demography.timeline
    return demography.before[s, d] + intensity_within(timeline, s, d, time - timeline.boundaries[s])


@inline
def intensity_then(demography: Demography, d: int, time: float) -> float:
    return intensity_at(demography, segment_at(demography.timeline, time), d, time)


@inline
def time_at(demography: Demography, s: int, d: int, intensity: float) -> float:
    """The inverse of `intensity_at`."""
    timeline, within = demography.timeline, intensity - demography.before[s, d]
    return timeline.boundaries[s] + elapsed_at(curve_of(timeline.demes[s, d]), within)


@inline
def staying_share(structure: Structure, numbers: Floats, move: int) -> float:
    """What the sources of a pulse leave. At a deme's origin, that is its last ancestor's share."""
    moves, rest = structure.mass_migrations, 1.0
    for ancestry in range(moves[move, 2], moves[move, 3] - moves[move, 4]):
        rest -= numbers[structure.ancestries[ancestry, 1]]
    return rest


@inline
def _set_clock(demography: Demography, s: int) -> None:
    timeline, clock = demography.timeline, demography.clocks[s]
    length, present, lone = timeline.boundaries[s + 1] - timeline.boundaries[s], 0, 0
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
    word = (number + 1) * _MIXER
    return (word ^ (word >> 29)) * _MIXER


@inline
def _pass_boundary(structure: Structure, demography: Demography, s: int) -> bool:
    """False if it would leave lineages in a deme that does not exist."""
    numbers, demes = demography.numbers, demography.timeline.demes
    now, moves, samples = (
        demography.timeline.boundaries[s],
        structure.mass_migrations,
        structure.samples,
    )
    passed, occupied = demography.passed[s - 1] if s else 0, 0
    for d in range(demes.shape[1] if s else 0):
        occupied |= (demes[s - 1, d, COPIES] > 0) << d
    for move in range(len(moves) if s else 0):
        if numbers[moves[move, 1]] == now:
            if staying_share(structure, numbers, move) < -1e-9:
                return False
            passed, occupied = passed + _mixed(move), occupied & ~(moves[move, 4] << moves[move, 0])
            for ancestry in range(moves[move, 2], moves[move, 3]):
                occupied |= 1 << structure.ancestries[ancestry, 0]
    for sample in range(len(samples)):
        if numbers[samples[sample, 1]] == now:
            passed += _mixed(len(moves) + sample)
            occupied |= 1 << samples[sample, 0]
    demography.passed[s] = passed
    if s == 0 or passed != demography.passed[s - 1]:
        demography.counts[LAST_FIRM] = s
    for d in range(demes.shape[1]):
        occupied &= ~((demes[s, d, COPIES] > 0) << d)
    return occupied == 0


@routine
def lay_out_demography(structure: Structure, demography: Demography) -> bool:
    """Fill in the rest from `numbers`. False if they are invalid."""
    numbers = demography.numbers
    for number in numbers:
        if not number >= 0:
            return False
    if numbers[RATE] == 0 or numbers[P] > LARGEST_P or numbers[SINGLE_STEP] > 1:
        return False
    segments = demography.counts[SEGMENTS] = lay_out(structure, numbers, demography.timeline)
    for s in range(segments):
        _set_clock(demography, s)
        if not _pass_boundary(structure, demography, s):
            return False
        for intensity in demography.before[s]:
            if not intensity < _MOST_DRIFT:
                return False
    return segments > 0
