"""Statistics of sequences. Each takes (sequence, site) with a definite base everywhere."""

import math

import numpy as np

from forebear.arrays import Bases, Floats, Ints
from forebear.markers.sequences.container import SINGLE

_BLOCK = 500  # haplotypes compared with all others at a time


def base_counts(bases: Bases) -> Ints:
    """Returns the copies of A, C, G and T at each site, as (site, base)."""
    return np.stack([np.count_nonzero(bases == each, axis=0) for each in SINGLE], axis=1)


def segregating(bases: Bases) -> Ints:
    """Returns the positions of the sites at which the sequences are not all alike."""
    return np.flatnonzero((bases != bases[:1]).any(0))


def haplotypes(bases: Bases) -> tuple[Bases, Ints]:
    """Returns the distinct sequences, and the copies of each."""
    if not bases.shape[1]:
        return bases[:1], np.array([len(bases)])
    return np.unique(bases, axis=0, return_counts=True)


def haplotype_diversity(bases: Bases) -> float:
    """Returns the chance that two different sequences are unlike."""
    copies = haplotypes(bases)[1]
    return float(1 - copies @ (copies - 1) / (len(bases) * (len(bases) - 1)))


def pairwise_differences(bases: Bases) -> float:
    """Returns π, the mean number of sites at which two different sequences differ."""
    pairs, counts = len(bases) * (len(bases) - 1), base_counts(bases)
    return float((pairs - (counts * (counts - 1)).sum(1)).sum() / pairs)


def differences_between(one: Bases, other: Bases) -> float:
    """Returns the mean number of sites at which a sequence from each sample differ."""
    pairs = len(one) * len(other)
    return float((pairs - (base_counts(one) * base_counts(other)).sum(1)).sum() / pairs)


def mismatch_distribution(bases: Bases) -> Ints:
    """Returns how many pairs of sequences have 0, 1, 2, … differences."""
    distinct, copies = haplotypes(bases[:, segregating(bases)])
    sites = distinct.shape[1]
    marks = (distinct[..., None] == SINGLE).reshape(len(distinct), -1).astype(np.float32)
    pairs = np.zeros(sites + 1)
    for first in range(0, len(distinct), _BLOCK):
        some = slice(first, first + _BLOCK)
        apart = sites - (marks[some] @ marks.T).astype(np.int64)
        pairs += np.bincount(apart.ravel(), np.outer(copies[some], copies).ravel(), sites + 1)
    pairs[0] -= len(bases)
    return np.trim_zeros(np.round(pairs / 2).astype(np.int64), "b")


def harmonic(genes: int, power: int = 1) -> float:
    """Returns Σ 1 / i ** power, for i from 1 to genes − 1."""
    return float((1 / np.arange(1.0, genes) ** power).sum())


def tajima_variance(genes: int) -> tuple[float, float]:
    """Returns e₁ and e₂. With S segregating sites, D's denominator is √(e₁ S + e₂ S (S − 1))."""
    a1, a2 = harmonic(genes), harmonic(genes, 2)
    c1 = (genes + 1) / (3 * (genes - 1)) - 1 / a1
    c2 = 2 * (genes**2 + genes + 3) / (9 * genes * (genes - 1)) - (genes + 2) / (a1 * genes)
    return c1 / a1, (c2 + a2 / a1**2) / (a1**2 + a2)


def tajima_d(genes: int, sites: int, differences: float) -> float | None:
    """Returns Tajima's (1989) D, from the number of segregating sites and π.

    It is None with under four genes, or no variation.
    """
    if genes < 4 or not sites:
        return None
    e1, e2 = tajima_variance(genes)
    return (differences - sites / harmonic(genes)) / math.sqrt(sites * (e1 + e2 * (sites - 1)))


def fu_fs(genes: int, kinds: int, differences: float) -> float | None:
    """Returns the log odds of `kinds` haplotypes or more, under Ewens' law at θ = π (Fu 1997).

    It is None with one haplotype.
    """
    if kinds < 2:
        return None
    fewer, enough = np.full(kinds - 1, -np.inf), -np.inf  # log chances of 1, 2, … haplotypes
    fewer[0] = 0.0
    for earlier in range(1, genes):
        new, old = np.log(np.array([differences, earlier]) / (differences + earlier))
        enough = np.logaddexp(enough, fewer[-1] + new)
        fewer[1:], fewer[0] = np.logaddexp(fewer[1:] + old, fewer[:-1] + new), fewer[0] + old
    return float(enough - np.logaddexp.reduce(fewer))


def rarest_bases(bases: Bases) -> Ints:
    """Returns the copies of the rarest base at each segregating site."""
    counts = base_counts(bases[:, segregating(bases)])
    return np.where(counts, counts, len(bases)).min(1)


def frequency_spectrum(bases: Bases, ancestral: Bases | None) -> Ints:
    """Counts the sites of two bases at which one has 1, 2, … copies.

    That is the derived base if the `ancestral` sequence is known, and otherwise the rarer.
    """
    counts = base_counts(bases)
    two = np.count_nonzero(counts, axis=1) == 2
    if ancestral is None:
        return np.bincount(len(bases) - counts[two].max(1), minlength=len(bases) // 2 + 1)[1:]
    derived = np.count_nonzero(bases != ancestral, axis=0)[two]
    return np.bincount(derived, minlength=len(bases) + 1)[1:-1]


def hudson_fst(within: Floats, between: Floats) -> float | None:
    """Returns 1 − within / between, of mean differences (Hudson and others 1992).

    Every population counts alike. It is None if there are no differences between them.
    """
    return float(1 - within.mean() / between.mean()) if between.any() else None
