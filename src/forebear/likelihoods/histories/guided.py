"""The proposals of Stephens and Donnelly (2000) and of De Iorio and Griffiths (2004).

A gene is picked at its prior rate of events. It then coalesces, mutates or migrates in proportion
to the event's rate times π̂, the guessed chance of what the gene was before, given the others. In
demes π̂ solves, with n the other genes and c a pair's rate of coalescence,

    (n_a c_a / 2 + μ + m_a) π̂(j|a) = n_aj c_a / 2 + μ Σ_i π̂(i|a) P_ij + Σ_b m_ab π̂(j|b).

One deme is Stephens and Donnelly's case. For two, the Fourier transform makes this a 2 × 2 system
whose two eigenvalues give two spreads. For more, under KAM, it is one matrix inverse, kept up to
date as genes come and go. Each step returns its importance weight.

Shapes: `state.counts` is (deme, allele), and `state.inverse` is (deme, deme).
"""

import math

from forebear.likelihoods.histories.ancestors import Ancestors, put, take
from forebear.likelihoods.histories.guide import (
    TINY,
    add_to_guide,
    around,
    chances,
    clear_guide,
    pick_parent,
)
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.spread import spread
from forebear.models.ancestry.genealogies.timeline import COPIES, LEAVING, Timeline
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, below, uniform

COALESCE, MUTATE = -1, -2


@inline
def migration(timeline: Timeline, s: int, deme: int, source: int) -> float:
    return timeline.sources[s, deme, source] - (
        timeline.sources[s, deme, source - 1] if source else 0.0
    )


@inline
def _gene_rate(
    state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int, deme: int
) -> float:
    others = state.sizes[deme] - 1
    return others * state.pair_rates[deme] / 2 + mutation.rate + timeline.demes[s, deme, LEAVING]


@inline
def _pick_deme(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int
) -> int:
    if state.sizes.size == 1:
        return 0
    total, chosen = 0.0, 0
    for deme in range(state.sizes.size):
        total += state.sizes[deme] * _gene_rate(state, mutation, timeline, s, deme)
    point = uniform(rng) * total
    for deme in range(state.sizes.size):
        if state.sizes[deme] and point >= 0:
            chosen = deme
            point -= state.sizes[deme] * _gene_rate(state, mutation, timeline, s, deme)
    return chosen


@inline
def pick_event(
    rng: Stream,
    state: Ancestors,
    timeline: Timeline,
    s: int,
    deme: int,
    coalescing: float,
    mutating: float,
) -> tuple[int, float]:
    """COALESCE, MUTATE or a source deme, scored with `state.onward`; and the scores' total."""
    total = coalescing + mutating
    for source in range(state.sizes.size if timeline.migrating[s] else 0):
        total += migration(timeline, s, deme, source) * state.onward[source]
    point = uniform(rng) * total - coalescing
    event = COALESCE if point < 0 else MUTATE
    point -= mutating
    for source in range(state.sizes.size if point >= 0 else 0):
        score = migration(timeline, s, deme, source) * state.onward[source]
        if score > 0 and point >= 0:
            event, point = source, point - score
    return event, total


@inline
def _partner(state: Ancestors, timeline: Timeline, s: int, deme: int) -> int:
    """The other deme that holds most lineages, or the deme itself if it is alone."""
    partner, most = deme, -1
    for other in range(state.sizes.size):
        if other != deme and timeline.demes[s, other, COPIES] > 0 and state.sizes[other] > most:
            partner, most = other, state.sizes[other]
    return partner


