"""Burrows' r² between the alleles of two loci, among the individuals typed at both.

It is the squared correlation of two alleles' dosages (0, 1 or 2 copies), times (S / (S − 1))² for
S individuals, and needs no phase. Genotypes are (locus, individual, 2), with -1 for untyped.
"""

from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel, routine

_TIE = 1e-9


class Scratch(NamedTuple):
    """Of one pair of loci. The first three are (locus of the pair, allele)."""

    sums: Floats
    squares: Floats
    kept: Ints  # the alleles that are common enough
    products: Floats  # (allele, allele)


@inline
def _add(work: Scratch, one: Ints, other: Ints, who: int, sign: float) -> None:
    for copy in range(2):
        work.sums[0, one[who, copy]] += sign
        work.sums[1, other[who, copy]] += sign
        work.squares[0, one[who, copy]] += sign * (1 + (one[who, 0] == one[who, 1]))
        work.squares[1, other[who, copy]] += sign * (1 + (other[who, 0] == other[who, 1]))
        work.products[one[who, copy], other[who, 0]] += sign
        work.products[one[who, copy], other[who, 1]] += sign


@routine
def _keep(work: Scratch, side: int, alleles: int, typed: int, least: float) -> tuple[int, int]:
    """How many alleles are kept, and how many of those are independent."""
    kept = seen = 0
    for allele in range(alleles):
        copies = work.sums[side, allele]
        rarer = min(copies, 2 * typed - copies)
        seen += copies > 0
        if rarer > 0 and rarer >= 2 * typed * least - _TIE:
            work.kept[side, kept] = allele
            kept += 1
    return kept, kept - (kept == seen)


@routine
def _mean_r2(work: Scratch, rows: int, columns: int, typed: int) -> float:
    """-1 if no pair of alleles varies."""
    total, pairs, correction = 0.0, 0, (typed / (typed - 1)) ** 2
    for row in range(rows):
        a = work.kept[0, row]
        spread = typed * work.squares[0, a] - work.sums[0, a] ** 2
        for column in range(columns):
            b = work.kept[1, column]
            both = spread * (typed * work.squares[1, b] - work.sums[1, b] ** 2)
            if both > 0:
                covariance = typed * work.products[a, b] - work.sums[0, a] * work.sums[1, b]
                total += min(correction * covariance**2 / both, 1.0)
                pairs += 1
    return total / pairs if pairs else -1.0


@kernel
def with_later_loci(
    genotypes: Ints,
    alleles: Ints,
    first: int,
    least: float,
    fewest: int,
    work: Scratch,
    pairs: Floats,
    weights: Floats,
    by_sampling: Floats,
    changes: Floats,
) -> None:
    """Fills `pairs`, (later locus, 3), with r², individuals and independent comparisons.

    Where a pair has a weight, adds to `changes` what leaving out each individual does to its r²,
    beyond what a sample smaller by one is expected to.
    """
    one = genotypes[first]
    for pair in range(pairs.shape[0]):
        other, height, width = (
            genotypes[first + 1 + pair],
            alleles[first],
            alleles[first + 1 + pair],
        )
        for a in range(height):
            work.sums[0, a] = work.squares[0, a] = 0
            for b in range(width):
                work.sums[1, b] = work.squares[1, b] = work.products[a, b] = 0
        typed = 0
        for who in range(one.shape[0]):
            if one[who, 0] >= 0 and other[who, 0] >= 0:
                _add(work, one, other, who, 1.0)
                typed += 1
        if typed < fewest:
            continue
        rows, free_rows = _keep(work, 0, height, typed, least)
        columns, free_columns = _keep(work, 1, width, typed, least)
        r2 = _mean_r2(work, rows, columns, typed)
        if r2 < 0:
            continue
        pairs[pair, 0], pairs[pair, 1], pairs[pair, 2] = r2, typed, free_rows * free_columns
        if weights[pair] == 0:
            continue
        expected = r2 + by_sampling[typed - 1] - by_sampling[typed]
        for who in range(one.shape[0]):
            if one[who, 0] >= 0 and other[who, 0] >= 0:
                _add(work, one, other, who, -1.0)
                without = _mean_r2(work, rows, columns, typed - 1)
                if without >= 0:
                    changes[who] += weights[pair] * (without - expected)
                _add(work, one, other, who, 1.0)
