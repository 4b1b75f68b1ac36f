"""Importance sampling over the histories of a gene tree (Griffiths and Tavaré 1994; Bahlo and
Griffiths 2000).

A history is drawn back from the sample at proposed rates. Its weight is the product of each event's
true rate over its proposed one, and of exp(∫ the proposed total − the true total). Once nothing
more changes with time, the waits are integrated out. The mean weight is the probability of the
genes in their given order; with no known root, summed over all roots.

Mutations are proposed at the pace that the sizes ahead allow, so that after growth they go first.
A gene is drawn to the deme where its nearest relatives are.

Shapes: `logs` is (history,). `ages` is (history, the root and each mutation).
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.likelihoods.countable import MOST_EVENTS
from forebear.likelihoods.histories.sampler import STOPPED
from forebear.methods.likelihood.infinite_sites.ancestors import (
    ROOT,
    Ancestors,
    add,
    lose_mutation,
    restart,
    weigh,
)
from forebear.models.ancestry.genealogies.timeline import (
    CHANGE,
    COPIES,
    LEAVING,
    LINEAR,
    Structure,
    Timeline,
    copies_at,
    intensity_over,
    source_of,
    time_to_reach,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, new_stream, seek, uniform

_COALESCE, _MUTATE, _MIGRATE = range(3)
_MOST_BOOST = 3.0  # of the few genes that can act, where others may be waiting for another deme


class Given(NamedTuple):
    rate: float
    structure: Structure
    numbers: Floats
    timeline: Timeline
    # Scratch, by deme.
    weights: Floats  # (kind of event, deme)
    paces: Floats  # what turns those into rates; for coalescence, into rates × copies
    copies: Floats
    affinities: Floats


def new_given(rate: float, structure: Structure, numbers: Floats, timeline: Timeline) -> Given:
    demes = timeline.demes.shape[1]
    return Given(
        rate, structure, numbers, timeline, *np.zeros((2, 3, demes)), *np.zeros((2, demes))
    )


@inline
def _wait_ahead(timeline: Timeline, s: int, d: int, now: float, intensity: float) -> float:
    """Until a pair's intensity of coalescence in the deme reaches that, or the deme begins."""
    time = now
    while timeline.demes[s, d, COPIES] > 0:
        copies, end = (
            copies_at(timeline, s, d, time - timeline.boundaries[s]),
            timeline.boundaries[s + 1],
        )
        change, linear = timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
        wait = time_to_reach(intensity, copies, change, linear)
        if time + wait <= end:
            return time + wait - now
        intensity, time, s = (
            intensity - intensity_over(end - time, copies, change, linear),
            end,
            s + 1,
        )
    return time - now + intensity * copies_at(timeline, s - 1, d, 0.0)


@inline
def _set_paces(state: Ancestors, given: Given, s: int, now: float) -> None:
    timeline, demes, rate, everywhere = given.timeline, given.copies.size, given.rate, 0.0
    for d in range(demes):
        given.copies[d] = copies_at(timeline, s, d, now - timeline.boundaries[s])
        everywhere += given.copies[d]
    lineages, end = state.below[0, demes], timeline.boundaries[s + 1]
    if demes == 1 and end < math.inf:
        everywhere = _wait_ahead(timeline, s, 0, now, 2 / (lineages - 1)) * (lineages - 1) / 2
    boost = lineages / weigh(state, 2 * rate * everywhere, given.weights)
    boost = min(boost, _MOST_BOOST) if demes > 1 else boost
    for d in range(demes):
        others, haste = state.below[0, d] - 1, 0.0
        if others > 0:
            copies = everywhere if demes == 1 else given.copies[d]
            if demes > 1 and end < math.inf:
                copies = _wait_ahead(timeline, s, d, now, 2 / others) * others / 2
            haste, given.paces[_COALESCE, d] = (
                others / (2 * copies),
                boost * (others / 2 + rate * copies),
            )
        elif not others:
            elsewhere = min(1 / timeline.demes[s, d, LEAVING], end - now)
            haste = 1 / (elsewhere + 2 * everywhere / (lineages - 1))
        given.paces[_MUTATE, d], given.paces[_MIGRATE, d] = boost * (rate + haste), 1.0


