"""Importance sampling over the histories of a gene tree (Griffiths and Tavaré 1994; Bahlo and
Griffiths 2000).

A history is drawn back from the sample at proposed rates. Its weight is the product of each event's
true rate over its proposed one, and of exp(∫ the proposed total − the true total). Once nothing
more changes with time, the waits are integrated out. The mean weight is the probability of the
genes in their given order; with no known root, summed over all roots.

Mutations are proposed at the pace that the sizes ahead allow, so that after growth they go first.
A gene is drawn to the deme where its nearest relatives are.

Throughout, `s` is the timeline's segment, `d` is a deme, and times are in generations.
Shapes: `logs` is (history,). `ages` is (history, the root and each mutation).
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.likelihoods.countable import MOST_EVENTS
from forebear.likelihoods.histories.guided import migration_rate
from forebear.likelihoods.histories.sampler import STOPPED, ModelPoint
from forebear.methods.likelihood.infinite_sites.ancestors import (
    COALESCE,
    MIGRATE,
    MUTATE,
    ROOT,
    TreeAncestors,
    add,
    lose_mutation,
    restart,
    set_weights,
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

_MOST_BOOST = 3.0  # of the few genes that can act, where others may be waiting for another deme


class ProposedRates(NamedTuple):
    """The model's rates, and scratch for the proposed ones: each is a weight times a pace."""

    mutation: float  # for the whole locus, per gene copy and generation
    structure: Structure
    numbers: Floats
    timeline: Timeline
    weights: Floats  # (kind of event, deme)
    paces: Floats  # what turns those into rates; for coalescence, into rates × copies
    copies: Floats  # by deme: its size now
    affinities: Floats  # by deme: see `_set_affinities`


def new_rates(point: ModelPoint) -> ProposedRates:
    """Returns the rates of a model, with empty scratch."""
    demes = point.timeline.demes.shape[1]
    scratch = np.zeros((3, demes)), np.zeros((3, demes)), np.zeros(demes), np.zeros(demes)
    return ProposedRates(
        point.mutation.rate, point.structure, point.numbers, point.timeline, *scratch
    )


@inline
def _size_ahead(timeline: Timeline, s: int, d: int, now: float, others: int) -> float:
    """Returns the constant size that is like the deme's sizes ahead, for a gene among others.

    It takes as long as they do to reach an intensity of 2 / others. A deme is taken to go on
    beyond its origin, at the size that it has at the recent end of its oldest segment.
    """
    intensity = 2 / others
    time = now
    while timeline.demes[s, d, COPIES] > 0:
        copies = copies_at(timeline, s, d, time - timeline.boundaries[s])
        change, linear = timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
        wait = time_to_reach(intensity, copies, change, linear)
        end = timeline.boundaries[s + 1]
        if time + wait <= end:
            return (time + wait - now) * others / 2
        intensity -= intensity_over(end - time, copies, change, linear)
        time = end
        s += 1
    return (time - now + intensity * copies_at(timeline, s - 1, d, 0.0)) * others / 2


@inline
def _set_paces(state: TreeAncestors, rates: ProposedRates, s: int, now: float) -> None:
    """Sets the weights of coalescence and mutation, and the paces that make them rates.

    A gene among n others, in N gene copies, has events at rate μ + n / (2N). The few genes that
    can act are boosted, so that their weights sum to the number of lineages. A gene that is alone
    in its deme must first leave it, and then meet another anywhere.
    """
    timeline, demes = rates.timeline, rates.copies.size
    all_copies = 0.0
    for d in range(demes):
        rates.copies[d] = copies_at(timeline, s, d, now - timeline.boundaries[s])
        all_copies += rates.copies[d]
    lineages, end = state.below[0, demes], timeline.boundaries[s + 1]
    if demes == 1 and end < math.inf:
        all_copies = _size_ahead(timeline, s, 0, now, lineages - 1)
    boost = lineages / set_weights(state, 2 * rates.mutation * all_copies, rates.weights)
    boost = min(boost, _MOST_BOOST) if demes > 1 else boost
    for d in range(demes):
        others = state.below[0, d] - 1
        meeting = 0.0  # the rate at which a gene there meets another
        if others > 0:
            copies = all_copies if demes == 1 else rates.copies[d]
            if demes > 1 and end < math.inf:
                copies = _size_ahead(timeline, s, d, now, others)
            meeting = others / (2 * copies)
            rates.paces[COALESCE, d] = boost * (others / 2 + rates.mutation * copies)
        elif others == 0:
            until_it_leaves = min(1 / timeline.demes[s, d, LEAVING], end - now)
            meeting = 1 / (until_it_leaves + 2 * all_copies / (lineages - 1))
        rates.paces[MUTATE, d] = boost * (rates.mutation + meeting)
        rates.paces[MIGRATE, d] = 1.0


