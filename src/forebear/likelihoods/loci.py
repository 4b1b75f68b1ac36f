"""Allele counts as the likelihood and MCMC need them: whole numbers, in a window."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.data.frequencies import Frequencies
from forebear.data.options import some
from forebear.errors import ForebearError
from forebear.likelihoods.countable import allele_fault, allele_states
from forebear.markers.microsatellites.ladder import nearest_rungs
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.interface import Model

UNTYPED = -1
_OFF_THE_LADDER = 1e-6  # in repeats


@dataclass(frozen=True)
class LocusGenes:
    """The typed genes of one locus. Linked loci count as one, with a column of alleles for each."""

    name: str
    genes: Ints  # a row (population, allele) for each, with alleles counted from 0

    @property
    def log_orders(self) -> float:
        """The log of how many orders of the genes, within populations, give these allele counts."""
        by_population = Counter(self.genes[:, 0].tolist()).values()
        by_allele = Counter(map(tuple, self.genes.tolist())).values()
        orders = sum(math.lgamma(n + 1) for n in by_population)
        return orders - sum(math.lgamma(n + 1) for n in by_allele)


def _as_one_locus(data: Frequencies, states_of: Callable[[str, Floats], Ints]) -> list[LocusGenes]:
    """Returns linked loci as one locus of haplotypes, or nothing if none is typed."""
    rows = [[home, *sizes] for home, each in enumerate(data.haplotypes) for sizes in each]
    homes, *by_locus = np.array(rows, dtype=np.float64).T
    columns = []
    for name, sizes in zip(data.loci, by_locus, strict=True):
        if (typed := ~np.isnan(sizes)).any():
            columns.append(np.full(sizes.size, UNTYPED))
            columns[-1][typed] = states_of(name, sizes[typed])
    genes = np.column_stack([homes.astype(np.int64), *columns])
    is_typed = (genes[:, 1:] != UNTYPED).any(axis=1)
    return [LocusGenes("haplotypes", genes[is_typed])] if columns else []


def _as_unlinked(data: Frequencies, states_of: Callable[[str, Floats], Ints]) -> list[LocusGenes]:
    """Returns each locus that has any typed gene."""
    loci = []
    for name, by_population in zip(data.loci, data.counts, strict=False):
        rows = []
        for population, counts in enumerate(by_population):
            rows += [(population, size) for size, copies in counts for _ in range(copies)]
        if rows:
            populations, sizes = np.array(rows).T
            genes = np.column_stack([populations.astype(np.int64), states_of(name, sizes)])
            loci.append(LocusGenes(name, genes))
    return loci


def prepare(data: Frequencies, model: Model) -> tuple[list[LocusGenes], list[Caution]]:
    """Returns the loci that have data, and a warning if any size was rounded to whole repeats.

    Alleles become repeats above the locus's smallest, or under KAM their ranks.
    """
    if fault := allele_fault(data, model):
        raise ForebearError(fault)
    rounded = []

    def states_of(name: str, sizes: Floats) -> Ints:
        if allele_states(model):
            return np.unique(sizes, return_inverse=True)[1]
        whole = nearest_rungs(sizes)
        if abs(whole - sizes).max() > _OFF_THE_LADDER:
            rounded.append(name)
        return np.asarray(whole - whole.min(), dtype=np.int64)

    is_on_one_tree = isinstance(model, Coalescent) and model.is_on_one_tree
    loci = _as_one_locus(data, states_of) if is_on_one_tree else _as_unlinked(data, states_of)
    if not loci:
        raise ForebearError("no locus has any data")
    warning = Caution(
        Code.SIZES_ROUNDED,
        f"for this analysis, sizes off the ladder at {some(rounded)} were rounded to whole "
        "repeats, halves downward",
        "check those calls, or leave the loci out",
    )
    return loci, [warning] if rounded else []
