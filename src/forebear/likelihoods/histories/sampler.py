"""Importance sampling over the histories of a sample (Griffiths and Tavaré 1994).

The probability of a sample is a sum over all the histories that could have made it. One history
is drawn back from the sample, a coalescence, mutation or migration event at a time, until one gene
is left. Its weight is the product of each step's true rate over its proposed one, and the mean
weight is the probability of the genes in their given order. Any proposal gives that mean; a good
one gives nearly equal weights (`recursion.py`, `guided.py`, `look_ahead.py`). Time is continuous.

Shapes: `sample` is (gene, 2), with deme and allele. `out` is (history,), of log weights.
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.likelihoods.countable import MOST_EVENTS
from forebear.likelihoods.histories.ancestors import GENES, Ancestors, put, restart, take, tighten
from forebear.likelihoods.histories.guided import set_inverse, step_by_matrix, step_by_spreads
from forebear.likelihoods.histories.look_ahead import step_looking_ahead
from forebear.likelihoods.histories.recursion import step_by_recursion
from forebear.likelihoods.mutation import MutationLaw
from forebear.models.ancestry.genealogies.timeline import (
    CHANGE,
    COPIES,
    LEAVING,
    LINEAR,
    Structure,
    Timeline,
    copies_at,
    lay_out,
    source_of,
    time_to_reach,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, new_stream, seek

RECURSION, GUIDED, LOOK_AHEAD = range(3)
STOPPED = math.inf  # in place of the log weight of a history with over MOST_EVENTS
_NEGLIGIBLE = -150.0  # a log weight lost since the last coalescence, from which no history recovers
_EVENTS_PER_INVERSION = 200  # inverting afresh keeps rounding errors from building up


class ModelPoint(NamedTuple):
    """A model at one set of parameter values, as the samplers need it."""

    mutation: MutationLaw
    structure: Structure
    numbers: Floats  # the values that `structure` points to
    timeline: Timeline
    size_steps: Floats  # the first deme's history, as `look_ahead.py` takes it
    sample_demes: Ints  # each population's deme


@kernel
def fill_timeline(structure: Structure, numbers: Floats, timeline: Timeline) -> int:
    """Calls `lay_out` from Python: returns the number of segments, or −1 if too many migrate."""
    return lay_out(structure, numbers, timeline)


@inline
def _next_time(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int, now: float
) -> float:
    """Draws the time of the next event of any kind, at the prior's rates in segment `s`."""
    steady_rate = 0.0
    wait = math.inf
    for d in range(state.sizes.size):
        genes = state.sizes[d]
        steady_rate += genes * (mutation.rate + timeline.demes[s, d, LEAVING])
        if genes > 1:
            pairs = genes * (genes - 1) / 2
            copies = copies_at(timeline, s, d, now - timeline.boundaries[s])
            change, linear = timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
            if change == 0:
                steady_rate += pairs / copies
            else:
                wait = min(wait, time_to_reach(exponential(rng) / pairs, copies, change, linear))
    return now + min(wait, exponential(rng) / steady_rate)


@inline
def _set_pair_rates(state: Ancestors, timeline: Timeline, s: int, now: float) -> bool:
    """Sets each deme's rate of coalescence at this time. True if any size is changing."""
    changing = False
    for d in range(state.sizes.size):
        state.pair_rates[d] = 0.0
        if timeline.demes[s, d, COPIES] > 0:
            state.pair_rates[d] = 1 / copies_at(timeline, s, d, now - timeline.boundaries[s])
            changing |= timeline.demes[s, d, CHANGE] != 0
    return changing


@inline
def _move_to_sources(rng: Stream, state: Ancestors, point: ModelPoint, now: float) -> None:
    """Moves lineages back through any split or pulse at this time, by its prior chances."""
    moves = point.structure.mass_migrations
    for move in range(len(moves)):
        deme, time = moves[move, 0], point.numbers[moves[move, 1]]
        if time == now:
            for position in range(state.sizes[deme] - 1, -1, -1):
                source = source_of(rng, point.structure, point.numbers, move)
                if source >= 0:
                    put(state, source, take(state, deme, position))


@routine
def _log_weight(rng: Stream, proposal: int, state: Ancestors, point: ModelPoint) -> float:
    """Draws one history back from the genes in `state`, and returns its log weight or STOPPED."""
    mutation, timeline, size_steps = point.mutation, point.timeline, point.size_steps
    by_matrix = proposal != RECURSION and mutation.alleles > 0 and state.sizes.size > 2
    log_weight, product = 0.0, 1.0  # the weight is exp(log_weight) × product, to save logarithms
    events = s = 0
    genes = state.extent[GENES]
    at_last_coalescence = 0.0
    while state.extent[GENES] > 1:
        now, end = timeline.boundaries[s], timeline.boundaries[s + 1]
        _move_to_sources(rng, state, point, now)
        changing = _set_pair_rates(state, timeline, s, now)
        stale = True
        while state.extent[GENES] > 1 and now < end:
            events += 1
            if proposal == LOOK_AHEAD and state.sizes.size == 1 and end < math.inf:
                now, gained = step_looking_ahead(rng, state, mutation, timeline, s, size_steps, now)
                log_weight += gained
            else:
                if end < math.inf:  # the last stretch is constant, so its times do not matter
                    now = _next_time(rng, state, mutation, timeline, s, now)
                    if now >= end:
                        break
                    if changing:
                        _set_pair_rates(state, timeline, s, now)
                if proposal == RECURSION:
                    product *= step_by_recursion(rng, state, mutation, timeline, s)
                elif by_matrix:
                    if stale or changing or events % _EVENTS_PER_INVERSION == 0:
                        set_inverse(state, mutation, timeline, s)
                    product *= step_by_matrix(rng, state, mutation, timeline, s)
                    stale = False
                else:
                    product *= step_by_spreads(rng, state, mutation, timeline, s, end - now)
            tighten(state)
            if not 1e-20 < product < 1e20:  # long before it could overflow
                log_weight, product = log_weight + math.log(product), 1.0
            if state.extent[GENES] < genes:
                genes, at_last_coalescence = state.extent[GENES], log_weight
            elif events > MOST_EVENTS:
                return STOPPED
            elif proposal == RECURSION and log_weight - at_last_coalescence < _NEGLIGIBLE:
                return -math.inf
        s += 1
    return log_weight + math.log(product / max(mutation.alleles, 1))


@kernel
def log_weights(
    key: Key, proposal: int, sample: Ints, state: Ancestors, point: ModelPoint, out: Floats
) -> None:
    """Fills `out` with the log weights of histories, each from a random stream of its own.

    Args:
        proposal: RECURSION, GUIDED or LOOK_AHEAD. The last is GUIDED, unless there is one deme and
            a change of its size lies ahead.
        sample: A row (deme, allele) for each gene, with alleles as positions in the window.
        state: Scratch, from `new_ancestors`.
    """
    rng = new_stream()
    for history in range(out.size):
        seek(rng, key, history, 0)
        restart(state, sample)
        out[history] = _log_weight(rng, proposal, state, point)