@inline
def _set_affinities(state: Ancestors, given: Given, s: int, node: int, home: int) -> None:
    """How like each deme's genes are to one of this node in `home`."""
    demes = given.copies.size
    is_alone = state.below[node, demes] == 1
    clade = state.parents[node] if is_alone else node
    kin = state.genes[node] if state.genes[node, demes] > 1 else state.below[clade]
    overall = (kin[demes] - 1) / (state.below[0, demes] - 1)
    for d in range(demes):
        drift = 1 / given.copies[d] if given.copies[d] > 0 else 0.0
        mixing = given.timeline.demes[s, d, LEAVING] + given.timeline.demes[s, home, LEAVING]
        mixing += 2 * given.rate * is_alone * state.left[node]
        near, anyone = (kin[d] - (d == home)) * drift, (state.below[0, d] - (d == home)) * drift
        given.affinities[d] = (near + mixing * overall) / (anyone + mixing)


@inline
def _flow(timeline: Timeline, s: int, d: int, source: int) -> float:
    return float(
        timeline.sources[s, d, source] - (timeline.sources[s, d, source - 1] if source else 0.0)
    )


@inline
def _weigh_migration(state: Ancestors, given: Given, s: int) -> None:
    for d in range(given.copies.size):
        given.weights[_MIGRATE, d] = 0.0
        for node in range(len(state.genes) if given.timeline.demes[s, d, LEAVING] > 0 else 0):
            total = 0.0
            if state.genes[node, d]:
                _set_affinities(state, given, s, node, d)
                for source in range(given.copies.size):
                    total += _flow(given.timeline, s, d, source) * given.affinities[source]
                total *= state.genes[node, d] / given.affinities[d]
            state.migrating[node, d] = total
            given.weights[_MIGRATE, d] += total


@inline
def _wait(rng: Stream, state: Ancestors, given: Given, s: int, now: float) -> tuple[float, float]:
    """Until the next event, or the segment's end; and the log weight that this earns."""
    timeline, steady, true_steady = given.timeline, 0.0, 0.0
    wait = timeline.boundaries[s + 1] - now
    for d in range(given.copies.size):
        steady += given.weights[_MUTATE, d] * given.paces[_MUTATE, d] + given.weights[_MIGRATE, d]
        true_steady += state.below[0, d] * (given.rate + timeline.demes[s, d, LEAVING])
        if given.weights[_COALESCE, d]:
            intensity = exponential(rng) / (given.weights[_COALESCE, d] * given.paces[_COALESCE, d])
            curve = given.copies[d], timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
            wait = min(wait, time_to_reach(intensity, *curve))
    wait = min(wait, exponential(rng) / steady)
    logs = (steady - true_steady) * wait
    for d in range(given.copies.size):
        genes = state.below[0, d]
        if genes > 1:
            excess = (
                given.weights[_COALESCE, d] * given.paces[_COALESCE, d] - genes * (genes - 1) / 2
            )
            curve = given.copies[d], timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
            logs += excess * intensity_over(wait, *curve)
            given.copies[d] = copies_at(timeline, s, d, now + wait - timeline.boundaries[s])
    return wait, logs


@inline
def _rate_of(given: Given, kind: int, d: int) -> float:
    weight = given.weights[kind, d]
    return (
        weight * given.paces[kind, d] / (given.copies[d] if kind == _COALESCE else 1.0)
        if weight
        else 0.0
    )


@inline
def _pick_event(rng: Stream, state: Ancestors, given: Given) -> tuple[int, int, int, float]:
    """Its kind, deme and node, and the total proposed rate."""
    total, kind, d, node = 0.0, -1, 0, 0
    for each in range(3):
        for deme in range(given.copies.size):
            total += _rate_of(given, each, deme)
    point = uniform(rng) * total
    for each in range(3):
        for deme in range(given.copies.size):
            own = _rate_of(given, each, deme)
            if own > 0 and point >= 0:
                kind, d, point = each, deme, point - own
    weights = (state.coalescing, state.mutating, state.migrating)[max(kind, 0)]
    point = uniform(rng) * given.weights[max(kind, 0), d]
    for each in range(state.top[ROOT], len(weights)):
        if state.genes[each, d] and weights[each, d] > 0:
            node, point = each, point - weights[each, d]
            if point < 0:
                break
    return kind, d, node, total


