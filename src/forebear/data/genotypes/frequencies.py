"""Allele counts per locus and population: with haplotypes, all that the likelihoods use."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from forebear.data.genotypes.container import Genotypes
from forebear.data.sequences.stored import Haplotypes

Counts = list[tuple[float, int]]  # (size in repeats, genes), by rising size


@dataclass(frozen=True)
class Frequencies:
    """Plain lists, so that it passes to a job as JSON."""

    loci: list[str]
    populations: list[str]
    counts: list[list[Counts]]  # by locus, then population
    has_sizes: bool
    # For linked loci only: by population, then chromosome, its size at each locus, or None.
    haplotypes: list[list[list[float | None]]] = field(default_factory=list)
    alignments: list[Haplotypes] = field(default_factory=list)  # of the sequence loci


NO_LOCI = Frequencies([], [], [], has_sizes=False)  # for data that are not genotypes


def frequencies(genotypes: Genotypes, linked: bool = False) -> Frequencies:
    def tabulate(genes: np.ndarray) -> Counts:
        sizes, counts = np.unique(genes[~np.isnan(genes)], return_counts=True)
        return list(zip(sizes.tolist(), counts.tolist(), strict=True))

    repeats, edges = genotypes.repeats(), list(pairwise(genotypes.edges))
    counts = [[tabulate(locus[a:b]) for a, b in edges] for locus in repeats]
    haplotypes = [
        [
            [None if math.isnan(size) else size for size in row]
            for row in repeats[:, a:b, 0].T.tolist()
        ]
        for a, b in edges
        if linked and genotypes.has_individuals and genotypes.ploidy.max() == 1
    ]
    return Frequencies(
        genotypes.loci, genotypes.populations, counts, genotypes.has_sizes, haplotypes
    )