@inline
def _set_affinities(
    state: TreeAncestors, rates: ProposedRates, s: int, node: int, home: int
) -> None:
    """Sets, for each deme, how like its genes are to a gene of this node in `home`.

    That is the share of them that are the gene's nearest kin. It is drawn towards their share in
    all demes, the more so as migration and the gene's own mutations outpace coalescence.
    """
    demes = rates.copies.size
    is_alone = state.below[node, demes] == 1
    clade = state.parents[node] if is_alone else node
    kin = state.genes[node] if state.genes[node, demes] > 1 else state.below[clade]
    overall = (kin[demes] - 1) / (state.below[0, demes] - 1)
    for d in range(demes):
        drift = 1 / rates.copies[d] if rates.copies[d] > 0 else 0.0
        mixing = rates.timeline.demes[s, d, LEAVING] + rates.timeline.demes[s, home, LEAVING]
        if is_alone:
            mixing += 2 * rates.mutation * state.remaining[node]
        itself = 1 if d == home else 0
        near, anyone = (kin[d] - itself) * drift, (state.below[0, d] - itself) * drift
        rates.affinities[d] = (near + mixing * overall) / (anyone + mixing)


@inline
def _weigh_migration(state: TreeAncestors, rates: ProposedRates, s: int) -> None:
    """Sets the proposed rates of migration: m_ab × the affinity of b / the affinity of a."""
    for d in range(rates.copies.size):
        rates.weights[MIGRATE, d] = 0.0
        if not rates.timeline.demes[s, d, LEAVING] > 0:
            continue
        for node in range(len(state.genes)):
            total = 0.0
            if state.genes[node, d]:
                _set_affinities(state, rates, s, node, d)
                for source in range(rates.copies.size):
                    total += migration_rate(rates.timeline, s, d, source) * rates.affinities[source]
                total *= state.genes[node, d] / rates.affinities[d]
            state.migrating[node, d] = total
            rates.weights[MIGRATE, d] += total


@inline
def _wait(
    rng: Stream, state: TreeAncestors, rates: ProposedRates, s: int, now: float
) -> tuple[float, float]:
    """Draws the wait until the next event or the segment's end. Returns it, and its log weight."""
    timeline = rates.timeline
    steady = true_steady = 0.0  # the rates of mutation and migration, proposed and true
    wait = timeline.boundaries[s + 1] - now
    for d in range(rates.copies.size):
        steady += rates.weights[MUTATE, d] * rates.paces[MUTATE, d] + rates.weights[MIGRATE, d]
        true_steady += state.below[0, d] * (rates.mutation + timeline.demes[s, d, LEAVING])
        if rates.weights[COALESCE, d]:
            intensity = exponential(rng) / (rates.weights[COALESCE, d] * rates.paces[COALESCE, d])
            curve = rates.copies[d], timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
            wait = min(wait, time_to_reach(intensity, *curve))
    wait = min(wait, exponential(rng) / steady)
    logs = (steady - true_steady) * wait
    for d in range(rates.copies.size):
        genes = state.below[0, d]
        if genes > 1:
            proposed_pairs = rates.weights[COALESCE, d] * rates.paces[COALESCE, d]
            excess = proposed_pairs - genes * (genes - 1) / 2
            curve = rates.copies[d], timeline.demes[s, d, CHANGE], timeline.demes[s, d, LINEAR]
            logs += excess * intensity_over(wait, *curve)
            rates.copies[d] = copies_at(timeline, s, d, now + wait - timeline.boundaries[s])
    return wait, logs


@inline
def _rate_of(rates: ProposedRates, kind: int, d: int) -> float:
    """Returns the proposed rate of one kind of event in a deme, per generation."""
    weight = rates.weights[kind, d]
    copies = rates.copies[d] if kind == COALESCE else 1.0
    return weight * rates.paces[kind, d] / copies if weight else 0.0


@inline
def _pick_event(
    rng: Stream, state: TreeAncestors, rates: ProposedRates
) -> tuple[int, int, int, float]:
    """Draws an event. Returns its kind (−1 if none can be), deme and node, and the total rate."""
    total = 0.0
    kind, d, node = -1, 0, 0
    for each in range(3):
        for deme in range(rates.copies.size):
            total += _rate_of(rates, each, deme)
    point = uniform(rng) * total
    for each in range(3):
        for deme in range(rates.copies.size):
            own = _rate_of(rates, each, deme)
            if own > 0 and point >= 0:
                kind, d, point = each, deme, point - own
    weights = (state.coalescing, state.mutating, state.migrating)[max(kind, 0)]
    point = uniform(rng) * rates.weights[max(kind, 0), d]
    for each in range(state.top[ROOT], len(weights)):
        if state.genes[each, d] and weights[each, d] > 0:
            node, point = each, point - weights[each, d]
            if point < 0:
                break
    return kind, d, node, total


