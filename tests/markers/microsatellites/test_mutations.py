"""Indels, ranges, laws that vary between loci, and groups, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, linalg, stats
from support.coalescent import constant, model, sample, simulate
from support.stats import assert_mean, same_law

from forebear.models.simulator import simulator

THETA = 2.0  # of constant(500) at the default rate
ROUTES = [{}, {"linked": True}, {"samples": {"individuals": 5, "time": 3}}]


def pairs(mutation, summaries, **settings):
    return simulate(
        model(constant(500), 5, mutation, loci=11, summaries=summaries, **settings), 8000
    )


@pytest.mark.parametrize("route", ROUTES)
def test_indels_move_one_base_and_steps_whole_repeats(route):
    def homozygosity(unit):
        def at(t):
            return 1 / (1 + THETA * (1 - np.cos(unit * t)) + THETA / 4 * (1 - np.cos(t)))

        return integrate.quad(at, 0, np.pi)[0] / np.pi

    units = [2] * 5 + [4] * 6
    rows = pairs({"indel_rate": 2.5e-4}, ["gene_diversity", "size_variance"], motif=units, **route)
    assert_mean(1 - rows[:, 0], np.mean(list(map(homozygosity, units))))
    assert_mean(rows[:, 1], np.mean([THETA / 2 * (1 + 0.25 / unit**2) for unit in units]))


@pytest.mark.parametrize("route", ROUTES)
def test_rate_and_p_vary_between_loci_within_their_bounds(route):
    mutation = {"model": "gsm", "p": 0.3, "p_shape": 2, "p_bounds": [0.1, 0.6]}
    mutation |= {"rate_shape": 1.5, "rate_bounds": [8e-4, 5e-3]}
    square = stats.gamma(2, scale=0.15).expect(
        lambda p: (1 + p) / (1 - p) ** 2, lb=0.1, ub=0.6, conditional=True
    )
    rate = stats.gamma(1.5, scale=1 / 1.5).expect(lb=0.8, ub=5, conditional=True)
    assert_mean(pairs(mutation, ["size_variance"], **route), THETA * rate * square / 2)


@pytest.mark.parametrize("route", ROUTES)
def test_steps_stop_at_the_ends_of_a_range(route):
    """Two genes descend from the middle of 0 to 6 bases, by steps of 2."""
    steps = np.zeros((7, 7))
    for size in range(7):
        for to in (max(size - 2, 0), min(size + 2, 6)):
            steps[size, to] += THETA / 4
    steps -= THETA / 2 * np.eye(7)
    both = np.kron(steps, np.eye(7)) + np.kron(np.eye(7), steps)
    alike = linalg.solve(np.eye(49) - both, np.eye(7).ravel())[3 * 7 + 3]
    two = {**route, "samples": route.get("samples", {}) | {"individuals": 1}}
    assert_mean(1 - pairs({"range": 4, "range_ends": "stop"}, ["gene_diversity"], **two), alike)


def test_a_reflecting_range_is_the_same_in_bases_as_in_repeats():
    in_repeats = pairs({"range": 4}, ["alleles", "size_variance"])
    assert same_law(
        pairs({"range": 4, "indel_rate": 0}, ["alleles", "size_variance"], motif=3), in_repeats
    )
    ranges = {"range": {"a": 2, "b": 5}, "rate": 0.1}
    sizes = sample(model(constant(500), 5, ranges, loci=2), 50)
    assert sizes.max(axis=(0, 2)).tolist() == [1, 4]


def test_the_variance_that_bottleneck_users_quote():
    p = 0.36 * 2 / (0.72 + 1 + np.sqrt(1.44 + 1))
    assert (p / (1 - p) ** 2, round(p, 2)) == (pytest.approx(0.36), 0.22)
    rows = pairs({"model": "gsm", "length_variance": 0.36}, ["size_variance"])
    assert_mean(rows, THETA * (1 + p) / (1 - p) ** 2 / 2)


def test_each_inheritance_has_its_own_gene_copies_and_the_y_one_tree():
    kinds = {"x": "x", "y": "y", "also-y": "y", "mt": "mitochondrial", "h": "haploid"}
    groups = {name: {"loci": 9, "inheritance": kind} for name, kind in kinds.items()}
    spec = model(
        constant(4000), loci=2, groups=groups, sex_ratio=1 / 3, summaries=["size_variance"]
    )
    rows = simulator(spec).simulate({}, 1, np.arange(8000))
    males, females = 1000, 3000
    copies = [8 * males * females / 4000, 9 * males * females / (2 * males + females)]
    for column, each in zip(rows.T, [*copies, males, males, females, 4000], strict=True):
        assert_mean(column, each * 1e-3)
    correlation = stats.spearmanr(rows).statistic[2]
    assert correlation[3] > 0.4
    assert np.abs(correlation[[0, 1, 4, 5]]).max() < 4 / np.sqrt(8000)
