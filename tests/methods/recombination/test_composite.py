"""Two-locus tables against exact ones, and ρ against LDhat and simulations."""

import json
import math
from functools import cache
from itertools import product

import numpy as np
import pytest
from support.stats import SIGMAS
from support.studies import ROOT, succeeds

from forebear.markers.sequences.reading.read import read_sequences
from forebear.methods.recombination import composite
from forebear.methods.recombination.analysis import _sample
from forebear.methods.recombination.composite import (
    CompositeLikelihood,
    VariableSites,
    interval,
    simulate_like,
)
from forebear.methods.recombination.two_locus import TwoLocusTable

DATA = ROOT.parent / "shared/data/recombination"
real = pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")


@real
def test_the_tables_are_those_of_ldpop():
    table, compared = TwoLocusTable(10, 0.001, np.linspace(0, 50, 11)), 0
    for line in (DATA / "ldpop_n10_constant.txt").read_text().splitlines():
        if "#" in line:
            counts, theirs = (np.array(x.split(), float) for x in line.split("#")[1].split(":"))
            assert table.log_chances[table.rows(counts.astype(int))] == pytest.approx(
                theirs, abs=1e-6
            )
            compared += 1
    assert compared == 50


@pytest.mark.parametrize("size", [2, 7, 24])
def test_the_chances_of_all_samples_sum_to_one(size):
    table = TwoLocusTable(24, 0.01, np.array([0, 0.3, 900]))
    counts = np.array([(*x, size - sum(x)) for x in product(range(size + 1), repeat=3)])
    counts = counts[counts[:, 3] >= 0]
    orders = [math.factorial(size) / math.prod(map(math.factorial, x)) for x in counts.tolist()]
    chances = np.array(orders)[:, None] * np.exp(table.log_chances[table.rows(counts.T)])
    assert chances.sum(0) == pytest.approx(1)
    varies = (counts[:, 0] + counts[:, 1]) % size * ((counts[:, 0] + counts[:, 2]) % size) > 0
    assert np.log(chances[varies].sum(0)) == pytest.approx(table.log_both_vary[size])


def test_the_curve_is_the_plain_sum_over_pairs():
    rng = np.random.default_rng(1)
    sample = VariableSites(rng.choice([-1, 0, 0, 0, 1, 1], (10, 6)), np.sort(rng.random(6)))
    curve = CompositeLikelihood(12, 0.002).curve(sample)
    for n in (0, 150, 300):
        plain = 0
        for a, b in zip(*np.triu_indices(6, 1), strict=True):
            pair = sample.derived[:, [a, b]]
            pair = pair[(pair >= 0).all(1)]
            if np.ptp(pair, axis=0).all():
                apart = np.array([composite.RATES[n] * (sample.places[b] - sample.places[a])])
                table = TwoLocusTable(len(pair), 0.002, apart)
                row = table.rows(np.bincount(pair @ [2, 1], minlength=4))
                plain += table.log_chances[row, 0] - table.log_both_vary[len(pair), 0]
        assert curve[n] == pytest.approx(plain, abs=0.05)


def test_the_interval_inverts_the_belt():
    def belt(rho):
        return np.expm1(np.log1p(rho) + np.array([-1, 0.5])).clip(0)

    assert interval(30, belt) == pytest.approx(np.expm1(np.log(31) + np.array([-0.5, 1])))
    assert interval(0, belt) == (0, 2)
    assert interval(400, belt)[1] == math.inf


@real
def test_the_lipoprotein_lipase_has_an_interval_around_ldhats_estimate():
    done = succeeds("recombination", DATA / "lpl_fn.sites", "--simulations", 40, "--json")
    (found,) = json.loads(done.stdout)["estimates"]
    assert 5 < found["lower"] < 25 < found["estimate"] < 28 < found["upper"] < 100
    assert (found["minimum_recombinations"], found["length"]) == (19, 9.73)


@real
@pytest.mark.verify
def test_ldhats_conventions_give_its_estimate():
    """It draws straight lines between whole values of ρ, and takes no account of ascertainment."""
    (locus,) = read_sequences(DATA / "lpl_fn.sites").loci
    sample, whole = _sample(locus, locus.bases, np.random.default_rng(1)), np.arange(36.0)
    table, rates, total = TwoLocusTable(48, 0.001, whole), np.arange(15, 35, 0.25), 0
    for a, b in zip(*np.triu_indices(sample.places.size, 1), strict=True):
        pair = sample.derived[:, [a, b]]
        row = table.rows(np.bincount(pair[(pair >= 0).all(1)] @ [2, 1], minlength=4))
        apart = rates * (sample.places[b] - sample.places[a])
        total += np.interp(apart, whole, table.log_chances[row])
    assert 27 <= rates[total.argmax()] <= 27.5


@pytest.mark.verify
@pytest.mark.parametrize("rho", [0.5, 6, 45])
def test_intervals_cover(rho):
    """Each sample has the belt of those with as many variable sites, to the nearest fifth."""
    tables, rng, trials = CompositeLikelihood(30, 0.001), np.random.default_rng(1), 500

    def samples(sites, rate, count):
        like = VariableSites(np.zeros((30, sites), int), np.zeros(sites))
        return simulate_like(like, 0.001, rate, count, rng)

    @cache
    def belt(sites, rate):
        return np.quantile(list(map(tables.estimate, samples(sites, rate, 400))), [0.025, 0.975])

    covered = []
    for sample in samples(40, rho, trials):
        sites = round(1.44 ** round(math.log(sample.places.size, 1.44)))
        lower, upper = interval(tables.estimate(sample), lambda rate, n=sites: belt(n, rate))
        covered.append(lower <= rho <= upper)
    print(f"ρ = {rho}: {np.mean(covered):.3f}")
    assert np.mean(covered) > 0.95 - SIGMAS * math.sqrt(0.95 * 0.05 / trials)
    assert rho < 1 or np.mean(covered) < 0.99
