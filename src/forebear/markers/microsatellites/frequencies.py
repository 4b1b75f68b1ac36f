"""Genotypes as counts of alleles, by locus and population."""

import math
from itertools import pairwise

import numpy as np

from forebear.data.frequencies import Counts, Frequencies
from forebear.markers.microsatellites.container import Genotypes


def frequencies(genotypes: Genotypes, linked: bool = False) -> Frequencies:
    """Counts alleles by size in repeats. If haploid loci are `linked`, lists haplotypes too."""

    def tabulate(genes: np.ndarray) -> Counts:
        sizes, counts = np.unique(genes[~np.isnan(genes)], return_counts=True)
        return list(zip(sizes.tolist(), counts.tolist(), strict=True))

    repeats = genotypes.repeats()
    samples = [slice(first, end) for first, end in pairwise(genotypes.edges)]
    counts = [[tabulate(locus[sample]) for sample in samples] for locus in repeats]
    haplotypes = []
    if linked and genotypes.are_haplotypes:
        for sample in samples:
            rows = repeats[:, sample, 0].T.tolist()
            haplotypes.append([[None if math.isnan(x) else x for x in row] for row in rows])
    return Frequencies(
        genotypes.loci, genotypes.populations, counts, genotypes.has_sizes, haplotypes
    )
