"""The loci that can tell individuals apart, as the searches for kin take them."""

import math
from collections.abc import Iterable

import numpy as np

from forebear.arrays import Ints
from forebear.markers.microsatellites.container import Genotypes, allele_codes

_MOST_LOCI = 200  # more add time, and no power that is needed


def diploid_genes(data: Genotypes) -> Ints:
    """Returns allele codes as (locus, individual, copy), the lesser first; both -1 if untyped.

    Haploid loci are left out: they may be linked, and then a whole lineage shares them. Of very
    many loci, an evenly spaced sample is taken.
    """
    if not data.has_individuals or data.ploidy.max() < 2:
        return np.empty((0, len(data.individuals), 2), dtype=np.int64)
    loci = np.flatnonzero(data.ploidy == 2)
    used = data.at_loci(loci[:: math.ceil(loci.size / _MOST_LOCI)])
    return np.sort(np.stack(list(map(allele_codes, used.whole_genotypes()))), axis=2)


def genotype_codes(genes: Ints) -> Ints:
    """Returns one number for each locus and individual, and -1 where untyped."""
    lesser, greater = genes[..., 0], genes[..., 1]
    return np.where(lesser < 0, -1, lesser * (genes.max(initial=0) + 1) + greater)


def connected(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Returns the groups that these pairs join, each in order."""
    groups: dict[int, list[int]] = {}
    for pair in pairs:
        smaller, larger = sorted((groups.setdefault(each, [each]) for each in pair), key=len)
        if smaller is not larger:
            larger += smaller
            groups |= dict.fromkeys(smaller, larger)
    return sorted({id(each): sorted(each) for each in groups.values()}.values())
