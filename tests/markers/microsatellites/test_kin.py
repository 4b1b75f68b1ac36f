"""Duplicates and relatives: found where they are, seldom where they are not, and warned of."""

from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from support.faulty_samples import offspring
from support.stats import SIGMAS, assert_mean
from support.studies import ROOT

import forebear
from forebear.cautions import Code
from forebear.data.options import ReadOptions
from forebear.markers.microsatellites.kin import relatives
from forebear.markers.microsatellites.kin.duplicates import BY_CHANCE, duplicates
from forebear.markers.microsatellites.kin.relatives import FALSE_DISCOVERIES, close_kin, relatedness
from forebear.markers.microsatellites.kin.search import find_kin
from forebear.markers.microsatellites.reading.read import read_genotypes

INPUTS = Path(__file__).parents[1] / "inputs/misleading"
DATA = ROOT.parent / "shared/data"
needs_real = pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")


def unrelated(rng, individuals, loci=12, alleles=8):
    laws = rng.dirichlet(np.ones(alleles), loci)
    return np.sort([rng.choice(alleles, (individuals, 2), p=each) for each in laws], axis=2)


def with_sibs(rng, clutches, size, others, loci):
    """The clutches come first."""
    adults = unrelated(rng, 2 * clutches + others, loci)
    young = [offspring(rng, adults[:, 2 * n], adults[:, 2 * n + 1], size) for n in range(clutches)]
    return np.sort(np.hstack([*young, adults[:, 2 * clutches :]]), axis=2)


def assert_at_most(share, level, trials):
    assert share <= level + SIGMAS * (level * (1 - level) / trials) ** 0.5


@pytest.mark.parametrize(("loci", "alleles"), [(12, 8), (6, 3), (40, 2)])
def test_unrelated_individuals_are_seldom_called_kin_or_duplicates(loci, alleles):
    rng = np.random.default_rng(1)
    samples = [unrelated(rng, 40, loci, alleles) for _ in range(200)]
    assert_at_most(np.mean([bool(close_kin(x).pairs) for x in samples]), FALSE_DISCOVERIES, 200)
    assert_at_most(np.mean([bool(duplicates(x)) for x in samples]), BY_CHANCE, 200)


def test_null_alleles_do_not_pass_for_kinship():
    rng, found = np.random.default_rng(1), []
    for genes in (unrelated(rng, 40) for _ in range(200)):
        shown = np.where(rng.random((*genes.shape[:2], 1)) < 0.4, genes[..., :1], genes)
        found.append(bool(close_kin(shown).pairs))
    assert_at_most(np.mean(found), FALSE_DISCOVERIES, 200)


def test_most_sibs_are_found_and_the_stated_share_of_pairs_is_false():
    rng, false, power = np.random.default_rng(1), [], []
    sibs = {pair for n in range(0, 20, 4) for pair in combinations(range(n, n + 4), 2)}
    for _ in range(100):
        pairs = set(close_kin(with_sibs(rng, 5, 4, others=40, loci=20)).pairs)
        false.append(len(pairs - sibs) / max(len(pairs), 1))
        power.append(len(pairs & sibs) / len(sibs))
    assert np.mean(false) < FALSE_DISCOVERIES + SIGMAS * np.std(false) / 10
    assert np.mean(power) > 0.5


def test_the_score_is_the_likelihood_ratio_found_by_summing_over_all_parents():
    (locus,) = relatives._loci(genes := unrelated(np.random.default_rng(1), 60, 1, 3))
    p = np.bincount(genes.ravel()) / genes.size
    kinds = list(map(tuple, locus.alleles.tolist()))
    joint = np.zeros((len(kinds), len(kinds)))
    for parents in product(range(3), repeat=4):
        young = [tuple(sorted(each)) for each in product(parents[:2], parents[2:])]
        chances = np.array([young.count(kind) / 4 for kind in kinds])
        joint += p[[*parents]].prod() * np.outer(chances, chances)
    alone = np.array([p[a] * p[b] * (1 + (a != b)) for a, b in kinds])
    scores = relatives._sib_scores(locus) * relatives._STEP
    assert scores == pytest.approx(np.log(joint / np.outer(alone, alone)), abs=relatives._STEP / 2)


def test_relatedness_is_a_half_for_sibs_one_for_clones_and_nothing_for_the_unrelated():
    genes = with_sibs(np.random.default_rng(1), 200, 2, others=400, loci=60)
    found = relatedness(genes)
    assert_mean(found.diagonal(1)[:400:2], 0.5)
    assert_mean(found.diagonal(1)[400::2], 0)
    assert found.diagonal() == pytest.approx(1)


def test_a_duplicate_is_found_despite_a_typing_error_and_an_untyped_locus():
    genes = unrelated(np.random.default_rng(1), 50)
    genes[:, 7] = genes[:, 3]
    genes[0, 7], genes[1, 3] = 9, -1
    assert duplicates(genes) == [(3, 7, 11, 1)]


def read(name, **options):
    return read_genotypes(INPUTS / name, ReadOptions(**options))


@pytest.mark.parametrize(
    ("name", "clones", "kept"),
    [("clones.gen", [4] * 10, 10), ("one_clone.gen", [30], 1), ("nodup.gen", [], 40)],
)
def test_one_of_each_clone_can_be_kept(name, clones, kept):
    assert list(map(len, find_kin(read(name)).clones)) == clones
    assert len(read(name, one_per="clone").individuals) == kept


def test_five_clutches_are_named_and_one_of_each_can_be_kept():
    families = find_kin(read("families.gen")).families
    assert all(len({n // 8 for n in family}) == 1 for family in families)
    assert {family[0] // 8 for family in families} == set(range(5))
    assert 5 <= len(read("families.gen", one_per="family").individuals) <= 8


@pytest.mark.parametrize("name", ["dup.gen", "../labels-and-counts/duplicates-ne.gen"])
def test_ne_warns_of_duplicates_and_is_far_larger_without_them(name):
    copies = read(name).places[40:]
    spoilt, mended = (forebear.ne(INPUTS / name, one_per=x) for x in (None, "clone"))
    first = spoilt["warnings"].iloc[0]
    assert (first.warning_codes, "typed twice" in first.warning) == (Code.DUPLICATES, True)
    small, large = (each["estimates"].estimate[0] for each in (spoilt, mended))
    assert small < 50
    originals = forebear.ne(INPUTS / name, exclude_individuals=copies)["estimates"].estimate[0]
    assert large == originals > 3 * small


def test_samples_with_no_locus_in_common_are_not_called_alike():
    advice = " ".join(forebear.check(INPUTS / "disjoint.gen")["advice"].advice)
    assert "share no typed locus" in advice
    assert "safe" not in advice


@needs_real
def test_the_mice_have_the_same_duplicates_however_they_are_grouped():
    for name in ("mice.str", "mice_regions.csv"):
        assert len(find_kin(read_genotypes(DATA / "herds" / name)).matches) == 12


@needs_real
@pytest.mark.parametrize("name", ["nes", "mediterranean_monk_seal"])
def test_a_species_that_has_lost_its_diversity_is_not_taken_for_one_family(name):
    assert not find_kin(read_genotypes(DATA / f"pinnipeds/{name}_genepop.txt")).families
