"""One genealogy: a tree with node ages, migration events and ancestral alleles.

Nodes lie in one array: the sampled genes, the coalescences, then the events at which a lineage
changes deme. Such an event is a node with one child, so the stretch above any node lies in one
deme. A *branch* runs from a gene or coalescence to the next coalescence, through any such events.
Linked loci share a tree, and each has its own column of alleles.

Shapes: `nodes` is (node,), and `alleles` (gene or coalescence, locus). With one more axis in front
of each, `Tree` holds all the trees.
"""

from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.methods.mcmc.genealogy.hazards import BEYOND, Hazards
from forebear.methods.mcmc.parameters.demography import Demography, intensity_at, segment_at
from forebear.random.jit import inline, routine

GENE, COALESCENCE, MIGRATION, MASS_MIGRATION, FREE = range(5)
NONE, FIRST_GENE = 0, 1  # NONE is infinitely old
ROOT, FIRST_COALESCENCE, FIRST_MIGRATION, USED, NEXT_FREE, ROOM = range(6)
OLD_COALESCENCES = (
    8,
    64,
)  # the part of a tree with so many, if it is a quarter or less, is swept again

NODE = np.dtype(
    [
        ("time", "f8"),
        ("entering", "f8"),  # a pair's intensity in `deme`
        ("leaving", "f8"),  # and in `left`
        *((name, "u4") for name in ("parent", "child", "other")),  # the next nodes
        *((name, "u4") for name in ("lower", "upper")),  # the ends of the branch above
        ("row", "u4"),  # in the list of events
        ("origin", "u4"),  # a gene's sample, or the ancestry that a mass migration follows
        *((name, "u4") for name in ("kind", "deme", "left")),  # `left` is the deme just below
    ],
    align=True,
)
Nodes = Any
as_index: Any = np.int64  # links are unsigned, which spares each lookup a test for negative indices


class Tree(NamedTuple):
    nodes: Nodes
    alleles: Alleles
    typed: Alleles  # (gene, locus): 0 where the allele is unknown, and so is sampled too
    hazards: Hazards
    sampled: Ints  # genes, by sample
    indices: Ints  # ROOT to ROOM
    rates: Floats  # of mutation, by locus
    levels: Floats  # the age of the youngest of each OLD_COALESCENCES, or 0


@inline
def tree_at(trees: Tree, n: int) -> Tree:
    hazards = trees.hazards
    return Tree(
        trees.nodes[n],
        trees.alleles[n],
        trees.typed[n],
        Hazards(hazards.intensities[n], hazards.totals[n], hazards.owners[n], hazards.corners[n]),
        trees.sampled[n],
        trees.indices[n],
        trees.rates[n],
        trees.levels[n],
    )


@inline
def replace_child(nodes: Nodes, parent: int, old: int, new: int) -> None:
    """Put `new` in the place of one of a node's children."""
    nodes[new].parent = parent
    if parent != NONE:
        is_first = nodes[parent].child == old
        nodes[parent].child = new if is_first else nodes[parent].child
        nodes[parent].other = nodes[parent].other if is_first else new


@inline
def join_branch(nodes: Nodes, v: int) -> None:
    """Tell the nodes from v up to the next coalescence which branch they are on."""
    lower, v = nodes[v].lower, nodes[v].parent
    while nodes[v].kind > COALESCENCE:
        nodes[v].lower, v = lower, nodes[v].parent
    nodes[lower].upper = v


@inline
def take_node(tree: Tree) -> Any:
    indices, v = tree.indices, tree.indices[NEXT_FREE]
    if v == NONE:
        v, indices[USED] = indices[USED], indices[USED] + 1
    else:
        indices[NEXT_FREE] = tree.nodes[v].parent
    indices[ROOM] -= 1
    return v


@inline
def free_node(tree: Tree, v: int) -> None:
    tree.nodes[v].kind, tree.nodes[v].parent = FREE, tree.indices[NEXT_FREE]
    tree.indices[NEXT_FREE], tree.indices[ROOM] = v, tree.indices[ROOM] + 1


@inline
def set_intensities(nodes: Nodes, demography: Demography, v: int) -> None:
    node = nodes[v]
    s = segment_at(demography.timeline, node.time)
    node.entering = node.leaving = intensity_at(demography, s, node.deme, node.time)
    if node.left != node.deme:
        node.leaving = intensity_at(demography, s, node.left, node.time)


@routine
def work_out_hazards(tree: Tree, demography: Demography) -> None:
    """Afresh, after the ages have changed. Their order is almost always as it was."""
    nodes, (intensities, totals, owners, corners) = tree.nodes, tree.hazards
    for v in range(FIRST_GENE, tree.indices[USED]):
        if nodes[v].kind != FREE:
            set_intensities(nodes, demography, v)
    for d in range(corners.size):
        count = 1
        for corner in range(1, corners[d] - 1):
            owner = owners[d, corner]
            if owner:
                node = nodes[abs(owner)]
                intensity, at = node.leaving if owner > 0 else node.entering, count
                while intensities[d, at - 1] > intensity:
                    intensities[d, at], owners[d, at] = intensities[d, at - 1], owners[d, at - 1]
                    at -= 1
                intensities[d, at], owners[d, at], count = intensity, owner, count + 1
        lineages, total = 0, 0.0
        for corner in range(1, count):
            total += lineages * (intensities[d, corner] - intensities[d, corner - 1])
            totals[d, corner], owner = total, owners[d, corner]
            if owner > 0:
                lineages -= 1 + (owner == tree.indices[ROOT])
            else:
                is_sample = nodes[-owner].kind == GENE
                lineages += tree.sampled[nodes[-owner].origin] if is_sample else 1
        intensities[d, count], totals[d, count], owners[d, count] = BEYOND, total, NONE
        corners[d] = count + 1
