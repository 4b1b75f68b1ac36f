"""A demography at one set of parameter values, with what proposals of a genealogy look up.

A pair's *intensity* is the integral of 1 / gene copies over time, so that a pair has not coalesced
with probability exp(−intensity).
"""

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc import long_steps
from forebear.methods.mcmc.branches import MOST_MUTATIONS
from forebear.methods.mcmc.long_steps import Steps
from forebear.models.coalescent.mutations import RATE, SINGLE_STEP, P
from forebear.models.coalescent.timeline import (
    CHANGE,
    COPIES,
    LINEAR,
    Structure,
    Timeline,
    intensity_over,
    lay_out,
    time_to_reach,
)
from forebear.random.jit import inline, routine

WHOLE = 3  # after COPIES, CHANGE and LINEAR in a reference curve: its intensity over the segment


class Demography(NamedTuple):
    numbers: Floats
    timeline: Timeline
    merged_into: Ints  # (segment, deme): the deme itself, or the ancestor that it has merged into
    merged: Ints  # by segment: a bit for each deme that has merged
    references: Floats  # (segment, field): one curve of size that stands for all the demes
    step_table: Floats
    step_scratch: Floats


def new_demography(width: int, timeline: Timeline) -> Demography:
    segments, demes, _ = timeline.demes.shape
    return Demography(
        np.zeros(width),
        deepcopy(timeline),
        np.zeros((segments, demes), dtype=np.int64),
        np.zeros(segments, dtype=np.int64),
        np.zeros((segments, 4)),
        *long_steps.new_tables(),
    )


@inline
def intensity_until(timeline: Timeline, s: int, d: int, time: float) -> float:
    """One pair's intensity of coalescence in a deme, from the segment's start."""
    demes = timeline.demes
    if demes[s, d, COPIES] == 0:
        return 0.0
    return intensity_over(
        time - timeline.boundaries[s], demes[s, d, COPIES], demes[s, d, CHANGE], demes[s, d, LINEAR]
    )


@inline
def time_at(timeline: Timeline, s: int, d: int, intensity: float) -> float:
    """The inverse of `intensity_until`."""
    demes = timeline.demes
    return timeline.boundaries[s] + time_to_reach(
        intensity, demes[s, d, COPIES], demes[s, d, CHANGE], demes[s, d, LINEAR]
    )


@inline
def rate_of(demography: Demography) -> float:
    """Of mutation."""
    return demography.numbers[RATE]


@inline
def steps_of(demography: Demography) -> Steps:
    numbers = demography.numbers
    return Steps(numbers[P], numbers[SINGLE_STEP], demography.step_table, demography.step_scratch)


@inline
def oldest_time(demography: Demography) -> float:
    """That a node may have at the mean rate, for its branches' probabilities to be worked out."""
    steps = steps_of(demography)
    most = long_steps.MOST_REPEATS * (1 - steps.p) if long_steps.are_long(steps) else MOST_MUTATIONS
    return most / rate_of(demography)


@inline
def have_like_segments(one: Demography, other: Demography) -> bool:
    """Times that coincide, as under min or round, make fewer."""
    s = 1
    while max(one.timeline.boundaries[s], other.timeline.boundaries[s]) < math.inf:
        s += 1
    return one.timeline.boundaries[s] == other.timeline.boundaries[s]


@routine
def lay_out_demography(structure: Structure, demography: Demography) -> bool:
    """Fill in the rest from `numbers`. False if they are invalid."""
    numbers, timeline, merged_into = demography.numbers, demography.timeline, demography.merged_into
    for number in numbers:
        if not number >= 0:
            return False
    if numbers[P] > long_steps.LARGEST_P or numbers[SINGLE_STEP] > 1:
        return False
    long_steps.tabulate(steps_of(demography))
    segments, count = lay_out(structure, numbers, timeline), merged_into.shape[1]
    for s in range(segments):
        demography.merged[s] = 0
        for d in range(count):
            merged_into[s, d] = d
        for move in range(
            len(structure.mass_migrations)
        ):  # descendants come before their ancestors
            if numbers[structure.mass_migrations[move, 1]] <= timeline.boundaries[s]:
                deme = structure.mass_migrations[move, 0]
                demography.merged[s] |= 1 << deme
                for d in range(count):
                    if merged_into[s, d] == deme:
                        merged_into[s, d] = structure.ancestries[
                            structure.mass_migrations[move, 2], 0
                        ]
        present, log_copies, curve = 0, 0.0, demography.references[s]
        for d in range(count):
            if timeline.demes[s, d, COPIES] > 0:
                present, log_copies = (
                    present + 1,
                    log_copies + math.log(timeline.demes[s, d, COPIES]),
                )
                curve[CHANGE], curve[LINEAR] = (
                    timeline.demes[s, d, CHANGE],
                    timeline.demes[s, d, LINEAR],
                )
        curve[COPIES], curve[CHANGE] = math.exp(log_copies / present), curve[CHANGE] * (present < 2)
        length = timeline.boundaries[s + 1] - timeline.boundaries[s]
        curve[WHOLE] = intensity_over(length, curve[COPIES], curve[CHANGE], curve[LINEAR])
    return segments > 0
