"""The ancestors of a sample, as genes on its gene tree, and how much each is favoured to act next.

Going back, two genes of one node and deme can coalesce, and a gene that is alone below a branch can
lose one of its mutations. Stephens and Donnelly (2000) pick among such genes evenly. But a clade
must finish coalescing, and then lose its mutations, before it meets the rest, so its genes act
sooner (Hobolth, Uyenoyama and Wiuf 2008). Here those factors multiply down the tree. Any factors
give the same likelihood, and these were fitted to give even weights on simulated samples.

Shapes: `genes` and `below` are (node, deme), with a last column for all demes.
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.random.jit import inline
from forebear.random.streams import u64

ROOT, ROOT_CHILD = range(2)
COALESCE, MUTATE, MIGRATE = range(3)
# Each constant of `set_weights` has a value where mutation is rare, and one where it is common.
_PAIR, _CLADE, _STEM = (1.3, 0.0), (1.4, 1.55), (0.15, 1.3)
_SINGLE, _PRIVATE = (0.6, 1.2), (0.05, 0.5)


class TreeAncestors(NamedTuple):
    """A gene tree, and the lineages that are left on it while a history is drawn."""

    parents: Ints
    mutations: Ints  # by node, in the sample
    first_age: Ints  # by node: where its mutations' ages start in a row of ages
    sample: Ints  # (node, deme)
    is_rooted: bool
    remaining: Ints  # by node: mutations still on its branch
    lost: Ints  # and those that went from its lower end
    genes: Ints  # those with the node's own haplotype
    below: Ints  # those of its clade, its own included
    top: Ints  # the ROOT now, and the ROOT_CHILD whose branch it may shorten, or −1
    factors: Floats  # by node: how much its clade is favoured
    coalescing: Floats  # (node, deme): weights
    mutating: Floats  # likewise
    migrating: Floats  # (node, deme): proposed rates


def new_ancestors(tree: GeneTree, sample_demes: Ints, demes: int) -> TreeAncestors:
    """Returns an empty state for a gene tree. `sample_demes` holds each population's deme."""
    nodes = tree.parents.size
    mutations = np.array(list(map(len, tree.sites)))
    sample = tree.copies @ np.eye(demes, dtype=np.int64)[sample_demes]
    return TreeAncestors(
        tree.parents,
        mutations,
        1 + np.cumsum(mutations) - mutations,
        sample,
        tree.is_rooted,
        remaining=np.zeros(nodes, dtype=np.int64),
        lost=np.zeros(nodes, dtype=np.int64),
        genes=np.zeros((nodes, demes + 1), dtype=np.int64),
        below=np.zeros((nodes, demes + 1), dtype=np.int64),
        top=np.zeros(2, dtype=np.int64),
        factors=np.zeros(nodes),
        coalescing=np.zeros((nodes, demes)),
        mutating=np.zeros((nodes, demes)),
        migrating=np.zeros((nodes, demes)),
    )


@inline
def add(state: TreeAncestors, node: int, deme: int, genes: int) -> None:
    """Adds genes to a node in a deme, or removes them if the number is negative."""
    all_demes = state.sample.shape[1]
    state.genes[node, deme] += genes
    state.genes[node, all_demes] += genes
    while node >= 0:
        state.below[u64(node), deme] += genes
        state.below[u64(node), all_demes] += genes
        node = state.parents[u64(node)]


@inline
def restart(state: TreeAncestors) -> None:
    """Puts the sample, with all its mutations, in place of the last history's lineages."""
    nodes, demes = state.sample.shape
    state.top[ROOT] = 0
    for node in range(nodes):
        state.remaining[node], state.lost[node] = state.mutations[node], 0
        for deme in range(demes + 1):
            state.genes[node, deme] = state.below[node, deme] = 0
        for deme in range(demes):
            if state.sample[node, deme]:
                add(state, node, deme, state.sample[node, deme])


@inline
def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


@inline
def _find_root_child(state: TreeAncestors) -> int:
    """Returns the node whose branch can lose a mutation from its upper end, or −1.

    With no known root, a top that has one gene and one branch is a tip like any other.
    """
    nodes, demes = state.sample.shape
    root = state.top[ROOT]
    if not state.is_rooted and state.genes[root, demes] == 1:
        for node in range(root + 1, nodes):
            if state.below[node, demes] == state.below[0, demes] - 1:
                return node
    return -1


@inline
def set_weights(state: TreeAncestors, theta: float, totals: Floats) -> float:
    """Sets each node's weights for coalescence and mutation, and returns the sum of them all.

    Let F be a node's factor, F' its parent's, and r the mutations that remain on its branch.

        a clade of n > 1 genes          F = F' (1 + (clade + stem × r) / n)
        g > 1 genes of one deme         coalesce with weight F (g − pair)
        a gene that is a clade alone    mutates with weight F' (single + private × r)

    The five constants go from their first value to their second as θ / (θ + lineages) goes to 1.
    `totals` gets the weights' sums, by (COALESCE or MUTATE, deme).
    """
    nodes, demes = state.sample.shape
    root = state.top[ROOT]
    share = theta / (theta + state.below[0, demes])
    pair, clade, stem = _between(_PAIR, share), _between(_CLADE, share), _between(_STEM, share)
    single, private = _between(_SINGLE, share), _between(_PRIVATE, share)
    for deme in range(demes):
        totals[COALESCE, deme] = totals[MUTATE, deme] = 0.0
    state.factors[root] = 1.0
    child = _find_root_child(state)
    state.top[ROOT_CHILD] = child
    for node in range(root, nodes):
        size = state.below[node, demes]
        if not size:
            continue
        mutating = 0.0
        if node == root:
            mutating = single + private * state.remaining[child] if child >= 0 else 0.0
        elif size == 1:
            own = single + private * state.remaining[node]
            mutating = state.factors[u64(state.parents[node])] * own
        else:
            own = 1 + (clade + stem * state.remaining[node]) / size
            state.factors[node] = state.factors[u64(state.parents[node])] * own
        for deme in range(demes):
            genes = state.genes[node, deme]
            coalescing = state.factors[node] * (genes - pair) if genes > 1 else 0.0
            state.coalescing[node, deme], state.mutating[node, deme] = coalescing, mutating * genes
            totals[COALESCE, deme] += coalescing
            totals[MUTATE, deme] += mutating * genes
    whole = 0.0
    for deme in range(demes):
        whole += totals[COALESCE, deme] + totals[MUTATE, deme]
    return whole


@inline
def lose_mutation(state: TreeAncestors, node: int, deme: int) -> int:
    """Undoes one mutation of a node's lone gene, which joins the next node if it was the last.

    Returns:
        The mutation's place in a row of ages, where those of a branch run from its lower end.
    """
    from_top = node == state.top[ROOT]
    branch = state.top[ROOT_CHILD] if from_top else node
    state.remaining[branch] -= 1
    place = state.first_age[branch] + state.lost[branch]
    if from_top:
        place += state.remaining[branch]
    else:
        state.lost[branch] += 1
    if not state.remaining[branch]:
        add(state, node, deme, -1)
        add(state, branch if from_top else state.parents[node], deme, 1)
        if from_top:
            state.top[ROOT] = branch
    return int(place)
