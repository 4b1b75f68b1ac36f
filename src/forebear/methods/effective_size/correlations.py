"""Burrows' r² between the alleles of two loci, among the individuals typed at both.

It is the squared correlation of two alleles' dosages (0, 1 or 2 copies), times (S / (S − 1))² for
S individuals, and needs no phase. Genotypes are (locus, individual, 2), with -1 for untyped.
"""

from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel, routine

R2, TYPED, COMPARISONS = range(3)
_TIE = 1e-9


class SampleLoci(NamedTuple):
    """One sample's genotypes, and which of their alleles and pairs of loci count."""

    genotypes: Ints
    alleles: Ints  # by locus: how many there are
    min_frequency: float
    fewest_typed: int  # individuals, at both loci of a pair
    by_sampling: Floats  # by number of individuals: the r² that sampling alone gives


class PairSums(NamedTuple):
    """Sums over individuals of dosages at two loci. The first three are (locus, allele)."""

    sums: Floats
    squares: Floats
    kept: Ints  # the alleles that are common enough
    products: Floats  # (allele, allele)


@inline
def _add(work: PairSums, one: Ints, other: Ints, individual: int, sign: float) -> None:
    """Adds an individual to the sums, or with a sign of −1 takes it out."""
    # Each gene copy adds its allele's dosage to the squares, so a homozygote adds 4 in all.
    dosage = 2 if one[individual, 0] == one[individual, 1] else 1
    other_dosage = 2 if other[individual, 0] == other[individual, 1] else 1
    for copy in range(2):
        work.sums[0, one[individual, copy]] += sign
        work.sums[1, other[individual, copy]] += sign
        work.squares[0, one[individual, copy]] += sign * dosage
        work.squares[1, other[individual, copy]] += sign * other_dosage
        work.products[one[individual, copy], other[individual, 0]] += sign
        work.products[one[individual, copy], other[individual, 1]] += sign


@routine
def _keep(work: PairSums, side: int, alleles: int, typed: int, least: float) -> tuple[int, int]:
    """Lists a locus's alleles that vary with a frequency of `least` or more, in `work.kept`.

    Returns:
        How many they are, and how many are independent: one fewer, if no allele was left out.
    """
    kept = seen = 0
    for allele in range(alleles):
        copies = work.sums[side, allele]
        rarer = min(copies, 2 * typed - copies)
        if copies > 0:
            seen += 1
        if rarer > 0 and rarer >= 2 * typed * least - _TIE:
            work.kept[side, kept] = allele
            kept += 1
    return kept, kept - 1 if kept == seen else kept


@routine
def _mean_r2(work: PairSums, rows: int, columns: int, typed: int) -> float:
    """Returns the mean r² over pairs of kept alleles, or −1 if no pair varies."""
    correction = (typed / (typed - 1)) ** 2
    total, pairs = 0.0, 0
    for row in range(rows):
        a = work.kept[0, row]
        variance = typed * work.squares[0, a] - work.sums[0, a] ** 2
        for column in range(columns):
            b = work.kept[1, column]
            variances = variance * (typed * work.squares[1, b] - work.sums[1, b] ** 2)
            if variances > 0:
                covariance = typed * work.products[a, b] - work.sums[0, a] * work.sums[1, b]
                total += min(correction * covariance**2 / variances, 1.0)
                pairs += 1
    return total / pairs if pairs else -1.0


@kernel
def with_later_loci(
    loci: SampleLoci, first: int, work: PairSums, weights: Floats, pairs: Floats, changes: Floats
) -> None:
    """Compares locus `first` with each later one.

    Args:
        weights: By later locus: its pair's weight in the jackknife, or 0 to leave that out.
        pairs: (later locus, field). It gets R2, the individuals TYPED, and independent COMPARISONS.
        changes: By individual. It gains what leaving that one out does to the weighted r², beyond
            what a sample smaller by one is expected to.
    """
    one, height = loci.genotypes[first], loci.alleles[first]
    for pair in range(pairs.shape[0]):
        other, width = loci.genotypes[first + 1 + pair], loci.alleles[first + 1 + pair]
        for a in range(height):
            work.sums[0, a] = work.squares[0, a] = 0
            for b in range(width):
                work.sums[1, b] = work.squares[1, b] = work.products[a, b] = 0
        typed = 0
        for individual in range(one.shape[0]):
            if one[individual, 0] >= 0 and other[individual, 0] >= 0:
                _add(work, one, other, individual, 1.0)
                typed += 1
        if typed < loci.fewest_typed:
            continue
        rows, free_rows = _keep(work, 0, height, typed, loci.min_frequency)
        columns, free_columns = _keep(work, 1, width, typed, loci.min_frequency)
        r2 = _mean_r2(work, rows, columns, typed)
        if r2 < 0:
            continue
        pairs[pair, R2], pairs[pair, TYPED] = r2, typed
        pairs[pair, COMPARISONS] = free_rows * free_columns
        if weights[pair] == 0:
            continue
        expected = r2 + loci.by_sampling[typed - 1] - loci.by_sampling[typed]
        for individual in range(one.shape[0]):
            if one[individual, 0] >= 0 and other[individual, 0] >= 0:
                _add(work, one, other, individual, -1.0)
                without = _mean_r2(work, rows, columns, typed - 1)
                if without >= 0:
                    changes[individual] += weights[pair] * (without - expected)
                _add(work, one, other, individual, 1.0)
