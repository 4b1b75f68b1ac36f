"""The proposal of Griffiths and Tavaré (1994), and its form for demes by Nath and Griffiths (1996).

The probability of a sample's allele counts is a weighted sum of the probabilities of the counts
one event earlier (`methods/likelihood/baselines/solver.py` writes the recursion out). Each earlier
state is proposed in proportion to its coefficient in that sum, and the weight is the product of the
coefficients' totals. That needs no guess at the answer, and is far less efficient for it: a history
wanders through many mutations that bring no two alleles closer.

Shapes: `state.counts` is (deme, allele). A step changes it in place and returns its weight.
"""

from forebear.likelihoods.histories import guided
from forebear.likelihoods.histories.ancestors import HIGH, LOW, Ancestors, put, take_allele
from forebear.likelihoods.histories.guide import clear_guide, pick_parent, sum_around
from forebear.likelihoods.mutation import MutationLaw
from forebear.models.ancestry.genealogies.timeline import Timeline
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform


@inline
def _coefficients(
    state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int, deme: int, allele: int
) -> tuple[float, float, float]:
    """Returns the coefficients of a coalescence, a mutation and a migration of allele j in deme a.

    They are n_a (n_aj − 1) c_a / 2, μ Σ_i (n_ai + 1) P_ij, and Σ_b m_ab n_a (n_bj + 1) / (n_b + 1).
    The factors of m_ab are left in `state.migrant_guide`.
    """
    counts, genes = state.counts[deme], state.sizes[deme]
    if mutation.alleles:
        nearby = (genes - counts[allele]) / (mutation.alleles - 1)
    else:
        p = max(mutation.p, 1e-100)  # single steps are the limit as p goes to 0
        nearby = sum_around(counts, state, allele, p, p)[0] * (1 - p) / (2 * p)
    migrating = 0.0
    for source in range(state.sizes.size):
        like_it = state.counts[source, allele] + 1
        state.migrant_guide[source] = genes * like_it / (state.sizes[source] + 1)
        migrating += guided.migration_rate(timeline, s, deme, source) * state.migrant_guide[source]
    coalescing = genes * (counts[allele] - 1) * state.pair_rates[deme] / 2
    return coalescing, mutation.rate * (1 + nearby), migrating


@routine
def step_by_recursion(
    rng: Stream, state: Ancestors, mutation: MutationLaw, timeline: Timeline, s: int
) -> float:
    """Draws one event by its coefficient in segment `s`, applies it, and returns its weight."""
    rate = total = 0.0
    deme = allele = 0
    for d in range(state.sizes.size):
        rate += state.sizes[d] * guided.gene_rate(state, mutation, timeline, s, d)
        for j in range(state.extent[LOW], state.extent[HIGH] + 1):
            if state.counts[d, j]:
                coalescing, mutating, migrating = _coefficients(state, mutation, timeline, s, d, j)
                total += coalescing + mutating + migrating
                if uniform(rng) * total <= coalescing + mutating + migrating:  # a running choice
                    deme, allele = d, j
    coalescing, mutating, _ = _coefficients(state, mutation, timeline, s, deme, allele)
    event, _ = guided.pick_event(rng, state, timeline, s, deme, coalescing, mutating)
    weight = total / rate * state.counts[deme, allele]
    genes = state.sizes[deme]
    take_allele(state, deme, allele)
    if event == guided.COALESCE:
        return weight / genes
    if event != guided.MUTATE:
        put(state, event, allele)
        return weight / state.migrant_guide[event]
    first, last = clear_guide(state, mutation, allele, 1.0)
    for i in range(first, last + 1):
        state.guide[i] = state.counts[deme, i] + 1
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, deme, parent)
    return weight * mutation.rate / mutating * factor
