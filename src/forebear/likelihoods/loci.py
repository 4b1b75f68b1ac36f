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


@dataclass(frozen=True)
class LocusGenes:
    name: str
    genes: Ints  # a row (population, allele) for each, with alleles counted from 0
    # Linked loci are one Locus, with a column of alleles for each.

    @property
    def log_orders(self) -> float:
        """The likelihood is of unordered counts: this many orders of the genes give them."""
        orders = sum(math.lgamma(n + 1) for n in Counter(self.genes[:, 0].tolist()).values())
        return orders - sum(
            math.lgamma(n + 1) for n in Counter(map(tuple, self.genes.tolist())).values()
        )


def _as_one_locus(data: Frequencies, states_of: Callable[[str, Floats], Ints]) -> list[LocusGenes]:
    rows = [[home, *sizes] for home, each in enumerate(data.haplotypes) for sizes in each]
    homes, *by_locus = np.array(rows, dtype=np.float64).T
    columns = []
    for name, sizes in zip(data.loci, by_locus, strict=True):
        if (typed := ~np.isnan(sizes)).any():
            columns.append(np.full(sizes.size, UNTYPED))
            columns[-1][typed] = states_of(name, sizes[typed])
    genes = np.column_stack([homes.astype(np.int64), *columns])
    return (
        [LocusGenes("haplotypes", genes[(genes[:, 1:] != UNTYPED).any(axis=1)])] if columns else []
    )


def prepare(data: Frequencies, model: Model) -> tuple[list[LocusGenes], list[Caution]]:
    """Also returns warnings."""
    if fault := allele_fault(data, model):
        raise ForebearError(fault)
    loci, rounded = [], []

    def states_of(name: str, sizes: Floats) -> Ints:
        if allele_states(model):
            return np.unique(sizes, return_inverse=True)[1]
        whole = nearest_rungs(sizes)
        rounded.extend([name] * bool(abs(whole - sizes).max() > 1e-6))
        return np.asarray(whole - whole.min(), dtype=np.int64)

    is_on_one_tree = isinstance(model, Coalescent) and model.is_on_one_tree
    for name, by_population in zip(data.loci, () if is_on_one_tree else data.counts, strict=False):
        rows = [
            (population, size)
            for population, counts in enumerate(by_population)
            for size, n in counts
            for _ in range(n)
        ]
        if rows:
            populations, sizes = np.array(rows).T
            genes = np.column_stack([populations.astype(np.int64), states_of(name, sizes)])
            loci.append(LocusGenes(name, genes))
    if is_on_one_tree:
        loci = _as_one_locus(data, states_of)
    if not loci:
        raise ForebearError("no locus has any data")
    warning = Caution(
        Code.SIZES_ROUNDED,
        f"for this analysis, sizes off the ladder at {some(rounded)} were rounded to whole "
        "repeats, halves downward",
        "check those calls, or leave the loci out",
    )
    return loci, [warning] * bool(rounded)
