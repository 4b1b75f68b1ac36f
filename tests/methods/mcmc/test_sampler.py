"""The sampler over genealogies, against closed forms, the simulator and importance sampling."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from arviz_stats.base import array_stats
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, special, stats
from support.likelihood import loci_of
from support.mcmc import (
    MODELS,
    chain_of,
    data_at,
    draws_of,
    log_uniform,
    mean_and_error,
    prior_draws,
    setup_of,
)
from support.stats import ALPHA, SIGMAS, fit_p_value
from support.studies import ROOT

from forebear.data.genotypes.frequencies import frequencies
from forebear.data.genotypes.options import ReadOptions
from forebear.data.genotypes.read import read_genotypes
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.likelihood.scaled import scaled_setup
from forebear.methods.mcmc import branches, long_steps, nodes
from forebear.methods.mcmc.program import compile_program, coordinates_of, run_program
from forebear.models.coalescent.compiled import Compiled
from forebear.models.coalescent.loci import prepare
from forebear.models.coalescent.model import CoalescentSimulator
from forebear.priors.laws import cdf
from forebear.random.streams import new_stream, seek
from forebear.settings.expressions import evaluate, satisfied

TRUTH = {"N_now": 300, "N_then": 4000, "N_a": 2500, "T": 1200, "m_ab": 1e-3, "m_ba": 5e-5}
TRUTH |= {"p": 0.6, "s": 0.5, "shape": 1}
ONE_RATE = [name for name, (_, mutation) in MODELS.items() if "rate_shape" not in mutation]
SINGLE = long_steps.Steps(0.0, 1.0, np.zeros((0, 0)), np.zeros(0))


@numba.njit
def log_transition(alleles, steps, d, x):
    return branches.log_of(branches.transition(alleles, steps, 0, d, x))


@numba.njit
def bridged(alleles, steps, end, x, y, out):
    rng = new_stream()
    seek(rng, (1, 2), 0, 0)
    for i in range(out.size):
        out[i] = branches.allele_between(rng, alleles, steps, 0, end, x, y)


@numba.njit
def program_at(program, coordinates, numbers):
    return run_program(program, coordinates, numbers)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.integers(0, 120), st.floats(-7, 12))
def test_stepwise_branches_are_bessel_functions(d, log_x):
    exact = special.ive(d, np.exp(log_x))
    ours = log_transition(0, SINGLE, d, np.exp(log_x))
    assert ours == pytest.approx(np.log(exact), abs=1e-8) if exact > 1e-290 else ours < -600


@pytest.mark.parametrize(("end", "x", "y"), [(0, 0.3, 0.2), (-3, 0.5, 2), (7, 300, 100)])
def test_stepwise_bridges(end, x, y):
    out, support = np.empty(100_000, dtype=np.int64), np.arange(-150, 151)
    bridged(0, SINGLE, end, float(x), float(y), out)
    pmf = special.ive(support, x) * special.ive(end - support, y) / special.ive(end, x + y)
    assert fit_p_value(out, support, pmf) > ALPHA
    assert fit_p_value(out, support, special.ive(support, x)) < ALPHA  # the far end matters


@pytest.mark.parametrize("end", [0, 2])
def test_k_allele_branches_and_bridges(end):
    rates = (np.ones((4, 4)) - 4 * np.eye(4)) / 3
    before, after, whole = (linalg.expm(x * rates) for x in (0.4, 0.9, 1.3))
    assert log_transition(4, SINGLE, end, 1.3) == pytest.approx(np.log(whole[0, end]))
    out = np.empty(100_000, dtype=np.int64)
    bridged(4, SINGLE, end, 0.4, 0.9, out)
    assert fit_p_value(out, np.arange(4), before[0]) < ALPHA  # the far end matters
    assert fit_p_value(out, np.arange(4), before[0] * after[:, end] / whole[0, end]) > ALPHA


def test_compiled_expressions_match_their_evaluation():
    rate = (
        "min(exp(-a) * sqrt(N_now), log10(T) ** 2) / max(round(log(N_then)), 7) * 1e-4 + 1e-6 - b"
    )
    extra = {"a": {"distribution": "normal", "mean": 0, "sd": 1}, "b": 1e-7}
    orders = ["N_now < N_then <= 3 * T", "T >= 300 > 250 * a"]
    setup = setup_of("linear", 2, 1, rate, extra, constraints=orders)
    compiled, values = (
        Compiled(setup.model),
        prior_draws(setup_of("linear", 2, 1, rate, extra), 200),
    )
    program, allowed = compile_program(setup, compiled), satisfied(orders, values, 200)
    quantities = {each: evaluate(each, values) for each, _ in setup.model.quantities()}
    assert 20 < allowed.sum() < 180
    for draw, row in enumerate(compiled.numbers(quantities, 200)):
        coordinates = coordinates_of(
            program, np.array([values[name][draw] for name in setup.estimated])
        )
        numbers = np.zeros(row.size)
        assert np.isfinite(program_at(program, coordinates, numbers)) == allowed[draw]
        if allowed[draw]:
            used = list(compiled.quotients())
            np.testing.assert_allclose(numbers[used], row[used])


def assert_matches(draws, reference, weights=None):
    """In the first two moments of the logarithm."""
    weights = np.ones(len(reference)) if weights is None else weights
    weights = weights / weights.sum()
    centre = weights @ np.log(reference)
    for power in (1, 2):
        theirs = (np.log(reference) - centre) ** power
        mean, error = mean_and_error((np.log(draws) - centre) ** power)
        their_error = np.sqrt(weights**2 @ (theirs - weights @ theirs) ** 2)
        assert abs(mean - weights @ theirs) < SIGMAS * np.hypot(error, their_error)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "matrix-kam"])
def test_without_data_a_chain_returns_the_prior(name):
    setup = setup_of(name, 2, 2, "mu", {"mu": log_uniform(1e-4, 1e-3)})
    loci = data_at(setup, TRUTH | {"mu": 5e-4})
    prior = prior_draws(setup, 50_000)
    for parameter, draws in draws_of(setup, loci, 15_000, alleles=branches.NO_DATA).items():
        assert_matches(draws, prior[parameter])
        with pytest.raises(AssertionError):
            assert_matches(draws, 2 * prior[parameter])


def test_every_family_of_prior_is_returned():
    priors = {
        "N_a": {"distribution": "log-normal", "log_mean": 7, "log_sd": 0.5, "high": 2000},
        "N_then": {"distribution": "normal", "mean": 900, "sd": 600, "low": 100},
        "T": {"distribution": "exponential", "mean": 700},
        "m_ab": {"distribution": "gamma", "shape": 2, "scale": 2e-4},
        "m_ba": {"distribution": "uniform", "low": 0, "high": 1e-3},
        "a": {"distribution": "beta", "a": 2, "b": 5},
        "b": {"distribution": "normal", "mean": -8, "sd": 0.5},
    }
    setup = setup_of("split", 1, 1, "a * exp(b)", priors)
    loci = data_at(setup, TRUTH | {"a": 0.5, "b": -8})
    for name, draws in draws_of(setup, loci, 30_000, alleles=branches.NO_DATA).items():
        shares = cdf(setup.priors[name], draws)
        for power in (1, 2):
            mean, error = mean_and_error(shares**power)
            assert abs(mean - 1 / (power + 1)) < SIGMAS * error, name


def test_without_data_trees_are_the_simulators():
    fixed = {name: TRUTH[name] for name in ("N_a", "N_now", "T", "m_ab")}
    setup = setup_of("branched", 3, 400, "mu", fixed | {"mu": log_uniform(1e-4, 1e-3)})
    loci = data_at(setup, TRUTH | {"mu": 5e-4})
    trees = chain_of(setup, loci, 60, alleles=branches.NO_DATA).trees
    ours = np.sort(trees.nodes["time"][:, slice(*trees.indices[0, nodes.FIRST_COALESCENCE :])])
    simulator = CoalescentSimulator(setup.model.model_copy(update={"algorithm": "hudson"}))
    chunks = simulator.chunks(prior_draws(setup, 3000), 1, np.arange(3000), trees=True)
    theirs = np.sort(np.concatenate([chunk.times for chunk in chunks]))[:, -ours.shape[1] :]
    assert stats.ks_2samp(ours, theirs).pvalue.min() > ALPHA / ours.shape[1]


def weighted_prior(setup, loci, count):
    prior = prior_draws(setup, count)
    points = [dict(zip(prior, row, strict=True)) for row in zip(*prior.values(), strict=True)]
    logs = np.array(
        [estimate(setup.model, at, loci, "auto", 30, n)[0] for n, at in enumerate(points)]
    )
    return prior, np.exp(logs - logs.max())


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.verify] * (name == "matrix")) for name in ONE_RATE],
)
def test_the_posterior_is_prior_times_importance_sampling_likelihood(name):
    setup = setup_of(name, 2, 4)
    loci = data_at(setup, TRUTH)
    prior, weights = weighted_prior(setup, loci, 1500)
    for parameter, draws in draws_of(setup, loci, 10_000).items():
        assert_matches(draws, prior[parameter], weights)
    # The comparison can fail: twice the mutation rate is told apart.
    wrong = draws_of(setup_of(name, 2, 4, 1e-3), loci, 5000)
    with pytest.raises(AssertionError):
        [assert_matches(draws, prior[each], weights) for each, draws in wrong.items()]


@pytest.mark.parametrize(("name", "individuals"), [("varying rates", 2), ("two phases", 1)])
def test_with_varying_rates_the_posterior_is_that_of_exact_rejection(name, individuals):
    """So few genes that simulations match the sizes of the two loci exactly."""
    setup = setup_of(name, individuals, 2, "mu", {"mu": log_uniform(2e-5, 2e-3)})
    prior, genes = prior_draws(setup, size := 600_000), setup.model.genes
    wanted = np.array([[0] * genes, [0] * (genes - 1) + [3]])
    simulator = CoalescentSimulator(setup.model.model_copy(update={"algorithm": "hudson"}))
    sizes = np.vstack(
        [each.genotypes.copy() for each in simulator.chunks(prior, 1, np.arange(size))]
    )
    matched = (abs(sizes - sizes[..., :1]) == wanted).all(axis=(1, 2))
    for parameter, draws in draws_of(setup, loci_of(setup.model, wanted), 15_000).items():
        assert_matches(draws, prior[parameter][matched])
        if parameter == "shape":  # loci so unlike point to rates that differ
            with pytest.raises(AssertionError):
                assert_matches(draws, prior[parameter])


@pytest.mark.parametrize("name", ["matrix", "branched"])
def test_trees_stay_whole_and_keep_their_data(name):
    setup = setup_of(name, 8, 3)
    loci = data_at(setup, TRUTH)
    for locus, *tree in zip(loci, *chain_of(setup, loci, 300).trees, strict=True):
        node, counts, _, (root, used, first, coalescences, _), _ = tree
        assert sorted(node["allele"][first:coalescences]) == sorted(locus.genes[:, 1])
        inner = np.setdiff1d(np.arange(first, used), root)
        parents = node[node["parent"][inner]]
        assert (parents["time"] > node["time"][inner]).all()
        assert ((parents["child"] == inner) | (parents["other"] == inner)).all()
        at, seen = nodes.PRESENT, 0
        while at != root:
            time = (node["time"][at] + node["time"][node["later"][at]]) / 2
            spanning = (node["time"][inner] < time) & (time < parents["time"])
            assert counts[at].sum() == spanning.sum()
            assert (counts[at] >= 0).all()
            at = node["later"][at]
            seen += node["kind"][at] != nodes.BOUNDARY
        assert seen == used - coalescences


def test_invalid_values_count_only_where_the_prior_has_weight():
    tails = {name: {"distribution": "exponential", "mean": 2.5e-4} for name in ("m_ab", "m_ba")}
    negative = setup_of("split", 1, 1, "mu - 2e-4", {"mu": log_uniform(1e-4, 1e-3)})
    for setup, met in ((setup_of("split", 1, 1, priors=tails), False), (negative, True)):
        chain = chain_of(setup, data_at(setup, TRUTH | {"mu": 5e-4}), 2000)
        assert bool(chain.notes.invalid) == met


def test_a_chain_is_the_same_when_stopped_and_continued():
    setup = setup_of("split", 3, 3)
    loci = data_at(setup, TRUTH)
    whole = chain_of(setup, loci, 400, warm_up=50)
    saved = chain_of(setup, loci, 100, warm_up=50).snapshot()
    resumed = chain_of(setup, loci, 400, warm_up=50, saved=saved)
    np.testing.assert_array_equal(resumed.draws, whole.draws)
    np.testing.assert_array_equal(
        resumed.snapshot()["shapes"], chain_of(setup, loci, 20, warm_up=50).snapshot()["shapes"]
    )


@pytest.mark.verify
@pytest.mark.parametrize("name", MODELS)
def test_simulation_based_calibration(name):
    """The truth ranks uniformly among 19 nearly independent draws (Talts and others 2018)."""
    individuals, loci = (3, 3) if name in ("split", "branched") else (5, 4)  # splits mix slowly
    setup, sets = setup_of(name, individuals, loci), 200
    truths, ranks = prior_draws(setup, sets), []
    for n in range(sets):
        truth = np.array([truths[each][n] for each in setup.estimated])
        loci = data_at(setup, dict(zip(setup.estimated, truth, strict=True)), seed=n)
        chain = chain_of(setup, loci, length := 1000, seed=1000 + n, warm_up=1000)
        while min(array_stats.ess(each[None]) for each in chain.draws.T) < 50:
            length, saved = 2 * length, chain.snapshot()
            chain = chain_of(setup, loci, length, seed=1000 + n, warm_up=1000, saved=saved)
        draws = chain.draws[length // 20 :: length // 20, :-1]
        ranks.append((draws < truth).sum(axis=0))
    for column in np.transpose(ranks):
        assert stats.chisquare(np.bincount(column // 2, minlength=10)).pvalue > ALPHA
        assert abs(column.mean() - 9.5) < SIGMAS * np.sqrt(399 / 12 / sets)


@pytest.mark.verify
def test_on_corvina_theta_agrees_with_importance_sampling():
    path = ROOT.parent / "shared/data/bottleneck/corvina.gen.txt"
    if not path.exists():
        pytest.skip("needs the corvina genotypes")
    setup = scaled_setup(1, None, "smm", 0, {}, None)
    data = frequencies(read_genotypes(path, ReadOptions()))
    loci, _ = prepare(data, setup.model)
    with ThreadPoolExecutor(2) as pool:
        chains = pool.map(lambda n: chain_of(setup, loci, 7000, n, warm_up=2000), range(2))
    draws = np.log([chain.draws[:, 0] for chain in chains])
    # A parabola in log θ through the likelihood; the prior is flat there.
    grid = draws.mean() + np.linspace(-0.3, 0.3, 12)

    def log_likelihood(n):
        return estimate(setup.model, {"theta": np.exp(grid[n])}, loci, "auto", 4000, n)[0]

    with ThreadPoolExecutor(2) as pool:
        heights = list(pool.map(log_likelihood, range(grid.size)))
    (a, b, _), covariance = np.polyfit(grid - grid.mean(), heights, 2, cov=True)
    mean, error = mean_and_error(draws)
    top, top_error = grid.mean() - b / (2 * a), np.sqrt(covariance[1, 1]) / abs(2 * a)
    print(f"θ: MCMC {np.exp(mean):.2f} (± {error:.1%}), IS {np.exp(top):.2f} (± {top_error:.1%})")
    assert array_stats.rhat(draws) < 1.1
    assert abs(mean - top) < SIGMAS * np.hypot(error, top_error) < 0.25
