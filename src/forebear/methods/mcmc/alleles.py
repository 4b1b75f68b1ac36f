"""The ancestral alleles of a genealogy: their probability, and moves that redraw one node's.

Shapes: one `Tree`, changed in place.
"""

import math

from forebear.methods.mcmc.branches import allele_between, allele_beyond, transition
from forebear.methods.mcmc.nodes import FIRST_GENE, FIRST_MIGRATION, NONE, ROOT, Tree, wide
from forebear.methods.mcmc.step_table import Steps
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform


@inline
def branch_probability(tree: Tree, states: int, steps: Steps, v: int) -> float:
    """Of the mutations on the branch above v."""
    upper, product = tree.nodes[v].upper, 1.0
    length = tree.nodes[upper].time - tree.nodes[v].time
    for locus in range(tree.rates.size):
        own, far = tree.alleles[v, locus], tree.alleles[upper, locus]
        product *= transition(states, steps, own, far, tree.rates[locus] * length)
    return product


@inline
def redraw_alleles(rng: Stream, tree: Tree, states: int, steps: Steps, v: int) -> None:
    """Propose from the two nearest neighbours' alleles, and judge by the farthest."""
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
            rng, states, steps, alleles[first], alleles[second], rate * x, rate * y
        )
        if new != alleles[v] and third != NONE:
            old = transition(states, steps, alleles[v], alleles[third], rate * z)
            if not uniform(rng) * old < transition(states, steps, new, alleles[third], rate * z):
                continue
        alleles[v] = new


@inline
def redraw_untyped(rng: Stream, tree: Tree, states: int, steps: Steps, gene: int) -> None:
    upper = tree.nodes[gene].upper
    for locus in range(tree.rates.size):
        if not tree.typed[gene, locus]:
            x = tree.rates[locus] * (tree.nodes[upper].time - tree.nodes[gene].time)
            start = wide(tree.alleles[upper, locus])
            tree.alleles[gene, locus] = allele_beyond(rng, states, steps, start, x)


@routine
def log_likelihood(tree: Tree, states: int, steps: Steps) -> float:
    """Of the alleles at all nodes, given the root's."""
    total, product = 0.0, 1.0
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        if v != tree.indices[ROOT]:
            product *= max(branch_probability(tree, states, steps, v), 1e-200)
            if product < 1e-100:
                total, product = total + math.log(product), 1.0
    return total + math.log(product)
