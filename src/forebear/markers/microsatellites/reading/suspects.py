"""Signs that a column of numbers is no locus, whatever the file's format says."""

from collections.abc import Iterator, Sequence

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.data.options import option
from forebear.markers.microsatellites.ladder import distinct_alleles

_LEAST_RISING = 6
_LEAST_IN_A_GROUP = 3
_WIDEST_LADDER = 500  # from the shortest allele to the longest
_HARDLY_REPEATED = 0.8  # distinct values for each number
_FAR_APART = 12  # from the longest of the shorter alleles to the shortest of the longer ones


def rises_by_row(numbers: Floats) -> bool:
    """True if the numbers rise strictly from row to row, as identifiers do.

    A table that is sorted by a locus repeats its alleles, and so does not.
    """
    typed = numbers[~np.isnan(numbers)]
    if typed.size % 2 == 0 and (typed[::2] == typed[1::2]).all():
        typed = typed[::2]  # two rows an individual
    return typed.size >= _LEAST_RISING and bool((np.diff(typed) > 0).all())


def mirrors_groups(numbers: Floats, groups: Ints) -> bool:
    """True if there is one value in each group, and not the same in all.

    `groups` has the code of each number's group.
    """
    typed = ~np.isnan(numbers)
    values, codes = np.unique(numbers[typed], return_inverse=True)
    present = np.unique(groups[typed]).size
    if values.size < 2 or typed.sum() < _LEAST_IN_A_GROUP * present:
        return False
    return np.unique(groups[typed] * values.size + codes).size == present


def fits_no_ladder(numbers: Floats) -> bool:
    """True if the numbers are too spread out, too finely divided or too varied to be alleles."""
    values = distinct_alleles(numbers)
    if values.size > 2 and np.ptp(values[1:-1] if values.size > 10 else values) > _WIDEST_LADDER:
        return True
    tenths = np.round(values % 1, 2)
    if values.size > 3 and np.mean(~np.isin(tenths, (0, 0.1, 0.2, 0.3, 0.4))) > 0.3:
        return True  # a microvariant has a few bases beyond its whole repeats
    count = np.count_nonzero(~np.isnan(numbers))
    return bool(count >= 40 and values.size > _HARDLY_REPEATED * count)


def _is_two_loci(locus: Floats) -> bool:
    """True if everyone's shorter allele lies far below everyone's longer one."""
    whole = locus[~np.isnan(locus).any(1)]
    if locus.shape[1] < 2 or len(whole) < _LEAST_RISING:
        return False
    return bool(whole.max(1).min() - whole.min(1).max() > _FAR_APART)


def suspect_loci(alleles: Floats, edges: Ints, loci: Sequence[str]) -> Iterator[Caution]:
    """Yields a warning for each locus that looks like something else.

    `alleles` and `edges` are as in `Genotypes`.
    """
    groups = np.repeat(np.arange(edges.size - 1), np.diff(edges))
    by_gene = np.repeat(groups, alleles.shape[2])
    mirroring = [mirrors_groups(locus.ravel(), by_gene) for locus in alleles]
    for name, locus, mirror in zip(loci, alleles, mirroring, strict=True):
        if mirror and 2 * sum(mirroring) <= len(loci) and groups.size >= 8:
            reason = "has one allele in each population, like a population's code"
        elif any(rises_by_row(copy) for copy in locus.T) and groups.size >= 10:
            reason = "rises with the row number, like an identifier"
        elif fits_no_ladder(locus.ravel()):
            reason = "fits no ladder of repeats, like a measurement"
        elif _is_two_loci(locus):
            reason = "has its first and second alleles on different ladders, like two loci"
        else:
            continue
        yield Caution(
            Code.NOT_A_LOCUS, f"{name} {reason}", f"if it is no locus, use {option('exclude_loci')}"
        )
