"""Ne from one sample: against a plain twin, NeEstimator, and populations with a pedigree."""

import math
from itertools import combinations

import numpy as np
import pytest
from support import wright_fisher as wf
from support.stats import SIGMAS
from support.studies import ROOT
from support.warned import text_of

import forebear
from forebear.methods.effective_size import disequilibrium
from forebear.methods.effective_size.analysis import estimate_sizes
from forebear.methods.effective_size.settings import EffectiveSize

FOXES = ROOT.parent / "shared/data/ne/redfox_quinn2022.gen"


def estimate(data, **settings):
    return estimate_sizes(data, EffectiveSize(method="ne", **settings)).estimates[0]


def plain_r2(one, other):
    typed = (one[:, 0] >= 0) & (other[:, 0] >= 0)
    dosages = [[(x[typed] == a).sum(1) for a in np.unique(x[typed])] for x in (one, other)]
    factor = (typed.sum() / (typed.sum() - 1)) ** 2
    squares = [np.corrcoef(a, b)[0, 1] ** 2 * factor for a in dosages[0] for b in dosages[1]]
    return np.minimum(squares, 1).mean(), typed.sum()


def test_the_kernel_and_its_jackknife_are_their_plain_twins():
    rng = np.random.default_rng(1)
    genotypes = rng.integers(3, size=(3, 35, 2))
    genotypes[rng.random((3, 35)) < 0.1] = -1
    weights = np.array([0.2, 0.3, 0.5])

    def by_drift(own):
        r2, typed = np.transpose([plain_r2(*pair) for pair in combinations(own, 2)])
        return r2, weights @ (r2 - disequilibrium._by_sampling(typed))

    pairs, changes = disequilibrium.compare_pairs(genotypes, 0.0, weights)
    r2, whole = by_drift(genotypes)
    assert pairs[0] == pytest.approx(r2)
    left_out = [by_drift(np.delete(genotypes, n, axis=1))[1] for n in range(35)]
    assert changes == pytest.approx(np.array(left_out) - whole)


@pytest.mark.skipif(not FOXES.exists(), reason="the foxes are not part of the project")
@pytest.mark.parametrize(
    ("least", "sizes", "comparisons", "first_r2"),
    [
        (0.05, [6.2, 9.3, 2.6, 3.5, 61.0, 77.3], [3968, 3715, 2629, 5711, 6695, 8616], 0.077276),
        (0, [8.1, 6.2, 3.0, 4.9, 84.0, 97.6], [4614, 6425, 2918, 7712, 9556, 16903], 0.071208),
    ],
)
def test_the_foxes_are_as_in_ne_estimator(least, sizes, comparisons, first_r2):
    found = forebear.ne(FOXES, min_frequency=least)["estimates"]
    assert list(found["estimate"]) == pytest.approx(sizes, abs=0.051)
    assert list(found["comparisons"]) == comparisons
    assert found["r2"][0] == pytest.approx(first_r2, abs=1e-6)


def replicates(count, size, sample, loci, untyped=0.0, monogamy=False):
    rng, found = np.random.default_rng(2), []
    for _ in range(count):
        parents = wf.bred(rng, wf.founders(rng, size, loci), 8, monogamy)
        data = wf.as_data([wf.offspring(rng, parents, sample, monogamy)], rng, untyped)
        found.append(estimate(data, mating="monogamy" if monogamy else "random"))
    return np.array([(each.estimate, each.lower, each.upper) for each in found]).T


def long(*design):
    return pytest.param(1000, *design, marks=pytest.mark.verify)


@pytest.mark.parametrize(
    ("count", "size", "sample", "loci", "untyped", "monogamy"),
    [
        (200, 100, 50, 15, 0.1, False),
        long(100, 50, 15, 0.0, False),
        long(100, 50, 15, 0.1, False),
        long(50, 25, 20, 0.0, False),
        long(500, 100, 20, 0.0, False),
        long(100, 60, 40, 0.0, False),
        long(100, 50, 15, 0.0, True),
    ],
)
def test_intervals_cover_near_95_percent(count, size, sample, loci, untyped, monogamy):
    estimates, lower, upper = replicates(count, size, sample, loci, untyped, monogamy)
    covered = np.mean((lower <= size) & (size <= upper))
    print(f"covered {covered:.3f}, harmonic mean {1 / np.mean(1 / estimates):.1f}")
    assert abs(covered - 0.95) < SIGMAS * math.sqrt(0.95 * 0.05 / count)


def test_without_a_pedigree_the_estimate_is_infinite_half_the_time_and_says_so():
    rng = np.random.default_rng(3)
    found = [estimate(wf.as_data([wf.founders(rng, 60, 12)])) for _ in range(100)]
    endless = [each for each in found if each.estimate == math.inf and each.lower < math.inf]
    assert abs(len(endless) - 50) < SIGMAS * 5
    assert all(f"lower limit, {each.lower:,.0f}" in str(each.warnings[-1]) for each in endless)


def test_a_mixture_of_populations_is_warned_of():
    rng = np.random.default_rng(4)
    one, other = (wf.founders(rng, 40, 15) for _ in range(2))
    mixed = estimate(wf.as_data([np.concatenate([one, other])]))
    assert mixed.estimate < 50
    assert "mixes populations" in text_of(mixed.warnings)
    assert "mixes populations" not in text_of(estimate(wf.as_data([one])).warnings)


def test_the_order_of_loci_and_individuals_and_the_alleles_names_do_not_matter():
    rng = np.random.default_rng(5)
    sample = wf.bred(rng, wf.founders(rng, 40, 6), 5)
    shuffled = rng.permutation(8)[rng.permutation(rng.permutation(sample), axis=1)[..., ::-1]]
    one, other = (estimate(wf.as_data([each])) for each in (sample, shuffled))
    assert (one.estimate, one.lower) == pytest.approx((other.estimate, other.lower))
