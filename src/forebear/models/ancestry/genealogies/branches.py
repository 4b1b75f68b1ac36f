"""A genealogy as mutation sees it: stretches, each copied from an older one and then mutated.

In a tree a stretch is a branch, which copies its parent's allele. With no tree it is a level, on
which one lineage is copied into a new one and mutations fall on any lineage (`levels.py`). Either
way they are taken from the last to the first. Shapes: (stretch,), with room for lanes.
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints, Singles
from forebear.random.jit import keep_apart, routine
from forebear.random.lanes import WIDTH, aligned, load, store
from forebear.random.streams import u64

LONGEST = 1e30  # generations: single precision must hold a length


class Branches(NamedTuple):
    """The stretches of one genealogy."""

    sources: Alleles  # the node or lineage that each copies
    lengths: Singles  # in generations, summed over its lineages
    mutations: Alleles  # how many fall on each
    order: Alleles  # with no tree: the lineage that is each gene


def new_branches(genes: int) -> Branches:
    """Returns room for the stretches of a genealogy of so many genes."""
    kinds = (np.int32, np.float32, np.int32, np.int32)
    return Branches(*(aligned(2 * genes, kind) for kind in kinds))


@routine
def measure_tree(parents: Ints, times: Floats, sources: Alleles, lengths: Singles) -> None:
    """Fills in each branch's parent and its length in generations, from a finished tree."""
    keep_apart()
    for node in range(parents.size - 1):
        parent = parents[node]
        sources[node], lengths[node] = parent, times[u64(parent)] - times[node]
    for at in range(0, parents.size, WIDTH):
        store(lengths, at, min(max(load(lengths, at, WIDTH), 0), LONGEST))
