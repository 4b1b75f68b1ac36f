"""Statistics of sequences: against brute force, closed forms, and other programs."""

import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from support.studies import ROOT

import forebear
from forebear.markers.sequences.container import SINGLE, Alignment
from forebear.markers.sequences.gametes import breaking_sites, four_gametes
from forebear.markers.sequences.statistics import formulas as of

DATA = ROOT.parent / "shared/data"
real = pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")


@pytest.mark.parametrize("seed", range(5))
def test_differences_are_those_of_every_pair(seed):
    bases = np.random.default_rng(seed).choice(SINGLE, (12, 6), p=[0.8, 0.1, 0.05, 0.05])
    apart = [np.count_nonzero(one != other) for one, other in combinations(bases, 2)]
    assert list(of.mismatch_distribution(bases)) == list(np.bincount(apart))
    assert of.pairwise_differences(bases) == pytest.approx(np.mean(apart))
    assert of.haplotype_diversity(bases) == pytest.approx(np.mean(np.array(apart) > 0))
    between = [np.count_nonzero(one != other) for one in bases[:5] for other in bases[5:]]
    assert of.differences_between(bases[:5], bases[5:]) == pytest.approx(np.mean(between))


def test_fu_fs_is_from_stirling_numbers_even_far_in_the_tail():
    def exact(genes, kinds, theta):
        terms = [1]  # the coefficients of θ (θ + 1) … (θ + n − 1), with their powers of θ
        for earlier in range(genes):
            terms = [theta * a + earlier * b for a, b in zip([0, *terms], [*terms, 0], strict=True)]
        return math.log(sum(terms[kinds:])) - math.log(sum(terms[:kinds]))

    for case in ((10, 4, 2), (300, 290, 1), (300, 2, 200)):
        assert of.fu_fs(*case) == pytest.approx(exact(*case))


def clash(bases, one, other):
    return len(Counter(zip(bases[:, one], bases[:, other], strict=True))) == 4


@pytest.mark.parametrize("seed", range(10))
def test_the_fewest_recombinations_and_the_fewest_removals_are_found(seed):
    bases = np.random.default_rng(seed).choice(SINGLE[:2], (9, 8), p=[0.7, 0.3])
    pairs = [pair for pair in combinations(range(8), 2) if clash(bases, *pair)]

    def fewest(cures):
        subsets = (chosen for size in range(9) for chosen in combinations(range(8), size))
        return len(next(x for x in subsets if all(cures(x, *pair) for pair in pairs)))

    found = four_gametes(bases)
    assert found.incompatible_pairs == len(pairs)
    assert len(found.intervals) == fewest(lambda cuts, a, b: any(a <= cut < b for cut in cuts))
    breaking, removed = breaking_sites(Alignment("a", [""] * 9, np.array([0, 9]), bases))
    assert set(breaking) == {site for pair in pairs for site in pair}
    assert all({*pair} & {*removed} for pair in pairs)
    assert removed.size == fewest(lambda gone, a, b: a in gone or b in gone)


@real
@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (
            "alignments/orti.nex",  # from DnaSP
            "sites=747 segregating_sites=29 haplotypes=12 pairwise_differences=11.28063 "
            "tajima_d=1.65319 fu_fs=1.020 fst=0.68301 haplotype_diversity=0.90119 "
            "nucleotide_diversity=0.01510 watterson_theta=7.85735",
        ),
        (
            "alignments/woodmouse.fasta",
            "sites=910 segregating_sites=50 pairwise_differences=11.780952 tajima_d=-1.006914",
        ),
        ("recombination/lpl_fn.sites", "minimum_recombinations=19"),  # from LDhat
    ],
)
def test_other_programs_are_matched_to_their_digits(path, expected):
    found = forebear.stats(DATA / path)
    for key, text in (each.split("=") for each in expected.split()):
        assert f"{found[key]:.{len(text.partition('.')[2])}f}" == text, key
