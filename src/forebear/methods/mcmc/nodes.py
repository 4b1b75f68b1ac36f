"""One locus's genealogy: a tree whose events are also linked in order of age.

Nodes lie in one array: the boundaries between the demography's segments, the sampled genes, the
coalescences, then the migration events. A migration event is a node with one child. Boundaries are
in the order of age but not in the tree, and genes in the tree but not in that order. Each event
carries the number of lineages in every deme just above it, so a proposal reads only the stretch of
time that it touches.

Shapes: `nodes` is (node,), and `counts` and `intensities` are (node, deme).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.methods.mcmc.demography import Demography, intensity_until
from forebear.models.coalescent.timeline import Timeline
from forebear.random.jit import inline, routine

BOUNDARY, GENE, COALESCENCE, MIGRATION, FREE = range(5)
PRESENT, NEVER = 0, 1  # the two ends of the order of age
NONE = PRESENT  # never in the tree
ROOT, USED, FIRST_GENE, FIRST_COALESCENCE, FIRST_MIGRATION = range(5)

_LINKS = ("parent", "child", "other", "earlier", "later")
NODE = np.dtype(
    [("time", "f8"), ("trial", "f8"), ("allele", "i8")]
    + [(name, "u4") for name in (*_LINKS, "kind", "segment", "deme", "left")],
    align=True,
)
Nodes = Any
wide: Any = np.int64  # links are unsigned, which spares each lookup a test for negative indices


class Tree(NamedTuple):
    """With one more axis in front of each, all the loci."""

    nodes: Nodes  # `deme` is that of the branch above, and `left` the one that a migration leaves
    counts: Alleles  # (node, deme)
    intensities: Floats  # (node, deme): a pair's, in the segment that leads up to the node
    indices: Ints  # ROOT to FIRST_MIGRATION
    relative_rate: Floats  # one number: its mutation rate over the model's


@inline
def locus_of(trees: Tree, locus: int) -> Tree:
    return Tree(
        trees.nodes[locus],
        trees.counts[locus],
        trees.intensities[locus],
        trees.indices[locus],
        trees.relative_rate[locus],
    )


@inline
def descendant_of(nodes: Nodes, v: int) -> Any:
    """The gene or coalescence at the lower end of v's branch."""
    while nodes[v].kind == MIGRATION:
        v = nodes[v].child
    return v


@inline
def ancestor_of(nodes: Nodes, v: int) -> Any:
    v = nodes[v].parent
    while nodes[v].kind == MIGRATION:
        v = nodes[v].parent
    return v


@inline
def replace_child(nodes: Nodes, parent: int, old: int, new: int) -> None:
    """Put `new` in the place of one of a node's children."""
    nodes[new].parent = parent
    if parent != NONE:
        if nodes[parent].child == old:
            nodes[parent].child = new
        else:
            nodes[parent].other = new


@inline
def remove_by_time(nodes: Nodes, v: int) -> None:
    nodes[nodes[v].earlier].later = nodes[v].later
    nodes[nodes[v].later].earlier = nodes[v].earlier


@inline
def set_intensities(tree: Tree, timeline: Timeline, v: int) -> None:
    s = tree.nodes[tree.nodes[v].earlier].segment
    for d in range(tree.intensities.shape[1]):
        tree.intensities[v, d] = intensity_until(timeline, s, d, tree.nodes[v].time)


@inline
def insert_by_time(
    tree: Tree, demography: Demography, last: int, waiting: int, until: float
) -> None:
    """Recount from `last` to the time `until`, linking in the list of events `waiting`."""
    nodes, counts, demes = tree.nodes, tree.counts, tree.counts.shape[1]
    while True:
        v = wide(nodes[last].later)
        if waiting != NONE and nodes[waiting].time < nodes[v].time:
            after, v, waiting = v, waiting, nodes[waiting].later
            nodes[v].earlier, nodes[v].later = last, after
            nodes[last].later = nodes[after].earlier = v
            set_intensities(tree, demography.timeline, v)
        elif waiting == NONE and nodes[v].time > until:
            return
        s = nodes[v].segment = nodes[last].segment + (nodes[v].kind == BOUNDARY)
        if nodes[v].kind == BOUNDARY:
            for d in range(demes):
                counts[v, d] = 0
            for d in range(demes):
                counts[v, demography.merged_into[s, d]] += counts[last, d]
        else:
            left = nodes[v].left
            entered = nodes[v].deme if nodes[v].kind == MIGRATION else demes
            d = 0
            while d < demes:  # a for loop would be vectorised, at a loss for so few demes
                counts[v, d] = counts[last, d] - (d == left) + (d == entered)
                d += 1
        last = v


@inline
def close_gaps(tree: Tree) -> None:
    """Keep the migrations together, after some were marked as free."""
    nodes, used = tree.nodes, tree.indices[USED]
    for v in range(used - 1, tree.indices[FIRST_MIGRATION] - 1, -1):
        if nodes[v].kind == FREE:
            used -= 1
            if v < used:
                nodes[v] = nodes[used]
                for d in range(tree.counts.shape[1]):
                    tree.counts[v, d], tree.intensities[v, d] = (
                        tree.counts[used, d],
                        tree.intensities[used, d],
                    )
                nodes[nodes[v].earlier].later = nodes[nodes[v].later].earlier = v
                nodes[nodes[v].child].parent = v
                replace_child(nodes, nodes[v].parent, used, v)
    tree.indices[USED] = used


@routine
def move_to(tree: Tree, demography: Demography) -> None:
    """Give every event its trial time, under a new demography."""
    nodes, boundaries = tree.nodes, demography.timeline.boundaries
    v = nodes[PRESENT].later
    while v != NEVER:
        if nodes[v].kind == BOUNDARY:
            remove_by_time(nodes, v)
        nodes[v].time, v = nodes[v].trial, nodes[v].later
    waiting, s = NONE, 1
    while boundaries[s] < math.inf:
        s += 1
    for boundary in range(s, 1, -1):
        nodes[boundary].time, nodes[boundary].later, waiting = (
            boundaries[boundary - 1],
            waiting,
            boundary,
        )
    insert_by_time(tree, demography, PRESENT, waiting, nodes[tree.indices[ROOT]].time)
    v = nodes[PRESENT].later
    while v != NEVER:
        set_intensities(tree, demography.timeline, v)
        v = nodes[v].later