@inline
def _migrate(
    rng: Stream, state: TreeAncestors, rates: ProposedRates, s: int, node: int, d: int
) -> float:
    """Moves one of a node's genes to a source deme. Returns the true rate over the proposed."""
    point = uniform(rng) * state.migrating[node, d] / state.genes[node, d]
    chosen = d
    for source in range(rates.copies.size):
        true_rate = migration_rate(rates.timeline, s, d, source)
        own = true_rate * rates.affinities[source] / rates.affinities[d]
        if own > 0 and point >= 0:
            chosen, point = source, point - own
    add(state, node, d, -1)
    add(state, node, chosen, 1)
    return float(rates.affinities[d] / rates.affinities[chosen])


@inline
def _move_to_sources(rng: Stream, state: TreeAncestors, rates: ProposedRates, now: float) -> None:
    """Moves lineages back through any split or pulse at this time, by its prior chances."""
    moves = rates.structure.mass_migrations
    for move in range(len(moves)):
        deme, time = moves[move, 0], rates.numbers[moves[move, 1]]
        if time == now:
            for node in range(len(state.genes)):
                for _ in range(state.genes[node, deme]):
                    source = source_of(rng, rates.structure, rates.numbers, move)
                    if source >= 0:
                        add(state, node, deme, -1)
                        add(state, node, source, 1)


@inline
def _true_total(state: TreeAncestors, rates: ProposedRates, s: int) -> float:
    """Returns the model's total rate of events: Σ n ((n − 1) / (2N) + μ + m) over the demes."""
    total = 0.0
    for d in range(rates.copies.size):
        genes = state.below[0, d]
        if genes:
            meeting = (genes - 1) / (2 * rates.copies[d])
            total += genes * (meeting + rates.mutation + rates.timeline.demes[s, d, LEAVING])
    return total


@routine
def _log_weight(rng: Stream, state: TreeAncestors, rates: ProposedRates, ages: Floats) -> float:
    """Draws one history, fills in its `ages`, and returns its log weight or STOPPED."""
    timeline, demes = rates.timeline, rates.copies.size
    logs, product = 0.0, 1.0  # the weight is exp(logs) × product, which saves logarithms
    now, s = 0.0, 0
    restart(state)
    _move_to_sources(rng, state, rates, now)
    for _ in range(MOST_EVENTS):
        if state.below[0, demes] == 1:
            ages[0] = now
            return logs + math.log(product)
        _set_paces(state, rates, s, now)
        _weigh_migration(state, rates, s)
        end, began = timeline.boundaries[s + 1], now
        if end < math.inf:
            wait, earned = _wait(rng, state, rates, s, now)
            logs += earned
            now += wait
            if wait >= end - began or now >= end:
                now, s = end, s + 1
                _move_to_sources(rng, state, rates, now)
                continue
        kind, d, node, total = _pick_event(rng, state, rates)
        if kind < 0:
            return -math.inf
        if end == math.inf:
            true_total = _true_total(state, rates, s)
            product = product * total / true_total
            now += exponential(rng) / true_total
        if kind == COALESCE:
            genes = state.genes[node, d]
            product *= genes * (genes - 1) / (2 * state.coalescing[node, d] * rates.paces[kind, d])
            add(state, node, d, -1)
        elif kind == MUTATE:
            product *= rates.mutation / (state.mutating[node, d] * rates.paces[kind, d])
            ages[lose_mutation(state, node, d)] = now
        else:
            if end < math.inf:  # the sizes must be as they were when the rates were set
                elapsed = began - timeline.boundaries[s]
                for each in range(demes):
                    rates.copies[each] = copies_at(timeline, s, each, elapsed)
            _set_affinities(state, rates, s, node, d)
            product *= _migrate(rng, state, rates, s, node, d)
        if not 1e-50 < product < 1e50:  # long before it could overflow
            logs, product = logs + math.log(product), 1.0
    return STOPPED


@kernel
def log_weights(
    key: Key, first: int, state: TreeAncestors, rates: ProposedRates, logs: Floats, ages: Floats
) -> None:
    """Fills `logs` and `ages` for the histories from number `first` on, each with its stream."""
    rng = new_stream()
    for history in range(logs.size):
        seek(rng, key, first + history, 0)
        logs[history] = _log_weight(rng, state, rates, ages[history])
