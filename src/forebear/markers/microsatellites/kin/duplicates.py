"""Individuals with one genotype: sampled twice, or clones. Labels of populations play no part.

Two individuals match if they differ at no more than one of the loci typed in both (one in twenty,
if there are many), which allows for a typing error. A match counts if it is too unlikely by chance.
That chance depends on allele frequencies where the two come from, and a sample's labels may hide
an inbred island. So the frequencies are taken from the genotypes that are most like the pair's.

Shapes: genes are (locus, individual, copy), and genotype codes (locus, individual).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forebear.arrays import Flags, Floats, Ints
from forebear.markers.microsatellites.kin.genes import genotype_codes

MOST_INDIVIDUALS = 30_000  # every pair is compared
BY_CHANCE = 0.01  # the share of matches that may be between different individuals
_NEIGHBOURS = 40  # the genotypes most like a pair's, which give its allele frequencies
_LIKELIEST = math.log(0.005)  # commoner genotypes are no clone, however many have them
_LOCI_FOR_AN_ERROR = 20
_DENSE_LOCI = 6  # beyond the errors allowed: compared in all pairs, and the rest in those left
_PAIRS_AT_ONCE = 4 * 10**6
_MOST_JUDGED = 2000  # genotypes that match others; more are a sign of too few loci


class Match(NamedTuple):
    """Two individuals, by their positions, that have one genotype but for typing errors."""

    first: int
    second: int
    compared: int  # loci
    differing: int


def _errors_allowed(loci: int) -> int:
    return max(1, loci // _LOCI_FOR_AN_ERROR)


def _matching(codes: Ints) -> Iterator[tuple[int, int]]:
    """Yields the pairs that differ at few enough loci.

    The most varied loci come first, so most pairs fail at the first few.
    """
    loci, count = codes.shape
    allowed = _errors_allowed(loci)
    order = np.argsort([-np.unique(each).size for each in codes], kind="stable")
    ordered = codes[order].astype(np.int32)
    step = max(_PAIRS_AT_ONCE // count, 1)
    dense = allowed + _DENSE_LOCI
    for start in range(0, count, step):
        rows = slice(start, start + step)
        differing = np.zeros((len(ordered[0, rows]), count - start), dtype=np.uint8)
        for locus in ordered[:dense]:
            ours, theirs = locus[rows, None], locus[start:]
            differing += (ours != theirs) & (ours >= 0) & (theirs >= 0)
        first, second = np.nonzero(np.triu(differing <= allowed, 1))
        so_far = differing[first, second]
        first, second = first + start, second + start
        for locus in ordered[dense:]:
            so_far += (locus[first] != locus[second]) & (locus[first] >= 0) & (locus[second] >= 0)
            first, second, so_far = (each[so_far <= allowed] for each in (first, second, so_far))
        yield from zip(first.tolist(), second.tolist(), strict=True)


def _log_chances(genes: Ints, own: int, is_alike: Flags) -> Floats:
    """Returns, by locus, the log chance that another individual from its place has this genotype.

    The chance is p² + F p (1 − p) for a homozygote and 2pq for a heterozygote, where the
    frequencies and the inbreeding F are those of its nearest genotypes.

    Args:
        genes: The distinct genotypes, as (locus, genotype, copy).
        own: The position of this one.
        is_alike: Flags those that match it, which say nothing about that place.
    """
    ours = genes[:, own, None]
    typed = genes[..., 0] >= 0
    in_order = (genes == ours).sum(axis=2)
    shared = np.maximum(in_order, (genes == ours[..., ::-1]).sum(axis=2)) * typed
    likeness = shared.sum(axis=0) / (1 + (typed & typed[:, own, None]).sum(axis=0))
    others = np.flatnonzero(~is_alike)
    nearest = others[np.argsort(-likeness[others], kind="stable")[:_NEIGHBOURS]]
    # The pair itself is counted too, so that no allele of theirs is taken for unseen.
    local = genes[:, [*nearest, own, own]]
    total = np.maximum((local >= 0).sum(axis=(1, 2)), 1)
    p, q = ((local == ours[..., copy, None]).sum(axis=(1, 2)) / total for copy in (0, 1))
    same = (local[..., 0] == local[..., 1]) & (local[..., 0] >= 0)
    frequencies = (np.bincount(each[each >= 0]) / n for each, n in zip(local, total, strict=True))
    expected = np.array([1 - each @ each for each in frequencies]) @ total / 2
    observed = (local[..., 0] >= 0).sum() - same.sum()
    inbreeding = max(1 - observed / expected, 0) if expected > 0 else 0
    is_homozygous = ours[:, 0, 0] == ours[:, 0, 1]
    chances = np.where(is_homozygous, p * p + inbreeding * p * (1 - p), 2 * p * q)
    return np.log(np.where(typed[:, own], chances, 1))


class _Candidate(NamedTuple):
    log_expected: float  # such sets of matching individuals that chance would put in the file
    matches: list[Match]


def _log_expected(log_chance: float, carriers: int, individuals: int) -> float:
    """Returns the log of how many sets of so many carriers chance would give this genotype."""
    if log_chance >= _LIKELIEST:
        return math.inf
    return math.log(math.comb(individuals, carriers)) + (carriers - 1) * log_chance


def _beyond_chance(candidates: list[_Candidate]) -> list[Match]:
    """Returns the matches that pass Benjamini and Hochberg's rule.

    So a doubtful match counts where many are sure.
    """
    ranked = sorted(candidates)
    passing = (n for n, x in enumerate(ranked, 1) if x.log_expected < math.log(n * BY_CHANCE))
    return sorted(match for each in ranked[: max(passing, default=0)] for match in each.matches)


def duplicates(genes: Ints) -> list[Match]:
    """Returns enough matches to join each group of duplicates, in the order of the individuals.

    `genes` are as `diploid_genes` gives them. Over `MOST_INDIVIDUALS`, none are looked for.
    """
    loci, individuals, _ = genes.shape
    if not loci or individuals > MOST_INDIVIDUALS:
        return []
    codes, firsts, genotype_of = np.unique(
        genotype_codes(genes), axis=1, return_index=True, return_inverse=True
    )
    genes = genes[:, firsts]  # from here on, each distinct genotype once
    carriers = np.bincount(genotype_of.ravel())
    # A genotype with hardly any locus typed matches every other, and could never count.
    usable = np.flatnonzero((codes >= 0).sum(axis=0) > min(_errors_allowed(loci) + 2, loci - 1))
    if not usable.size:
        return []
    partners: dict[int, list[int]] = {each: [] for each in usable[carriers[usable] > 1].tolist()}
    for pair in _matching(codes[:, usable]):
        first, second = usable[[*pair]].tolist()
        partners.setdefault(first, []).append(second)
        partners.setdefault(second, []).append(first)
        if len(partners) > _MOST_JUDGED:
            break
    found = []
    for own, others in list(partners.items())[:_MOST_JUDGED]:
        chances = _log_chances(genes, own, np.isin(np.arange(carriers.size), [own, *others]))
        typed = codes[:, own] >= 0
        if carriers[own] > 1:
            first, *rest = np.flatnonzero(genotype_of.ravel() == own).tolist()
            copies = [Match(first, other, int(typed.sum()), 0) for other in rest]
            expected = _log_expected(chances.sum(), carriers[own], individuals)
            found.append(_Candidate(expected, copies))
        for other in (each for each in others if each > own):
            compared = typed & (codes[:, other] >= 0)
            equal = compared & (codes[:, own] == codes[:, other])
            count, differing = int(compared.sum()), int(compared.sum() - equal.sum())
            chance = chances[equal].sum() + math.log(math.comb(count, differing))
            if differing <= _errors_allowed(count):
                first, second = sorted(firsts[[own, other]].tolist())
                match = Match(first, second, count, differing)
                found.append(_Candidate(_log_expected(chance, 2, individuals), [match]))
    return _beyond_chance(found)
