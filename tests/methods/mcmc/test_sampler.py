"""The sampler over genealogies, against closed forms, the simulator and importance sampling."""

import numba
import numpy as np
import pytest
from scipy import stats
from support.likelihood import loci_of
from support.mcmc import (
    MODELS,
    assert_calibrated,
    chain_of,
    data_at,
    draws_of,
    log_uniform,
    mean_and_error,
    prior_draws,
    setup_of,
)
from support.stats import ALPHA, SIGMAS

from forebear.likelihoods.compiled import compile_loci
from forebear.likelihoods.loci import UNTYPED, LocusGenes
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy import nodes
from forebear.methods.mcmc.mutation import branches
from forebear.methods.mcmc.parameters.program import (
    compile_program,
    coordinates_of,
    log_prior,
    set_numbers,
)
from forebear.models.simulator import simulator
from forebear.priors.laws import cdf
from forebear.settings.expressions import evaluate, satisfied

TRUTH = {"N_now": 300, "N_then": 4000, "N_a": 2500, "T": 1200, "m_ab": 1e-3, "m_ba": 5e-5}
TRUTH |= {"p": 0.6, "s": 0.5, "shape": 1, "r": 0.3, "sd": 0.3}
WITH_A_LIKELIHOOD = ["exponential", "long steps", "linear", "matrix-kam", "split", "admixed"]


@numba.njit
def program_at(program, coordinates, numbers):
    set_numbers(program, coordinates, numbers[:0], numbers)
    return log_prior(program, coordinates)


def test_compiled_expressions_match_their_evaluation():
    rate = (
        "min(exp(-a) * sqrt(N_now), log10(T) ** 2) / max(round(log(N_then)), 7) * 1e-4 + 1e-6 - b"
    )
    extra = {"a": {"distribution": "normal", "mean": 0, "sd": 1}, "b": 1e-7}
    orders = ["N_now < N_then <= 3 * T", "T >= 300 > 250 * a"]
    setup = setup_of("linear", 2, 1, rate, extra, constraints=orders)
    compiled, values = (
        compile_loci(setup.model),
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
    for parameter, draws in draws_of(setup, loci, 6000, alleles=branches.NO_DATA).items():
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
    for name, draws in draws_of(setup, loci, 10_000, alleles=branches.NO_DATA).items():
        shares = cdf(setup.priors[name], draws)
        for power in (1, 2):
            mean, error = mean_and_error(shares**power)
            assert abs(mean - 1 / (power + 1)) < SIGMAS * error, name


@pytest.mark.parametrize(
    ("name", "individuals"), [("branched", 6), ("admixed", 6), ("old samples", 9)]
)
def test_without_data_trees_are_the_simulators(name, individuals):
    """With enough genes for their old branches to be swept again."""
    fixed = {each: TRUTH[each] for each in setup_of(name, 1, 1).estimated}
    setup = setup_of(name, individuals, 400, "mu", fixed | {"mu": log_uniform(1e-4, 1e-3)})
    loci = data_at(setup, TRUTH | {"mu": 5e-4})
    trees = chain_of(setup, loci, 20, alleles=branches.NO_DATA).trees
    assert trees.levels[:, 0].all()
    coalescences = slice(*trees.indices[0, [columns.FIRST_COALESCENCE, columns.FIRST_MIGRATION]])
    ours = np.sort(trees.nodes["time"][:, coalescences])
    chunks = simulator(setup.model).chunks(prior_draws(setup, 3000), 1, np.arange(3000), trees=True)
    theirs = np.sort(np.concatenate([chunk.times[:, -ours.shape[1] :] for chunk in chunks]))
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
    WITH_A_LIKELIHOOD + [pytest.param(k, marks=pytest.mark.verify) for k in ("matrix", "branched")],
)
def test_the_posterior_is_prior_times_importance_sampling_likelihood(name):
    setup = setup_of(name, 2, 4)
    loci = data_at(setup, TRUTH)
    prior, weights = weighted_prior(setup, loci, 1500)
    for parameter, draws in draws_of(setup, loci, 4000).items():
        assert_matches(draws, prior[parameter], weights)
    # The comparison can fail: twice the mutation rate is told apart.
    wrong = draws_of(setup_of(name, 2, 4, 1e-3), loci, 2000)
    with pytest.raises(AssertionError):
        [assert_matches(draws, prior[each], weights) for each, draws in wrong.items()]