@inline
def _migrate(rng: Stream, state: Ancestors, given: Given, s: int, node: int, d: int) -> float:
    """Returns the true rate over the proposed one."""
    point, chosen = uniform(rng) * state.migrating[node, d] / state.genes[node, d], d
    for source in range(given.copies.size):
        own = _flow(given.timeline, s, d, source) * given.affinities[source] / given.affinities[d]
        if own > 0 and point >= 0:
            chosen, point = source, point - own
    add(state, node, d, -1)
    add(state, node, chosen, 1)
    return float(given.affinities[d] / given.affinities[chosen])


@inline
def _move_to_sources(rng: Stream, state: Ancestors, given: Given, now: float) -> None:
    moves = given.structure.mass_migrations
    for move in range(len(moves)):
        for node in range(len(state.genes) if given.numbers[moves[move, 1]] == now else 0):
            for _ in range(state.genes[node, moves[move, 0]]):
                source = source_of(rng, given.structure, given.numbers, move)
                if source >= 0:
                    add(state, node, moves[move, 0], -1)
                    add(state, node, source, 1)


@inline
def _true_total(state: Ancestors, given: Given, s: int) -> float:
    total = 0.0
    for d in range(given.copies.size):
        genes = state.below[0, d]
        if genes:
            total += genes * (
                (genes - 1) / (2 * given.copies[d])
                + given.rate
                + given.timeline.demes[s, d, LEAVING]
            )
    return total


@routine
def _log_weight(rng: Stream, state: Ancestors, given: Given, ages: Floats) -> float:
    timeline, demes, logs, product, now, s = given.timeline, given.copies.size, 0.0, 1.0, 0.0, 0
    restart(state)
    _move_to_sources(rng, state, given, now)
    for _ in range(MOST_EVENTS):
        if state.below[0, demes] == 1:
            ages[0] = now
            return logs + math.log(product)
        _set_paces(state, given, s, now)
        _weigh_migration(state, given, s)
        end, began = timeline.boundaries[s + 1], now
        if end < math.inf:
            wait, earned = _wait(rng, state, given, s, now)
            logs, now = logs + earned, now + wait
            if wait >= end - began or now >= end:
                now, s = end, s + 1
                _move_to_sources(rng, state, given, now)
                continue
        kind, d, node, total = _pick_event(rng, state, given)
        if kind < 0:
            return -math.inf
        if end == math.inf:
            true_total = _true_total(state, given, s)
            product, now = product * total / true_total, now + exponential(rng) / true_total
        if kind == _COALESCE:
            genes = state.genes[node, d]
            product *= genes * (genes - 1) / (2 * state.coalescing[node, d] * given.paces[kind, d])
            add(state, node, d, -1)
        elif kind == _MUTATE:
            product *= given.rate / (state.mutating[node, d] * given.paces[kind, d])
            ages[lose_mutation(state, node, d)] = now
        else:
            for each in range(demes if end < math.inf else 0):  # as when the rates were set
                given.copies[each] = copies_at(timeline, s, each, began - timeline.boundaries[s])
            _set_affinities(state, given, s, node, d)
            product *= _migrate(rng, state, given, s, node, d)
        if not 1e-50 < product < 1e50:
            logs, product = logs + math.log(product), 1.0
    return STOPPED


@kernel
def log_weights(
    key: Key, first: int, state: Ancestors, given: Given, logs: Floats, ages: Floats
) -> None:
    """`ages` has a row for each history, or one for all to overwrite."""
    rng = new_stream()
    for history in range(logs.size):
        seek(rng, key, first + history, 0)
        logs[history] = _log_weight(rng, state, given, ages[history % len(ages)])
