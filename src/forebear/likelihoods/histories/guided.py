"""The proposals of Stephens and Donnelly (2000) and of De Iorio and Griffiths (2004).

A gene is picked at its prior rate of events. It then coalesces, mutates or migrates in proportion
to the event's rate times π̂, the guessed chance of what the gene was before, given the others. In
demes π̂ solves, with n the other genes and c a pair's rate of coalescence,

    (n_a c_a / 2 + μ + m_a) π̂(j|a) = n_aj c_a / 2 + μ Σ_i π̂(i|a) P_ij + Σ_b m_ab π̂(j|b).

One deme is Stephens and Donnelly's case. For two, the Fourier transform makes this a 2 × 2 system
whose two eigenvalues give two spreads. For more, under KAM, it is one matrix inverse, kept up to
date as genes come and go. Each step returns its importance weight.

Throughout, `s` is the timeline's segment, `a` is the picked gene's deme, and `b` is another.
Shapes: `state.counts` is (deme, allele), and `state.inverse` is (deme, deme).
"""

import math
from typing import NamedTuple

from forebear.likelihoods.histories.ancestors import Ancestors, put, take
from forebear.likelihoods.histories.guide import (
    TINY,
    add_to_guide,
    clear_guide,
    pick_parent,
    spread_at,
    sum_around,
)
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.spread import spread
from forebear.models.ancestry.genealogies.timeline import COPIES, LEAVING, Timeline
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, below, uniform

COALESCE, MUTATE = -1, -2  # any other event is a migration, and is the number of its source deme
_LEAST_FLOW = 1e-6  # as a share of (c_a + c_b) / 2; it keeps the eigenvalues apart
_ROUNDING = 1e-12  # the least that a ratio may be, where rounding could make it 0


class _Term(NamedTuple):
    """One eigenvalue's term of π̂. A further gene in a gives each gene in b weight `a_from_b`."""

    eigenvalue: float
    a_from_a: float
    a_from_b: float
    b_from_a: float
    b_from_b: float


@inline
def migration_rate(timeline: Timeline, s: int, deme: int, source: int) -> float:
    """Returns the rate per generation at which a lineage in `deme` goes back to `source`."""
    before = timeline.sources[s, deme, source - 1] if source else 0.0
    return timeline.sources[s, deme, source] - before


@inline
def gene_rate(state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int, a: int) -> float:
    """Returns the prior's rate of events for one of a deme's n genes: (n − 1) c / 2 + μ + m."""
    others = state.sizes[a] - 1
    return others * state.pair_rates[a] / 2 + mutation.rate + timeline.demes[s, a, LEAVING]


@inline
def _pick_deme(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int
) -> int:
    """Draws the deme of the next event, by the prior's rates."""
    if state.sizes.size == 1:
        return 0
    total, chosen = 0.0, 0
    for deme in range(state.sizes.size):
        total += state.sizes[deme] * gene_rate(state, mutation, timeline, s, deme)
    point = uniform(rng) * total
    for deme in range(state.sizes.size):
        if state.sizes[deme] and point >= 0:
            chosen = deme
            point -= state.sizes[deme] * gene_rate(state, mutation, timeline, s, deme)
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
    """Draws what happens to a gene, in proportion to each event's score.

    `coalescing` and `mutating` are two of the scores. That of a migration is its rate times the
    source's `state.migrant_guide`.

    Returns:
        COALESCE, MUTATE or the source deme; and the total of the scores.
    """
    total = coalescing + mutating
    if timeline.migrating[s]:
        for source in range(state.sizes.size):
            total += migration_rate(timeline, s, deme, source) * state.migrant_guide[source]
    point = uniform(rng) * total - coalescing
    event = COALESCE if point < 0 else MUTATE
    point -= mutating
    if point >= 0:
        for source in range(state.sizes.size):
            score = migration_rate(timeline, s, deme, source) * state.migrant_guide[source]
            if score > 0 and point >= 0:
                event, point = source, point - score
    return event, total


@inline
def _partner(state: Ancestors, timeline: Timeline, s: int, deme: int) -> int:
    """Returns the other deme that holds most lineages, or the deme itself if it is alone."""
    partner, most = deme, -1
    for other in range(state.sizes.size):
        if other != deme and timeline.demes[s, other, COPIES] > 0 and state.sizes[other] > most:
            partner, most = other, state.sizes[other]
    return partner