@pytest.mark.parametrize(
    ("name", "individuals"),
    [
        ("varying rates", 2),
        ("two phases", 1),
        ("old samples", 1),
        ("linked", 4),
        ("x-linked", 1),
        ("hierarchical", 2),
    ],
)
def test_the_posterior_is_that_of_exact_rejection(name, individuals):
    """So few genes that simulations match the sizes of the two loci exactly."""
    setup = setup_of(name, individuals, 2, "mu", {"mu": log_uniform(2e-5, 2e-3)})
    prior, genes = prior_draws(setup, size := 1_000_000), setup.model.genes
    wanted = np.array([[0] * genes, [0] * (genes - 1) + [3 if "rate" in name else 2]])
    chunks = simulator(setup.model).chunks(prior, 1, np.arange(size))
    sizes = np.vstack([each.genotypes.copy() for each in chunks])
    matched = (abs(sizes - sizes[..., :1]) == wanted).all(axis=(1, 2))
    for parameter, draws in draws_of(setup, loci_of(setup.model, wanted), 6000).items():
        assert_matches(draws, prior[parameter][matched])
        if parameter == "mu" or (parameter == "shape" and "rate" in name):  # the data say something
            with pytest.raises(AssertionError):
                assert_matches(draws, prior[parameter])


def test_an_untyped_allele_of_a_haplotype_is_summed_out():
    setup = setup_of("linked", 3, 2, "mu", {"mu": log_uniform(2e-5, 2e-3)})
    prior = prior_draws(setup, size := 600_000)
    chunks = simulator(setup.model).chunks(prior, 1, np.arange(size))
    sizes = np.vstack([each.genotypes.copy() for each in chunks])
    apart = abs(sizes - sizes[..., :1])
    matched = (apart[:, 0] == [0, 0, 1]).all(axis=1) & (apart[:, 1, 1] == 2)
    locus = LocusGenes("", np.array([[0, 0, 0], [0, 0, 2], [0, 1, UNTYPED]]))
    for parameter, draws in draws_of(setup, [locus], 6000).items():
        assert_matches(draws, prior[parameter][matched])


@pytest.mark.parametrize("name", ["matrix", "branched", "admixed", "old samples"])
def test_trees_stay_whole_and_keep_their_data(name):
    setup = setup_of(name, 8, 3)
    loci = data_at(setup, TRUTH)
    trees = chain_of(setup, loci, 300).trees
    for n, locus in enumerate(loci):
        node, alleles, _, hazards, _, indices, *_ = nodes.tree_at.py_func(trees, n)
        genes = slice(nodes.FIRST_GENE, indices[columns.FIRST_COALESCENCE])
        assert sorted(alleles[genes, 0]) == sorted(locus.genes[:, 1])
        used = np.flatnonzero(node["kind"][: indices[columns.USED]] != nodes.FREE)
        inner = np.setdiff1d(used, [nodes.NONE, indices[columns.ROOT]])
        parents = node[node["parent"][inner]]
        assert (parents["time"] >= node["time"][inner]).all()
        assert ((parents["child"] == inner) | (parents["other"] == inner)).all()
        assert (parents["left"] == node["deme"][inner]).all()
        for deme, count in enumerate(hazards.corners):
            here = parents["left"] == deme
            stretches = node["entering"][inner][here], parents["leaving"][here]
            spent = hazards.intensities[deme, :count, None].clip(*stretches) - stretches[0]
            np.testing.assert_allclose(hazards.totals[deme, :count], spent.sum(axis=1), atol=1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_priors_of_absurd_width_leave_the_chain_whole(name):
    wide = {"N_now": log_uniform(1e-3, 1e9), "N_then": log_uniform(1e-3, 1e9)}
    wide |= {"T": log_uniform(1e-4, 5999 if name == "admixed" else 1e10)}
    wide |= {"shape": log_uniform(0.01, 1e6), "p": log_uniform(1e-9, 0.99)}
    usual = setup_of(name, 9, 2)
    setup = setup_of(name, 9, 2, priors={k: v for k, v in wide.items() if k in usual.priors})
    for number in range(6):
        chain = chain_of(setup, data_at(usual, TRUTH, number), 20, number)
        assert np.isfinite(chain.draws).all()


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
        resumed.snapshot()["shapes_0"], chain_of(setup, loci, 20, warm_up=50).snapshot()["shapes_0"]
    )


@pytest.mark.verify
@pytest.mark.parametrize("name", MODELS)
def test_simulation_based_calibration(name):
    individuals, loci = (3, 3) if name in ("split", "branched", "admixed") else (5, 4)
    assert_calibrated(setup_of(name, individuals, loci), 500, warm_up=200)