@routine
def step_by_spreads(
    rng: Stream,
    state: Ancestors,
    mutation: MutationLaw,
    timeline: Timeline,
    s: int,
    time_left: float,
) -> float:
    a = _pick_deme(rng, state, mutation, timeline, s)
    rate = _gene_rate(state, mutation, timeline, s, a)
    allele, b = take(state, a, below(rng, state.sizes[a])), _partner(state, timeline, s, a)
    own, theirs, pull_a, pull_b = (
        state.counts[a],
        state.counts[b],
        state.pair_rates[a] / 2,
        state.pair_rates[b] / 2,
    )
    if a == b:
        slow = fast = max(state.sizes[a] * pull_a, TINY)
        weights = ((pull_a / slow, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0))
    else:
        # Demes that are about to merge are guided as if they exchanged genes.
        merging = 1 / time_left + 1e-6 * (pull_a + pull_b)
        m_ab, m_ba = migration(timeline, s, a, b) + merging, migration(timeline, s, b, a) + merging
        held_a, held_b = state.sizes[a] * pull_a, state.sizes[b] * pull_b
        out_a, out_b = held_a + m_ab, held_b + m_ba
        gap = math.sqrt((out_a - out_b) ** 2 + 4 * m_ab * m_ba)
        fast = (out_a + out_b + gap) / 2
        slow = max((held_a * out_b + m_ab * held_b) / fast, 1e-12 * fast)
        u, v = 1 / (gap * slow), 1 / (gap * fast)
        weights = (  # for each eigenvalue: a from a, a from b, b from a, b from b
            (
                (fast - out_a) * pull_a * u,
                m_ab * pull_b * u,
                m_ba * pull_a * u,
                (fast - out_b) * pull_b * u,
            ),
            (
                (fast - out_b) * pull_a * v,
                -m_ab * pull_b * v,
                -m_ba * pull_a * v,
                (fast - out_a) * pull_b * v,
            ),
        )
    wide = spread(mutation.alleles, mutation.p, mutation.rate / slow)
    narrow = wide if a == b else spread(mutation.alleles, mutation.p, mutation.rate / fast)
    near_a = around(own, state, allele, wide.ratio, narrow.ratio)
    near_b = near_a if a == b else around(theirs, state, allele, wide.ratio, narrow.ratio)
    here = there = mutated = 0.0
    for k in range(1 if a == b else 2):
        shape, weight = (wide, narrow)[k], weights[k]
        from_a, next_a = chances(shape, own[allele], near_a[k])
        from_b, next_b = chances(shape, theirs[allele], near_b[k])
        here, there = (
            here + weight[0] * from_a + weight[1] * from_b,
            there + weight[2] * from_a + weight[3] * from_b,
        )
        mutated += weight[0] * next_a + weight[1] * next_b
    for source in range(state.sizes.size):
        state.onward[source] = max(there if source == b else here, TINY)
    mutated = max(mutated, TINY)
    event, total = pick_event(
        rng, state, timeline, s, a, own[allele] * pull_a, mutation.rate * mutated
    )
    if event == COALESCE:
        return total / rate
    if event != MUTATE:
        put(state, event, allele)
        return total / (rate * state.onward[event])
    first, last = clear_guide(state, mutation, allele, wide.ratio)
    for k in range(1 if a == b else 2):
        add_to_guide(state, own, (wide, narrow)[k], weights[k][0], first, last)
        if a != b:
            add_to_guide(state, theirs, (wide, narrow)[k], weights[k][1], first, last)
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, a, parent)
    return total / (rate * mutated) * factor


@inline
def _redraw_rate(mutation: MutationLaw) -> float:
    """KAM is the same as redrawing from all K alleles at this higher rate."""
    return mutation.rate * mutation.alleles / (mutation.alleles - 1)


@routine
def invert(state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int) -> None:
    """Gauss-Jordan in place. The diagonal dominates, so no pivoting is needed."""
    matrix, count = state.inverse, state.sizes.size
    for a in range(count):
        for b in range(count):
            matrix[a, b] = -migration(timeline, s, a, b)
        held = state.sizes[a] * state.pair_rates[a] / 2
        matrix[a, a] = held + _redraw_rate(mutation) + timeline.demes[s, a, LEAVING]
    for k in range(count):
        pivot, matrix[k, k] = 1 / matrix[k, k], 1.0
        for b in range(count):
            matrix[k, b] *= pivot
        for a in range(count):
            factor = matrix[a, k]
            if a != k and factor != 0:
                matrix[a, k] = 0.0
                for b in range(count):
                    matrix[a, b] -= factor * matrix[k, b]


@inline
def _update_inverse(state: Ancestors, deme: int, genes: int) -> None:
    """Sherman and Morrison's formula, for a gene added to a deme or removed."""
    matrix, row, change = state.inverse, state.spare[0], genes * state.pair_rates[deme] / 2
    scale = change / (1 + change * matrix[deme, deme])
    for b in range(row.size):
        row[b] = matrix[deme, b] * scale
    for a in range(row.size):
        factor, line = matrix[a, deme], matrix[a]
        for b in range(row.size):
            line[b] -= factor * row[b]


@routine
def step_by_matrix(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int
) -> float:
    a = _pick_deme(rng, state, mutation, timeline, s)
    rate = _gene_rate(state, mutation, timeline, s, a)
    allele = take(state, a, below(rng, state.sizes[a]))
    _update_inverse(state, a, -1)
    supply, base = state.spare[1], _redraw_rate(mutation) / mutation.alleles
    for b in range(supply.size):
        supply[b] = state.counts[b, allele] * state.pair_rates[b] / 2 + base
    for b in range(supply.size):
        chance = 0.0
        if b == a or migration(timeline, s, a, b) > 0:
            for source in range(supply.size):
                chance += state.inverse[b, source] * supply[source]
        state.onward[b] = max(chance, TINY)
    mutated = max(1 - state.onward[a], 1e-12) / (mutation.alleles - 1)
    coalescing = state.counts[a, allele] * state.pair_rates[a] / 2
    event, total = pick_event(rng, state, timeline, s, a, coalescing, mutation.rate * mutated)
    if event == COALESCE:
        return total / rate
    if event != MUTATE:
        put(state, event, allele)
        _update_inverse(state, event, 1)
        return total / (rate * state.onward[event])
    first, last = clear_guide(state, mutation, allele, 1.0)
    for b in range(supply.size):
        for i in range(mutation.alleles):
            state.guide[i] += state.inverse[a, b] * (
                state.counts[b, i] * state.pair_rates[b] / 2 + base
            )
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, a, parent)
    _update_inverse(state, a, 1)
    return total / (rate * mutated) * factor
