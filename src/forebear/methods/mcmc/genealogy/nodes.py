"""One genealogy: a tree with node ages, migration events and ancestral alleles.

Nodes lie in one array: the sampled genes, the coalescences, then the events at which a lineage
changes deme. Such an event is a node with one child, so the stretch above any node lies in one
deme. A *branch* runs from a gene or coalescence to the next coalescence, through any such events.
Linked loci share a tree, and each has its own column of alleles.

Shapes: `nodes` is (node,), and `alleles` (gene or coalescence, locus). With one more axis in front
of each, `Genealogy` holds all the trees.
"""

from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.methods.mcmc.columns import FIRST_COALESCENCE, NEXT_FREE, ROOM, ROOT, USED
from forebear.methods.mcmc.genealogy.hazards import BEYOND, Hazards
from forebear.methods.mcmc.parameters.demography import Demography, intensity_at, segment_at
from forebear.random.jit import inline, routine

GENE, COALESCENCE, MIGRATION, MASS_MIGRATION, FREE = range(5)
NONE, FIRST_GENE = 0, 1  # node NONE stands for no node, and is infinitely old
# The top of a tree with so many coalescences is swept again, if they are a quarter of all or less.
OLD_COALESCENCES = 8, 64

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


class Genealogy(NamedTuple):
    """One tree with its alleles and hazards, or all the trees of a part of the model."""

    nodes: Nodes
    alleles: Alleles
    typed: Alleles  # (gene, locus): 0 where the allele is unknown, and so is sampled too
    hazards: Hazards
    sampled: Ints  # genes, by sample
    indices: Ints  # ROOT to ROOM, of `columns.py`
    rates: Floats  # by locus: mutations a generation
    levels: Floats  # the age of the youngest of each OLD_COALESCENCES, or 0


@inline
def tree_at(trees: Genealogy, n: int) -> Genealogy:
    """Returns a view of tree n among all the trees."""
    intensities, totals, owners, corners = trees.hazards
    return Genealogy(
        nodes=trees.nodes[n],
        alleles=trees.alleles[n],
        typed=trees.typed[n],
        hazards=Hazards(intensities[n], totals[n], owners[n], corners[n]),
        sampled=trees.sampled[n],
        indices=trees.indices[n],
        rates=trees.rates[n],
        levels=trees.levels[n],
    )


@inline
def ancestor_of(tree: Genealogy, v: int) -> int:
    """Returns the coalescence above v or, for a gene not yet in the tree, the one kept for it."""
    upper = as_index(tree.nodes[v].upper)
    return tree.indices[FIRST_COALESCENCE] + v - FIRST_GENE - 1 if upper == NONE else upper


@inline
def replace_child(nodes: Nodes, parent: int, old: int, new: int) -> None:
    """Puts `new` in the place of the parent's child `old`."""
    nodes[new].parent = parent
    if parent != NONE:
        is_first = nodes[parent].child == old
        nodes[parent].child = new if is_first else nodes[parent].child
        nodes[parent].other = nodes[parent].other if is_first else new


@inline
def join_branch(nodes: Nodes, v: int) -> None:
    """Tells the nodes from v up to the next coalescence which branch they are on."""
    lower, v = nodes[v].lower, nodes[v].parent
    while nodes[v].kind > COALESCENCE:
        nodes[v].lower, v = lower, nodes[v].parent
    nodes[lower].upper = v


@inline
def take_node(tree: Genealogy) -> Any:
    """Returns a spare node for a migration. The caller must know that there is room."""
    v = tree.indices[NEXT_FREE]
    if v == NONE:
        v = tree.indices[USED]
        tree.indices[USED] += 1
    else:
        tree.indices[NEXT_FREE] = tree.nodes[v].parent
    tree.indices[ROOM] -= 1
    return v


@inline
def free_node(tree: Genealogy, v: int) -> None:
    """Gives a migration's node back, for `take_node` to use again."""
    tree.nodes[v].kind, tree.nodes[v].parent = FREE, tree.indices[NEXT_FREE]
    tree.indices[NEXT_FREE] = v
    tree.indices[ROOM] += 1


@inline
def set_intensities(nodes: Nodes, demography: Demography, v: int) -> None:
    """Sets a pair's intensity at node v's age, in the deme that it enters and that it leaves."""
    node = nodes[v]
    s = segment_at(demography.timeline, node.time)
    node.entering = node.leaving = intensity_at(demography, s, node.deme, node.time)
    if node.left != node.deme:
        node.leaving = intensity_at(demography, s, node.left, node.time)


@routine
def work_out_hazards(tree: Genealogy, demography: Demography) -> None:
    """Works out every node's intensities and the hazards afresh, after the ages have changed.

    The corners are sorted by insertion, since their order is almost always as it was.
    """
    nodes = tree.nodes
    intensities, totals, owners, corners = tree.hazards
    for v in range(FIRST_GENE, tree.indices[USED]):
        if nodes[v].kind != FREE:
            set_intensities(nodes, demography, v)
    for d in range(corners.size):
        count = 1
        for corner in range(1, corners[d] - 1):
            owner = owners[d, corner]
            if owner:
                node = nodes[abs(owner)]
                intensity = node.leaving if owner > 0 else node.entering
                at = count
                while intensities[d, at - 1] > intensity:
                    intensities[d, at], owners[d, at] = intensities[d, at - 1], owners[d, at - 1]
                    at -= 1
                intensities[d, at], owners[d, at] = intensity, owner
                count += 1
        lineages, total = 0, 0.0
        for corner in range(1, count):
            total += lineages * (intensities[d, corner] - intensities[d, corner - 1])
            totals[d, corner], owner = total, owners[d, corner]
            if owner > 0:
                lineages -= 2 if owner == tree.indices[ROOT] else 1  # no lineage goes on from there
            else:
                is_sample = nodes[-owner].kind == GENE
                lineages += tree.sampled[nodes[-owner].origin] if is_sample else 1
        intensities[d, count], totals[d, count], owners[d, count] = BEYOND, total, NONE
        corners[d] = count + 1
