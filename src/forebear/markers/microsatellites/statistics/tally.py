"""The sums from which every statistic follows, per locus and population.

`tally` makes them from any alleles in plain NumPy, so that observed data need nothing compiled.
The simulator has a compiled twin. Leading axes, such as draws, are carried along by the formulas.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints

FIELDS = 8
# HETEROZYGOTES and SPREAD are sums of squares within individuals: by identity, and by size.
GENES, ALLELES, SQUARES, SUM, SUM_OF_SQUARES, RANGE, HETEROZYGOTES, SPREAD = range(FIELDS)


class Tally(NamedTuple):
    """The sums over genes and alleles, at each locus in each population."""

    sums: Floats  # (field, ..., locus, population); SQUARES is Σ count² over alleles
    shared: Floats  # (..., locus, population, population): Σ count_a · count_b over alleles


def tally(alleles: Floats, edges: Ints) -> Tally:
    """Returns the sums of some genotypes.

    Args:
        alleles: (locus, individual, copy), in repeats, with NaN where untyped.
        edges: The bounds of the populations, in individuals.
    """
    loci, populations = len(alleles), len(edges) - 1
    sums = np.zeros((FIELDS, loci, populations))
    shared = np.zeros((loci, populations, populations))
    for locus, genotypes in enumerate(alleles):
        sizes = np.unique(genotypes[~np.isnan(genotypes)])
        counts = np.zeros((populations, sizes.size))
        for population, (first, end) in enumerate(pairwise(edges)):
            members = genotypes[first:end]
            typed = members[~np.isnan(members)]
            counts[population] = np.bincount(np.searchsorted(sizes, typed), minlength=sizes.size)
            gaps = np.nan_to_num(members[:, 0] - members[:, -1])
            sums[:, locus, population] = (
                typed.size,
                np.count_nonzero(counts[population]),
                (counts[population] ** 2).sum(),
                typed.sum(),
                (typed**2).sum(),
                np.ptp(typed) if typed.size else 0,
                np.count_nonzero(gaps),
                (gaps**2).sum() / 2,
            )
        shared[locus] = counts @ counts.T
    return Tally(sums, shared)
