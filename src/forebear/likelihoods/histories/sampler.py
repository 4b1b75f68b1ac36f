"""Importance sampling over the histories of a sample (Griffiths and Tavaré 1994).

The probability of a sample is a sum over all the histories that could have made it. One history
is drawn back from the sample, a coalescence, mutation or migration event at a time, until one gene
is left. Its weight is the product of each step's true rate over its proposed one, and the mean
weight is the probability of the genes in their given order. Any proposal gives that mean; a good
one gives nearly equal weights (`recursion.py`, `guided.py`, `look_ahead.py`). Time is continuous.

Shapes: `sample` is (gene, 2), with deme and allele. `out` is (history,), of log weights.
"""

import math

from forebear.arrays import Floats, Ints
from forebear.likelihoods.countable import MOST_EVENTS
from forebear.likelihoods.histories.ancestors import GENES, Ancestors, put, restart, take, tighten
from forebear.likelihoods.histories.guided import invert, step_by_matrix, step_by_spreads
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
STOPPED = math.inf  # in place of the log weight of a history with more
_NEGLIGIBLE = -150.0  # a log weight lost since the last coalescence, from which no history recovers
_REFRESH = 200  # events between exact inversions, which keep rounding errors from building up


@kernel
def fill_timeline(structure: Structure, numbers: Floats, timeline: Timeline) -> int:
    return lay_out(structure, numbers, timeline)


@inline
def _next_time(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int, now: float
) -> float:
    """Of the next event of any kind, at the prior's rates."""
    steady, wait = 0.0, math.inf
    for d in range(state.sizes.size):
        genes, change = state.sizes[d], timeline.demes[s, d, CHANGE]
        steady += genes * (mutation.rate + timeline.demes[s, d, LEAVING])
        if genes > 1:
            pairs, copies = (
                genes * (genes - 1) / 2,
                copies_at(timeline, s, d, now - timeline.boundaries[s]),
            )
            if change == 0:
                steady += pairs / copies
            else:
                wait = min(
                    wait,
                    time_to_reach(
                        exponential(rng) / pairs, copies, change, timeline.demes[s, d, LINEAR]
                    ),
                )
    return now + min(wait, exponential(rng) / steady)


@inline
def _set_pair_rates(state: Ancestors, timeline: Timeline, s: int, now: float) -> bool:
    """Returns whether any size is changing."""
    changing = False
    for d in range(state.sizes.size):
        alive = timeline.demes[s, d, COPIES] > 0
        state.pair_rates[d] = (
            1 / copies_at(timeline, s, d, now - timeline.boundaries[s]) if alive else 0.0
        )
        changing |= alive and timeline.demes[s, d, CHANGE] != 0
    return changing


@inline
def _move_to_sources(
    rng: Stream, state: Ancestors, structure: Structure, numbers: Floats, now: float
) -> None:
    """Splits and admixture, by their prior chances."""
    mass_migrations = structure.mass_migrations
    for m in range(len(mass_migrations)):
        for position in range(
            state.sizes[mass_migrations[m, 0]] - 1 if numbers[mass_migrations[m, 1]] == now else -1,
            -1,
            -1,
        ):
            source = source_of(rng, structure, numbers, m)
            if source >= 0:
                put(state, source, take(state, mass_migrations[m, 0], position))


@routine
def _log_weight(
    rng: Stream,
    proposal: int,
    state: Ancestors,
    mutation: MutationLaw,
    structure: Structure,
    numbers: Floats,
    timeline: Timeline,
    size_steps: Floats,
) -> float:
    by_matrix = proposal != RECURSION and mutation.alleles > 0 and state.sizes.size > 2
    log_weight, product, events, s = 0.0, 1.0, 0, 0
    genes, at_last_coalescence = state.extent[GENES], 0.0
    while state.extent[GENES] > 1:
        now, end = timeline.boundaries[s], timeline.boundaries[s + 1]
        _move_to_sources(rng, state, structure, numbers, now)
        changing, stale = _set_pair_rates(state, timeline, s, now), True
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
                    if stale or changing or events % _REFRESH == 0:
                        invert(state, mutation, timeline, s)
                    product, stale = (
                        product * step_by_matrix(rng, state, mutation, timeline, s),
                        False,
                    )
                else:
                    product *= step_by_spreads(rng, state, mutation, timeline, s, end - now)
            tighten(state)
            if not 1e-20 < product < 1e20:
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
    key: Key,
    proposal: int,
    sample: Ints,
    state: Ancestors,
    mutation: MutationLaw,
    structure: Structure,
    numbers: Floats,
    timeline: Timeline,
    size_steps: Floats,
    out: Floats,
) -> None:
    rng = new_stream()
    for history in range(out.size):
        seek(rng, key, history, 0)
        restart(state, sample)
        out[history] = _log_weight(
            rng, proposal, state, mutation, structure, numbers, timeline, size_steps
        )