@inline
def _slow_and_fast(
    state: Ancestors, timeline: Timeline, s: int, a: int, b: int, time_left: float
) -> tuple[_Term, _Term]:
    """Returns the two terms of π̂ in demes a and b. If those are one deme, only the first counts.

    With k = c / 2, the module's equation is (A + μ (1 − P)) π̂ = (n_aj k_a, n_bj k_b), where

        A = | n_a k_a + m_ab    −m_ab          |
            | −m_ba             n_b k_b + m_ba |

        Δ = √((A_aa − A_bb)² + 4 m_ab m_ba),  λ_fast = (A_aa + A_bb + Δ) / 2,  λ_slow = |A| / λ_fast

    The projections on its eigenvectors are E_slow = (λ_fast I − A) / Δ and E_fast = I − E_slow.
    Each eigenvalue λ gives a spread with μ / λ mutations on average. In it, a further gene in deme
    d gives each gene in deme e the weight E_de k_e / λ.
    """
    k_a, k_b = state.pair_rates[a] / 2, state.pair_rates[b] / 2
    copying_a, copying_b = state.sizes[a] * k_a, state.sizes[b] * k_b
    if a == b:
        eigenvalue = max(copying_a, TINY)
        only = _Term(eigenvalue, k_a / eigenvalue, 0.0, 0.0, 0.0)
        return only, only
    # Demes that are about to merge are guided as if they exchanged genes.
    merging = 1 / time_left + _LEAST_FLOW * (k_a + k_b)
    m_ab = migration_rate(timeline, s, a, b) + merging
    m_ba = migration_rate(timeline, s, b, a) + merging
    diagonal_a, diagonal_b = copying_a + m_ab, copying_b + m_ba
    gap = math.sqrt((diagonal_a - diagonal_b) ** 2 + 4 * m_ab * m_ba)
    fast = (diagonal_a + diagonal_b + gap) / 2
    slow = max((copying_a * diagonal_b + m_ab * copying_b) / fast, _ROUNDING * fast)
    stay_a, stay_b = fast - diagonal_a, fast - diagonal_b  # the diagonal of Δ E_slow
    u, v = 1 / (gap * slow), 1 / (gap * fast)
    return (
        _Term(slow, stay_a * k_a * u, m_ab * k_b * u, m_ba * k_a * u, stay_b * k_b * u),
        _Term(fast, stay_b * k_a * v, -m_ab * k_b * v, -m_ba * k_a * v, stay_a * k_b * v),
    )


@routine
def step_by_spreads(
    rng: Stream,
    state: Ancestors,
    mutation: MutationLaw,
    timeline: Timeline,
    s: int,
    time_left: float,
) -> float:
    """Draws one event and applies it, with π̂ from spreads. Returns its importance weight.

    π̂ is solved for the gene's deme and the fullest other one. Any further deme is taken to be like
    the gene's own. With R the gene's prior rate of events and T the total of the scores, the weight
    is T / R over π̂ of what the gene was before; a coalescence has no such divisor.

    Args:
        time_left: Generations until the segment ends, which may be infinite.
    """
    a = _pick_deme(rng, state, mutation, timeline, s)
    rate = gene_rate(state, mutation, timeline, s, a)
    allele = take(state, a, below(rng, state.sizes[a]))
    b = _partner(state, timeline, s, a)
    in_a, in_b = state.counts[a], state.counts[b]
    slow, fast = _slow_and_fast(state, timeline, s, a, b, time_left)
    terms = 1 if a == b else 2
    wide = narrow = spread(mutation.alleles, mutation.p, mutation.rate / slow.eigenvalue)
    if a != b:
        narrow = spread(mutation.alleles, mutation.p, mutation.rate / fast.eigenvalue)
    near_a = sum_around(in_a, state, allele, wide.ratio, narrow.ratio)
    near_b = near_a if a == b else sum_around(in_b, state, allele, wide.ratio, narrow.ratio)
    here = there = mutated = 0.0  # π̂(j | a), π̂(j | b) and Σ_i π̂(i | a) P_ij
    for which in range(terms):
        shape, term = (wide, narrow)[which], (slow, fast)[which]
        from_a, next_a = spread_at(shape, in_a[allele], near_a[which])
        from_b, next_b = spread_at(shape, in_b[allele], near_b[which])
        here = here + term.a_from_a * from_a + term.a_from_b * from_b
        there = there + term.b_from_a * from_a + term.b_from_b * from_b
        mutated += term.a_from_a * next_a + term.a_from_b * next_b
    for source in range(state.sizes.size):
        state.migrant_guide[source] = max(there if source == b else here, TINY)
    mutated = max(mutated, TINY)
    coalescing = in_a[allele] * (state.pair_rates[a] / 2)
    event, total = pick_event(rng, state, timeline, s, a, coalescing, mutation.rate * mutated)
    if event == COALESCE:
        return total / rate
    if event != MUTATE:
        put(state, event, allele)
        return total / (rate * state.migrant_guide[event])
    first, last = clear_guide(state, mutation, allele, wide.ratio)
    for which in range(terms):
        shape, term = (wide, narrow)[which], (slow, fast)[which]
        add_to_guide(state, in_a, shape, term.a_from_a, first, last)
        if a != b:
            add_to_guide(state, in_b, shape, term.a_from_b, first, last)
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, a, parent)
    return total / (rate * mutated) * factor


