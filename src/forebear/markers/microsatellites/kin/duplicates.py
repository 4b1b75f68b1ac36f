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
_NEIGHBOURS = 40
_LIKELIEST = math.log(0.005)  # commoner genotypes are no clone, however many have them
_LOCI_FOR_AN_ERROR = 20
_DENSE_LOCI, _PAIRS_AT_ONCE = 6, 4 * 10**6
_MOST_JUDGED = 2000  # genotypes that match others; more are a sign of too few loci


class Match(NamedTuple):
    first: int
    second: int
    compared: int  # loci
    differing: int


def _errors_allowed(loci: int) -> int:
    return max(1, loci // _LOCI_FOR_AN_ERROR)


def _matching(codes: Ints) -> Iterator[tuple[int, int]]:
    """Pairs that differ at few enough loci. Most pairs fail at the first few."""
    count, allowed = codes.shape[1], _errors_allowed(len(codes))
    codes = codes[np.argsort([-np.unique(each).size for each in codes], kind="stable")]
    small, step = codes.astype(np.int32), max(_PAIRS_AT_ONCE // count, 1)
    dense = allowed + _DENSE_LOCI
    for start in range(0, count, step):
        rows = slice(start, start + step)
        differing = np.zeros((len(small[0, rows]), count - start), dtype=np.uint8)
        for locus in small[:dense]:
            ours, theirs = locus[rows, None], locus[start:]
            differing += (ours != theirs) & (ours >= 0) & (theirs >= 0)
        first, second = np.nonzero(np.triu(differing <= allowed, 1))
        so_far, first, second = differing[first, second], first + start, second + start
        for locus in small[dense:]:
            so_far += (locus[first] != locus[second]) & (locus[first] >= 0) & (locus[second] >= 0)
            first, second, so_far = (each[so_far <= allowed] for each in (first, second, so_far))
        yield from zip(first.tolist(), second.tolist(), strict=True)


def _log_chances(genes: Ints, own: int, is_alike: Flags) -> Floats:
    """By locus, that another individual from the same place has this one's genotype.

    `is_alike` flags those that match it, which say nothing about that place.
    """
    ours, typed = genes[:, own, None], genes[..., 0] >= 0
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
    if log_chance >= _LIKELIEST:
        return math.inf
    return math.log(math.comb(individuals, carriers)) + (carriers - 1) * log_chance


def _beyond_chance(candidates: list[_Candidate]) -> list[Match]:
    """By Benjamini and Hochberg's rule, so a doubtful match counts where many are sure."""
    ranked = sorted(candidates)
    passing = (n for n, x in enumerate(ranked, 1) if x.log_expected < math.log(n * BY_CHANCE))
    return sorted(match for each in ranked[: max(passing, default=0)] for match in each.matches)


def duplicates(genes: Ints) -> list[Match]:
    """Enough pairs to join each group of duplicates, in the order of the individuals."""
    loci, individuals, _ = genes.shape
    if not loci or individuals > MOST_INDIVIDUALS:
        return []
    codes, firsts, kind_of = np.unique(
        genotype_codes(genes), axis=1, return_index=True, return_inverse=True
    )
    genes, carriers = genes[:, firsts], np.bincount(kind_of.ravel())
    # A genotype with hardly any locus typed matches every other, and could never count.
    usable = np.flatnonzero((codes >= 0).sum(axis=0) > min(_errors_allowed(loci) + 2, loci - 1))
    partners: dict[int, list[int]] = {kind: [] for kind in usable[carriers[usable] > 1].tolist()}
    for pair in _matching(codes[:, usable]) if usable.size else ():
        first, second = usable[[*pair]].tolist()
        partners.setdefault(first, []).append(second)
        partners.setdefault(second, []).append(first)
        if len(partners) > _MOST_JUDGED:
            break
    found = []
    for kind, others in list(partners.items())[:_MOST_JUDGED]:
        chances = _log_chances(genes, kind, np.isin(np.arange(carriers.size), [kind, *others]))
        typed = codes[:, kind] >= 0
        if carriers[kind] > 1:
            first, *rest = np.flatnonzero(kind_of.ravel() == kind).tolist()
            copies = [Match(first, other, int(typed.sum()), 0) for other in rest]
            expected = _log_expected(chances.sum(), carriers[kind], individuals)
            found.append(_Candidate(expected, copies))
        for other in (each for each in others if each > kind):
            compared = typed & (codes[:, other] >= 0)
            equal = compared & (codes[:, kind] == codes[:, other])
            count, differing = int(compared.sum()), int(compared.sum() - equal.sum())
            chance = chances[equal].sum() + math.log(math.comb(count, differing))
            if differing <= _errors_allowed(count):
                first, second = sorted(firsts[[kind, other]].tolist())
                match = Match(first, second, count, differing)
                found.append(_Candidate(_log_expected(chance, 2, individuals), [match]))
    return _beyond_chance(found)
