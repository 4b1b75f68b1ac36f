"""Genotypes as counts of alleles, by locus and population."""

import math
from itertools import pairwise

import numpy as np

from forebear.data.frequencies import Counts, Frequencies
from forebear.markers.microsatellites.container import Genotypes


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
