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
    counts: Floats  # (deme, allele)
    pooled: Floats  # by allele
    members: Ints  # (deme, position): each lineage's allele
    sizes: Ints  # lineages by deme
    extent: Ints  # the LOW and HIGH alleles present, and the GENES in all
    pair_rates: Floats  # by deme: a pair's rate of coalescence now
    # Scratch, for proposals.
    guide: Floats  # by allele: the guessed chance that a parent has it
    sums: Floats  # (4, allele)
    onward: Floats  # by deme: the guessed chance that a lineage there has the chosen allele
    inverse: Floats  # (deme, deme)
    spare: Floats  # (2, deme)


def new_state(demes: int, genes: int) -> Ancestors:
    def whole(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    return Ancestors(
        np.zeros((demes, WINDOW)),
        np.zeros(WINDOW),
        whole(demes, genes),
        whole(demes),
        whole(3),
        np.zeros(demes),
        np.zeros(WINDOW),
        np.zeros((4, WINDOW)),
        np.zeros(demes),
        np.zeros((demes, demes)),
        np.zeros((2, demes)),
    )


@inline
def put(state: Ancestors, deme: int, allele: int) -> None:
    state.members[deme, state.sizes[deme]] = allele
    state.sizes[deme] += 1
    state.counts[deme, allele] += 1
    state.pooled[allele] += 1
    state.extent[GENES] += 1
    state.extent[LOW], state.extent[HIGH] = (
        min(state.extent[LOW], allele),
        max(state.extent[HIGH], allele),
    )


@inline
def take(state: Ancestors, deme: int, position: int) -> Any:
    """The extent may be left too wide, until `tighten`."""
    allele = state.members[deme, position]
    state.sizes[deme] -= 1
    state.members[deme, position] = state.members[deme, state.sizes[deme]]
    state.counts[deme, allele] -= 1
    state.pooled[allele] -= 1
    state.extent[GENES] -= 1
    return allele


@inline
def take_allele(state: Ancestors, deme: int, allele: int) -> None:
    position = state.sizes[deme] - 1
    while state.members[deme, position] != allele:
        position -= 1
    take(state, deme, position)


@inline
def tighten(state: Ancestors) -> None:
    while state.pooled[state.extent[LOW]] == 0:
        state.extent[LOW] += 1
    while state.pooled[state.extent[HIGH]] == 0:
        state.extent[HIGH] -= 1


@inline
def restart(state: Ancestors, sample: Ints) -> None:
    """`sample` has a row (deme, allele) for each gene."""
    for deme in range(state.sizes.size):
        while state.sizes[deme]:
            take(state, deme, 0)
    state.extent[LOW] = state.extent[HIGH] = sample[0, 1]
    for gene in range(len(sample)):
        put(state, sample[gene, 0], sample[gene, 1])
