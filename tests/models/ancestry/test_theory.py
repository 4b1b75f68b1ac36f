"""The simulator against closed forms."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import integrate, stats
from support.coalescent import constant, deme, model, sample, simulate
from support.stats import ALPHA, SIGMAS, assert_mean, fit_p_value, same_law

from forebear.methods.experiments import allele_spectrum, differentiation, tree_moments
from forebear.methods.experiments import settings as experiments
from forebear.methods.shared.experiment import ExperimentSpec
from forebear.scenarios.setup import Setup

ALGORITHMS = ["urn", "hudson", "generations"]
THETA = 2.0  # of constant(500) at the default rate


def tabulate(module, analysis, spec):
    return list(
        module.tabulate(
            ExperimentSpec(analysis=analysis, setups={"main": Setup(model=spec)}, seed=1)
        )
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_ewens_formula(algorithm):
    spec = model(constant(2000), 3, {"model": "iam", "rate": 2.5e-4}, algorithm=algorithm)
    seen = Counter(tuple(sorted(Counter(row).values())) for row in sample(spec, 20_000)[:, 0])
    expected = [
        math.factorial(6)
        / math.prod(THETA + i for i in range(6))
        * math.prod((THETA / j) ** a / math.factorial(a) for j, a in Counter(sizes).items())
        for sizes in seen
    ]
    assert len(seen) == 11
    assert stats.chisquare(list(seen.values()), 20_000 * np.array(expected)).pvalue > ALPHA


def homozygosity_of_steps(transform):
    return integrate.quad(lambda t: 1 / (1 + THETA * (1 - transform(t))), 0, np.pi)[0] / np.pi


def geometric_steps(t, p=0.4):
    return (1 - p) * (np.cos(t) - p) / (1 - 2 * p * np.cos(t) + p * p)


def gamma_rates(shape=0.5):
    return stats.gamma(shape, scale=1 / shape).expect(lambda x: 1 / math.sqrt(1 + 2 * THETA * x))


def reflected(states=4):
    return np.mean(1 / (1 + THETA * (1 - np.cos(np.pi * np.arange(states) / states))))


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("algorithm", ["urn", "hudson", "tree"])
@pytest.mark.parametrize(
    ("mutation", "homozygosity", "step_variance"),
    [
        ({"model": "iam"}, 1 / (1 + THETA), None),
        ({"model": "kam", "alleles": 4}, (1 + THETA / 3) / (1 + THETA * 4 / 3), None),
        ({}, 1 / math.sqrt(1 + 2 * THETA), 1),
        ({"range": 4}, reflected(), None),
        ({"rate_shape": 0.5}, gamma_rates(), 1),
        ({"model": "gsm", "p": 0.4}, homozygosity_of_steps(geometric_steps), 1.4 / 0.36),
        (
            {"model": "gsm", "step_variance": 1.4 / 0.36},
            homozygosity_of_steps(geometric_steps),
            None,
        ),
        (
            {"model": "tpm", "p": 0.4, "single_step": 0.7},
            homozygosity_of_steps(lambda t: 0.7 * np.cos(t) + 0.3 * geometric_steps(t)),
            0.7 + 0.3 * 1.4 / 0.36,
        ),
    ],
)
def test_homozygosity_and_size_variance(mutation, homozygosity, step_variance, algorithm, linked):
    wanted = ["gene_diversity", *(["size_variance"] if step_variance else [])]
    settings = {"loci": 9, "linked": linked, "summaries": wanted, "algorithm": algorithm}
    if algorithm == "tree":  # a sample from the past takes the route that builds one
        settings |= {"algorithm": "hudson", "samples": {"individuals": 5, "time": 3}}
    rows = simulate(model(constant(500), 5, mutation, **settings), 20_000)
    assert_mean(1 - rows[:, 0], homozygosity)
    if step_variance:
        assert_mean(rows[:, 1], THETA * step_variance / 2)


def test_the_three_algorithms_agree_and_a_wrong_theta_does_not():
    def statistics(algorithm, size=3000):
        samples = [{"individuals": 4, "name": name} for name in "ab"]
        spec = model(constant(size), samples=samples, loci=2, algorithm=algorithm)
        return np.nan_to_num(simulate(spec, 4000, seed=len(algorithm)))

    urn = statistics("urn")
    assert same_law(urn, statistics("hudson"))
    assert same_law(urn, statistics("generations"))
    assert not same_law(urn, statistics("hudson", size=6000))


@pytest.mark.parametrize("shape", ["linear", "exponential"])
@pytest.mark.parametrize(("old", "new"), [(400, 3000), (3000, 400)])
def test_pair_times_under_a_changing_size(shape, old, new):
    history = {"demes": [deme("A", (old, 2000), {"end_size": new, "size_function": shape})]}
    spec = model(history, 1, summaries=["size_variance"])
    grid = np.arange(200_000) + 0.5
    part = np.minimum(grid / 2000, 1)
    size = new + (old - new) * part if shape == "linear" else new * (old / new) ** part
    survival = np.exp(-np.cumsum(1 / (2 * size)))
    times = sample(spec, 30_000, "times")[:, -1]
    assert stats.kstest(times, lambda t: 1 - np.interp(t, grid + 0.5, survival)).pvalue > ALPHA
    assert_mean(simulate(spec, 200_000), 1e-3 * survival.sum())  # by the route with no tree


def test_a_founder_event_is_exact_by_default_and_not_in_continuous_time():
    """Ten genes pick among four parents: the number of parents has a known law."""
    history = {"demes": [deme("A", (1e12, 6), (2, 5), (1e12,))]}
    pmf = np.array([math.comb(4, k) * surjections(10, k) for k in range(1, 5)]) / 4**10

    def parents(algorithm):
        times = sample(model(history, 5, {"rate": 0}, algorithm=algorithm), 20_000, "times")
        return (times[:, 10:] > 6).sum(axis=1) + 1

    assert fit_p_value(parents("auto"), np.arange(1, 5), pmf) > ALPHA
    assert (parents("hudson") > 4).mean() > 0.3


def surjections(n, k):
    return sum((-1) ** j * math.comb(k, j) * (k - j) ** n for j in range(k + 1))


def test_tree_moments_and_the_spectrum_match_their_theory():
    spec = model(constant(500), 4, {"model": "iam"})
    for row in tabulate(tree_moments, experiments.TreeMoments(method="tree-moments"), spec):
        for moment in ("mean", "variance"):
            assert abs(row[moment] - row[f"{moment}_theory"]) < SIGMAS * row[f"{moment}_mc_error"]
    for row in tabulate(
        allele_spectrum, experiments.AlleleSpectrum(method="allele-spectrum"), spec
    ):
        assert abs(row["alleles"] - row["ewens"]) < SIGMAS * row["mc_error"]


def test_fst_on_many_islands():
    islands = {"preset": "island", "demes": 100, "size": 500, "migration": 0.001}
    samples = {"individuals": 5, "block": [6]}
    spec = model(
        islands, 5, {"model": "iam", "rate": 2e-6}, samples=samples, loci=300, summaries=["fst"]
    )
    fst = simulate(spec, 30)[:, 0]
    # With d islands, 4Nm is multiplied by d / (d − 1), and mutation adds 4Nμ.
    assert_mean(fst, 1 / (1 + 2 * 100 / 99 + 0.004))
    assert fst.mean() == pytest.approx(1 / (1 + 2), abs=0.003 + SIGMAS * stats.sem(fst))


def lattice(shape, **settings):
    return {"preset": "lattice", "shape": shape, "migration": 0.5, **settings}


def differentiation_rows(habitat, block, rate, replicates):
    samples = {"individuals": 1 if habitat.get("size", 1) == 1 else 2, "block": block}
    spec = model(habitat, mutation={"model": "iam", "rate": rate}, samples=samples)
    analysis = experiments.Differentiation(method="differentiation", replicates=replicates)
    return tabulate(differentiation, analysis, spec)


@pytest.mark.parametrize(
    ("habitat", "block"),
    [
        (lattice([30], size=3, reach=3, decay=0.5), [6]),
        (lattice([9, 7], distances=[0.7, 0.3]), [3, 3]),
        ({"preset": "stepping-stone", "shape": [4, 3], "size": 4, "migration": 0.3}, [3, 2]),
        ({"preset": "island", "demes": 5, "size": 3, "migration": 0.02}, [3]),
    ],
)
def test_small_habitats_match_the_exact_solution(habitat, block):
    for row in differentiation_rows(habitat, block, 2e-3, 30_000):
        assert abs(row["simulated"] - row["exact"]) < SIGMAS * row["mc_error"]


def test_reflecting_edges_equal_stepping_stones_without_a_ring():
    def ages(preset):
        habitat = {"preset": preset, "shape": [5], "size": 3, "migration": 0.3, "wrap": False}
        return sample(model(habitat, samples={"individuals": 1, "block": [2]}), 20_000, "times")[
            :, -1
        ]

    assert same_law(ages("lattice"), ages("stepping-stone"))


@pytest.mark.verify
@pytest.mark.parametrize(
    ("habitat", "block", "rate", "slope"),
    [
        (lattice([300], size=2), [8], 2e-5, 1 / (4 * 2 * 0.5)),
        (lattice([60, 60], size=2), [8, 8], 5e-5, 1 / (4 * np.pi * 2 * 0.5)),
    ],
)
def test_isolation_by_distance_slopes(habitat, block, rate, slope):
    rows = [
        row for row in differentiation_rows(habitat, block, rate, 20_000) if row["distance"] >= 2
    ]
    x = np.array([row["distance"] for row in rows])
    x = x if len(block) == 1 else np.log(x)
    weights = (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    simulated, exact, errors = (
        [row[key] for row in rows] for key in ("simulated", "exact", "mc_error")
    )
    # Errors are correlated, so their absolute sum bounds that of the slope.
    assert abs(weights @ simulated - weights @ exact) < SIGMAS * (abs(weights) @ errors)
    assert rows[0]["limit"] == pytest.approx(slope)
    assert weights @ exact == pytest.approx(slope, rel=0.1)  # a finite habitat, and some mutation
