"""The ladder of a locus: the sizes that whole repeats can give, each of which is a *rung*.

`alleles` are one locus's sizes, in an array of any shape with NaN where untyped, and `motif` is its
repeat unit, in the same units.
"""

import math

import numpy as np

from forebear.arrays import Flags, Floats

_UNITS = range(2, 7)
_DECIMALS = 6
_TELLING_RUNGS = 7  # by chance, so many share their parity once in 64
_NEARLY_ALL = 0.95


def distinct_alleles(alleles: Floats) -> Floats:
    """Returns the sizes that occur, in rising order."""
    return np.unique(alleles[~np.isnan(alleles)])


def _phase(sizes: Floats, motif: float) -> tuple[float, int]:
    """Returns the commonest remainder of the sizes under this unit, and how many share it."""
    remainders = np.round(sizes % motif, _DECIMALS) % motif
    values, counts = np.unique(remainders, return_counts=True)
    return (float(values[counts.argmax()]), int(counts.max())) if sizes.size else (0.0, 0)


def in_repeats(alleles: Floats, motif: float) -> Floats:
    """Returns the sizes in repeat units: whole on the ladder that holds the most genes."""
    if motif == 1:
        return alleles
    phase = _phase(alleles[~np.isnan(alleles)], motif)[0]
    return np.round((alleles - phase) / motif, 2 * _DECIMALS)


def are_off_ladder(alleles: Floats, motif: float) -> Flags:
    """Flags the genes that lie between rungs."""
    repeats = in_repeats(alleles, motif)
    return np.abs(repeats - np.round(repeats)) > 10.0**-_DECIMALS


def nearest_rungs(repeats: Floats) -> Floats:
    """Rounds to whole repeats. Halves all go down, so that a shifted ladder moves as one."""
    return np.ceil(repeats - 0.5 - 10.0**-_DECIMALS)


def snapped(alleles: Floats, motif: float) -> Floats:
    """Returns the sizes with each moved to its nearest rung, still in their own units."""
    repeats = in_repeats(alleles, motif)
    return np.round(alleles + (nearest_rungs(repeats) - repeats) * motif, _DECIMALS)


def m_ratio_on_rungs(alleles: Floats, motif: float) -> float:
    """Returns Garza and Williamson's M, the share of the rungs in range that are occupied.

    Each allele is first moved to its nearest rung.
    """
    rungs = distinct_alleles(snapped(alleles, motif))
    return rungs.size / (np.ptp(rungs) / motif + 1) if rungs.size else math.nan


def skips_rungs(alleles: Floats, motif: float) -> bool:
    """True if nearly all genes fit a ladder whose unit is a multiple of this one."""
    repeats = in_repeats(alleles[~np.isnan(alleles)], motif)
    distinct = distinct_alleles(repeats)
    for step in _UNITS:
        phase, genes = _phase(repeats, step)
        rungs = np.count_nonzero(np.isclose(distinct % step, phase))
        if genes >= _NEARLY_ALL * repeats.size and rungs >= _TELLING_RUNGS:
            return True
    return False


def common_divisor(alleles: Floats) -> int:
    """Returns the greatest common divisor of the differences between whole sizes, or else 1."""
    sizes = distinct_alleles(alleles)
    return math.gcd(*map(int, np.diff(sizes[sizes % 1 == 0]))) or 1


def look_like_ranks(alleles: Floats) -> bool:
    """True if the alleles of all loci, as (locus, individual, copy), seem numbered and not sized.

    No microsatellite has one or two repeats, but numbered alleles start there.
    """
    if np.nanmax(alleles) < 10:  # nor does a panel of loci stay below ten
        return True
    smallest = [sizes[0] for sizes in map(distinct_alleles, alleles) if sizes.size]
    return sum(size <= 2 for size in smallest) >= len(smallest) / 2
