"""The ancestors of a sample, while a history is drawn backward in time.

Alleles are positions in a window: 0 to K − 1 under KAM, and sizes around its middle otherwise.
"""

from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.likelihoods.mutation import WINDOW
from forebear.random.jit import inline

LOW, HIGH, GENES = range(3)


class Ancestors(NamedTuple):
    """The lineages that are left, with the scratch space that the proposals need."""

    counts: Floats  # (deme, allele)
    pooled: Floats  # by allele
    members: Ints  # (deme, position): each lineage's allele
    sizes: Ints  # lineages by deme
    extent: Ints  # the LOW and HIGH alleles present, and the GENES in all
    pair_rates: Floats  # by deme: a pair's rate of coalescence now
    # Scratch, for proposals.
    guide: Floats  # by allele: the guessed chance that a parent has it
    by_allele: Floats  # (4, allele): each function that uses a row names it
    migrant_guide: Floats  # by deme: the guessed chance that a gene there has the chosen allele
    inverse: Floats  # (deme, deme): of the matrix in `guided.py`
    by_deme: Floats  # (2, deme)


def new_ancestors(demes: int, genes: int) -> Ancestors:
    """Returns an empty state, with room for a sample of up to `genes` gene copies."""
    return Ancestors(
        counts=np.zeros((demes, WINDOW)),
        pooled=np.zeros(WINDOW),
        members=np.zeros((demes, genes), dtype=np.int64),
        sizes=np.zeros(demes, dtype=np.int64),
        extent=np.zeros(3, dtype=np.int64),
        pair_rates=np.zeros(demes),
        guide=np.zeros(WINDOW),
        by_allele=np.zeros((4, WINDOW)),
        migrant_guide=np.zeros(demes),
        inverse=np.zeros((demes, demes)),
        by_deme=np.zeros((2, demes)),
    )


@inline
def put(state: Ancestors, deme: int, allele: int) -> None:
    """Adds a lineage with that allele to a deme."""
    state.members[deme, state.sizes[deme]] = allele
    state.sizes[deme] += 1
    state.counts[deme, allele] += 1
    state.pooled[allele] += 1
    state.extent[GENES] += 1
    state.extent[LOW] = min(state.extent[LOW], allele)
    state.extent[HIGH] = max(state.extent[HIGH], allele)


@inline
def take(state: Ancestors, deme: int, position: int) -> Any:
    """Removes a lineage and returns its allele. The extent may be too wide until `tighten`."""
    allele = state.members[deme, position]
    state.sizes[deme] -= 1
    state.members[deme, position] = state.members[deme, state.sizes[deme]]
    state.counts[deme, allele] -= 1
    state.pooled[allele] -= 1
    state.extent[GENES] -= 1
    return allele


@inline
def take_allele(state: Ancestors, deme: int, allele: int) -> None:
    """Removes one of a deme's lineages that has that allele."""
    position = state.sizes[deme] - 1
    while state.members[deme, position] != allele:
        position -= 1
    take(state, deme, position)


@inline
def tighten(state: Ancestors) -> None:
    """Narrows the extent to the alleles that are still present."""
    while state.pooled[state.extent[LOW]] == 0:
        state.extent[LOW] += 1
    while state.pooled[state.extent[HIGH]] == 0:
        state.extent[HIGH] -= 1


@inline
def restart(state: Ancestors, sample: Ints) -> None:
    """Puts the sample in place of the lineages. It has a row (deme, allele) for each gene."""
    for deme in range(state.sizes.size):
        while state.sizes[deme]:
            take(state, deme, 0)
    state.extent[LOW] = state.extent[HIGH] = sample[0, 1]
    for gene in range(len(sample)):
        put(state, sample[gene, 0], sample[gene, 1])
