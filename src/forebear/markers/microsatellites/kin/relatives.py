"""Pairs of close kin within one population, and the families that they form.

Each pair gets the log of the ratio of its likelihood as full sibs to that as unrelated (Thompson
1975). Parent and offspring score high too. The p-value is that among unrelated individuals, found
exactly: under shuffling of each locus's genotypes, the score is a sum of independent terms, whose
laws are convolved. Shuffling whole genotypes keeps any lack of heterozygotes, so null alleles do
not pass for kinship. Benjamini and Hochberg's rule then holds false pairs to 5 % of those found.

Shapes: genes are (locus, individual, copy), and what is said of pairs is (individual, individual).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints

MOST_INDIVIDUALS = 3000  # in one population
FALSE_DISCOVERIES = 0.05
_STEP = 0.05  # scores are whole multiples of this, so that their laws can be convolved


class Kinship(NamedTuple):
    """The close kin in one population, by the positions of the individuals."""

    pairs: list[tuple[int, int]]  # of close kin, the surest first
    p: list[float]  # of each, corrected for the number of pairs
    families: list[list[int]]  # of two individuals or more


class _Locus(NamedTuple):
    """The distinct genotypes at one locus. The position after the last stands for untyped."""

    genotype_of: Ints  # by individual
    alleles: Ints  # (genotype, copy)
    frequencies: Floats  # of those alleles

    def same_alleles(self) -> Ints:
        """Flags equal alleles, as (genotype, genotype, copy of the first, copy of the second)."""
        return self.alleles[:, None, :, None] == self.alleles[None, :, None, :]


def _loci(genes: Ints) -> Iterator[_Locus]:
    """Yields the loci that vary."""
    for locus in genes:
        typed = locus[:, 0] >= 0
        counts = np.bincount(locus[typed].ravel())
        if np.count_nonzero(counts) > 1:
            alleles, positions = np.unique(locus[typed], axis=0, return_inverse=True)
            genotype_of = np.full(len(locus), len(alleles))
            genotype_of[typed] = positions.ravel()
            yield _Locus(genotype_of, alleles, counts[alleles] / counts.sum())


def _for_pairs(locus: _Locus, table: np.ndarray) -> np.ndarray:
    """Lays out a table over pairs of genotypes over pairs of individuals. Untyped gives 0."""
    return np.pad(table, (0, 1))[locus.genotype_of][:, locus.genotype_of]


def _sib_scores(locus: _Locus) -> Ints:
    """Returns the log likelihood ratio of full sibs for each pair of genotypes, in `_STEP`s.

    Sibs share 0, 1 or 2 genes by descent, with chances ¼, ½ and ¼.
    """
    same, p = locus.same_alleles(), locus.frequencies
    one_shared = (same / p[:, None, :, None]).mean(axis=(2, 3))
    both = (same[..., 0, 0] & same[..., 1, 1]) / 2 + (same[..., 0, 1] & same[..., 1, 0]) / 2
    two_shared = both / p.prod(axis=1)[:, None]
    return np.rint(np.log(0.25 + one_shared / 2 + two_shared / 4) / _STEP).astype(np.int64)


def _scores(genes: Ints) -> tuple[Ints, Floats, int]:
    """Scores every pair, and finds the law of the score among unrelated pairs.

    Returns:
        The scores; the chance that an unrelated pair has each score or more, from the lowest
            possible score up; and that lowest score.
    """
    count = genes.shape[1]
    total = np.zeros((count, count), dtype=np.int64)
    law, lowest = np.ones(1), 0  # the chance of each score so far, from the lowest up
    for locus in _loci(genes):
        scores = _sib_scores(locus)
        total += _for_pairs(locus, scores)
        carriers = np.bincount(locus.genotype_of, minlength=len(scores) + 1)
        padded = np.pad(scores, (0, 1))
        pairs = np.outer(carriers, carriers) - np.diag(carriers)
        own = np.bincount((padded - padded.min()).ravel(), pairs.ravel()) / pairs.sum()
        law, lowest = np.convolve(law, own), lowest + int(padded.min())
    return total, law[::-1].cumsum()[::-1], lowest


def _families(pairs: list[tuple[int, int]], scores: Ints) -> list[list[int]]:
    """Joins pairs into families, wherever all the pairs between two groups favour sibs in sum.

    Otherwise one false pair, or one half sib, would chain two families into one.
    """
    groups: dict[int, list[int]] = {}
    for first, second in pairs:
        ours, theirs = (groups.get(each, [each]) for each in (first, second))
        if ours is not theirs and scores[np.ix_(ours, theirs)].sum() > 0:
            joined = sorted(ours + theirs)
            groups |= dict.fromkeys(joined, joined)
    return sorted({each[0]: each for each in groups.values()}.values())


def close_kin(genes: Ints) -> Kinship:
    """Finds the close kin among the individuals of one population, which has no duplicates."""
    if not 2 < genes.shape[1] <= MOST_INDIVIDUALS:
        return Kinship([], [], [])
    scores, tails, lowest = _scores(genes)
    tested = genes.shape[1] * (genes.shape[1] - 1) // 2
    least = lowest + int(np.searchsorted(-tails, -FALSE_DISCOVERIES))
    first, second = np.nonzero(np.triu(scores >= max(least, 1), 1))
    order = np.argsort(-scores[first, second], kind="stable")
    first, second = first[order], second[order]
    scaled = tails[scores[first, second] - lowest] * tested / np.arange(1, order.size + 1)
    corrected = np.minimum.accumulate(scaled[::-1])[::-1]
    found = np.count_nonzero(corrected <= FALSE_DISCOVERIES)
    pairs = list(zip(first[:found].tolist(), second[:found].tolist(), strict=True))
    return Kinship(pairs, corrected[:found].tolist(), _families(pairs, scores))


def relatedness(genes: Ints) -> Floats:
    """Returns Queller and Goodnight's (1989) relatedness, as (individual, individual).

    It is about 0 if unrelated, and ½ for full sibs. Its numerator and denominator are each summed
    over loci, and over both orders of the pair.
    """
    above, below = np.zeros((2, genes.shape[1], genes.shape[1]))
    for locus in _loci(genes):
        own = locus.frequencies.sum(axis=1)[:, None]
        is_homozygous = (locus.alleles[:, :1] == locus.alleles[:, 1:]).astype(float)
        numerators = locus.same_alleles().sum(axis=(2, 3)) / 2 - own
        denominators = np.broadcast_to(1 + is_homozygous - own, numerators.shape)
        above += _for_pairs(locus, numerators + numerators.T)
        below += _for_pairs(locus, denominators + denominators.T)
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 1e-9)
