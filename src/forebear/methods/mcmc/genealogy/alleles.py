"""The ancestral alleles of a genealogy: their probability, and moves that redraw one node's.

Shapes: one `Genealogy`, changed in place.
"""

import math

from forebear.methods.mcmc.columns import FIRST_MIGRATION, ROOT
from forebear.methods.mcmc.genealogy.nodes import FIRST_GENE, NONE, Genealogy, as_index
from forebear.methods.mcmc.mutation.branches import allele_between, allele_beyond, transition
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform

_LEAST_PROBABILITY, _SMALL_PRODUCT = 1e-200, 1e-100  # one times the other does not underflow


@inline
def branch_probability(tree: Genealogy, states: int, step_law: StepLaw, v: int) -> float:
    """Returns the probability, over all the tree's loci, of v's alleles given those above it."""
    upper = tree.nodes[v].upper
    length = tree.nodes[upper].time - tree.nodes[v].time
    product = 1.0
    for locus in range(tree.rates.size):
        own, far = tree.alleles[v, locus], tree.alleles[upper, locus]
        product *= transition(states, step_law, own, far, tree.rates[locus] * length)
    return product


@inline
def redraw_alleles(rng: Stream, tree: Genealogy, states: int, step_law: StepLaw, v: int) -> None:
    """Moves the alleles of coalescence v, which has three neighbours unless it is the root.

    Each is proposed from its law given the two nearest, and judged by the branch to the farthest.
    """
    nodes, time = tree.nodes, tree.nodes[v].time
    first, second = nodes[nodes[v].child].lower, nodes[nodes[v].other].lower
    third = nodes[v].upper
    x, y, z = time - nodes[first].time, time - nodes[second].time, nodes[third].time - time
    if x > y:
        first, second, x, y = second, first, y, x
    if y > z:
        second, third, y, z = third, second, z, y
    for locus in range(tree.rates.size):
        rate, alleles = tree.rates[locus], tree.alleles[:, locus]
        new = allele_between(
            rng, states, step_law, alleles[first], alleles[second], rate * x, rate * y
        )
        if new != alleles[v] and third != NONE:
            old = transition(states, step_law, alleles[v], alleles[third], rate * z)
            if not uniform(rng) * old < transition(states, step_law, new, alleles[third], rate * z):
                continue
        alleles[v] = new


@inline
def redraw_untyped(rng: Stream, tree: Genealogy, states: int, step_law: StepLaw, gene: int) -> None:
    """Draws each allele of a gene that the data lack, given that of the coalescence above it."""
    upper = tree.nodes[gene].upper
    for locus in range(tree.rates.size):
        if not tree.typed[gene, locus]:
            x = tree.rates[locus] * (tree.nodes[upper].time - tree.nodes[gene].time)
            start = as_index(tree.alleles[upper, locus])
            tree.alleles[gene, locus] = allele_beyond(rng, states, step_law, start, x)


@routine
def log_likelihood(tree: Genealogy, states: int, step_law: StepLaw) -> float:
    """Returns the log probability of the alleles at all nodes, given the root's."""
    total, product = 0.0, 1.0
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        if v != tree.indices[ROOT]:
            product *= max(branch_probability(tree, states, step_law, v), _LEAST_PROBABILITY)
            if product < _SMALL_PRODUCT:
                total, product = total + math.log(product), 1.0
    return total + math.log(product)