@inline
def _redraw_rate(mutation: MutationLaw) -> float:
    """Returns ν = μ K / (K − 1). KAM is the same as redrawing from all K alleles at that rate."""
    return mutation.rate * mutation.alleles / (mutation.alleles - 1)


@routine
def set_inverse(state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int) -> None:
    """Sets `state.inverse` to M⁻¹, where M_aa = n_a c_a / 2 + ν + m_a and M_ab = −m_ab.

    This is Gauss-Jordan elimination in place. The diagonal dominates, so no pivoting is needed.
    """
    matrix, count = state.inverse, state.sizes.size
    for a in range(count):
        for b in range(count):
            matrix[a, b] = -migration_rate(timeline, s, a, b)
        copying = state.sizes[a] * state.pair_rates[a] / 2
        matrix[a, a] = copying + _redraw_rate(mutation) + timeline.demes[s, a, LEAVING]
    for k in range(count):
        pivot = 1 / matrix[k, k]
        matrix[k, k] = 1.0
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
    """Updates M⁻¹ for `genes` more in deme d, by Sherman and Morrison's formula.

    M_dd rises by δ = genes × c_d / 2, so M⁻¹_ab falls by δ M⁻¹_ad M⁻¹_db / (1 + δ M⁻¹_dd).
    """
    matrix, row = state.inverse, state.by_deme[0]
    change = genes * state.pair_rates[deme] / 2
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
    """Draws one event and applies it, under KAM in any number of demes. Returns its weight.

    Under KAM the module's equation is linear in the demes alone, so with M as in `set_inverse`,

        π̂(j | a) = Σ_b M⁻¹_ab (n_bj c_b / 2 + ν / K).

    The bracket is deme b's *supply* of the allele. `state.inverse` must be up to date, and is kept
    so. The weight is as in `step_by_spreads`.
    """
    a = _pick_deme(rng, state, mutation, timeline, s)
    rate = gene_rate(state, mutation, timeline, s, a)
    allele = take(state, a, below(rng, state.sizes[a]))
    _update_inverse(state, a, -1)
    supply = state.by_deme[1]
    redrawn = _redraw_rate(mutation) / mutation.alleles
    for b in range(supply.size):
        supply[b] = state.counts[b, allele] * state.pair_rates[b] / 2 + redrawn
    for b in range(supply.size):
        chance = 0.0
        if b == a or migration_rate(timeline, s, a, b) > 0:
            for source in range(supply.size):
                chance += state.inverse[b, source] * supply[source]
        state.migrant_guide[b] = max(chance, TINY)
    mutated = max(1 - state.migrant_guide[a], _ROUNDING) / (mutation.alleles - 1)
    coalescing = state.counts[a, allele] * state.pair_rates[a] / 2
    event, total = pick_event(rng, state, timeline, s, a, coalescing, mutation.rate * mutated)
    if event == COALESCE:
        return total / rate
    if event != MUTATE:
        put(state, event, allele)
        _update_inverse(state, event, 1)
        return total / (rate * state.migrant_guide[event])
    first, last = clear_guide(state, mutation, allele, 1.0)
    for b in range(supply.size):
        for i in range(mutation.alleles):
            supplied = state.counts[b, i] * state.pair_rates[b] / 2 + redrawn
            state.guide[i] += state.inverse[a, b] * supplied
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, a, parent)
    _update_inverse(state, a, 1)
    return total / (rate * mutated) * factor
