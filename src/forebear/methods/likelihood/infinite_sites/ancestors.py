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
# In pairs: the value where mutation is rare beside coalescence, and where it is common.
FAVOURS = np.array([1.3, 0.0, 1.4, 1.55, 0.15, 1.3, 0.6, 1.2, 0.05, 0.5])
_PAIR, _CLADE, _STEM, _SINGLE, _PRIVATE = range(0, 10, 2)


class Ancestors(NamedTuple):
    parents: Ints
    mutations: Ints  # by node, in the sample
    first_age: Ints  # by node: where its mutations' ages start in a row of ages
    sample: Ints  # (node, deme)
    is_rooted: bool
    favours: Floats
    left: Ints  # by node: mutations still on its branch
    lost: Ints  # and those that went from its lower end
    genes: Ints
    below: Ints  # including its own
    top: Ints  # ROOT and ROOT_CHILD
    factors: Floats  # by node
    coalescing: Floats  # (node, deme): weights
    mutating: Floats
    migrating: Floats  # rates


def new_ancestors(tree: GeneTree, sample_demes: Ints, demes: int) -> Ancestors:
    nodes, mutations = tree.parents.size, np.array(list(map(len, tree.sites)))
    sample = tree.copies @ np.eye(demes, dtype=np.int64)[sample_demes]
    return Ancestors(
        tree.parents,
        mutations,
        1 + np.cumsum(mutations) - mutations,
        sample,
        tree.is_rooted,
        FAVOURS,
        left=np.zeros(nodes, dtype=np.int64),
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
def add(state: Ancestors, node: int, deme: int, genes: int) -> None:
    every = state.sample.shape[1]
    state.genes[node, deme] += genes
    state.genes[node, every] += genes
    while node >= 0:
        state.below[u64(node), deme] += genes
        state.below[u64(node), every] += genes
        node = state.parents[u64(node)]


@inline
def restart(state: Ancestors) -> None:
    nodes, demes = state.sample.shape
    state.top[ROOT] = 0
    for node in range(nodes):
        state.left[node], state.lost[node] = state.mutations[node], 0
        for deme in range(demes + 1):
            state.genes[node, deme] = state.below[node, deme] = 0
        for deme in range(demes):
            if state.sample[node, deme]:
                add(state, node, deme, state.sample[node, deme])


@inline
def _favour(state: Ancestors, which: int, share: float) -> float:
    return float(state.favours[which] + share * (state.favours[which + 1] - state.favours[which]))


@inline
def weigh(state: Ancestors, theta: float, totals: Floats) -> float:
    """Sets the weights, and their `totals` (coalescing or mutating, deme). Returns their sum."""
    (nodes, demes), root, whole = state.sample.shape, state.top[ROOT], 0.0
    lineages = state.below[0, demes]
    share = theta / (theta + lineages)
    pair, clade, stem = (
        _favour(state, _PAIR, share),
        _favour(state, _CLADE, share),
        _favour(state, _STEM, share),
    )
    single, private = _favour(state, _SINGLE, share), _favour(state, _PRIVATE, share)
    for deme in range(demes):
        totals[0, deme] = totals[1, deme] = 0.0
    state.factors[root], state.top[ROOT_CHILD] = 1.0, -1
    for node in range(nodes - 1, root, -1) if not state.is_rooted else range(0, 0, -1):
        if state.genes[root, demes] == 1 and state.below[node, demes] == lineages - 1:
            state.top[ROOT_CHILD] = node  # with no known root, the top is a tip like any other
    for node in range(root, nodes):
        size, losing = state.below[node, demes], 0.0
        if not size:
            continue
        if node == root:
            child = state.top[ROOT_CHILD]
            losing = single + private * state.left[child] if child >= 0 else 0.0
        elif size == 1:
            losing = state.factors[u64(state.parents[node])] * (single + private * state.left[node])
        else:
            own = 1 + (clade + stem * state.left[node]) / size
            state.factors[node] = state.factors[u64(state.parents[node])] * own
        for deme in range(demes):
            genes = state.genes[node, deme]
            state.coalescing[node, deme] = (
                state.factors[node] * (genes - pair) if genes > 1 else 0.0
            )
            state.mutating[node, deme] = losing * genes
            totals[0, deme] += state.coalescing[node, deme]
            totals[1, deme] += state.mutating[node, deme]
    for deme in range(demes):
        whole += totals[0, deme] + totals[1, deme]
    return whole


@inline
def lose_mutation(state: Ancestors, node: int, deme: int) -> int:
    """Returns its place in a row of ages, where a branch's mutations run from its lower end."""
    from_top = node == state.top[ROOT]
    branch = state.top[ROOT_CHILD] if from_top else node
    state.left[branch] -= 1
    place = state.first_age[branch] + state.lost[branch] + from_top * state.left[branch]
    state.lost[branch] += not from_top
    if not state.left[branch]:
        add(state, node, deme, -1)
        add(state, branch if from_top else state.parents[node], deme, 1)
        state.top[ROOT] = branch if from_top else state.top[ROOT]
    return int(place)
