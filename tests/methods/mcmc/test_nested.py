"""IMa's joint posterior and tests of nested models, against the importance-sampling likelihood."""

import numpy as np
import pytest
from scipy import special, stats
from support.mcmc import chain_of, data_at, log_uniform, setup_of
from support.stats import SIGMAS
from support.warned import text_of

from forebear.likelihoods.deviance import NestedTest
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.mcmc.nested import joint_posterior as nested
from forebear.methods.mcmc.nested.integrable import integrable
from forebear.methods.mcmc.stored import StoredChain
from forebear.priors.laws import cdf

TRUTH = {"N_a": 3000, "N_then": 2000, "T": 3000, "m_ab": 1e-3, "m_ba": 1e-4}


def stored(setup, loci, iterations):
    chains = [chain_of(setup, loci, iterations, number, warm_up=300) for number in range(4)]
    return [
        StoredChain(dict(zip(setup.estimated, c.draws.T, strict=False)), c.notes, [], c.exposures)
        for c in chains
    ]


@pytest.mark.parametrize(
    ("name", "more", "expected"),
    [
        ("split", {}, {"N_then": -1, "N_a": -1, "m_ab": 1, "m_ba": 1}),
        ("split", {"rate": "0.5 / N_a"}, {"N_then": -1, "m_ab": 1, "m_ba": 1}),
        ("branched", {}, {"N_a": -1, "m_ab": 1}),
        ("exponential", {}, {}),
    ],
)
def test_only_plain_sizes_and_rates_are_integrable(name, more, expected):
    assert integrable(setup_of(name, 2, 2, **more)) == expected


@pytest.mark.parametrize("name", ["N_a", "m_ab"])
def test_the_integrals_against_quadrature(name):
    setup = setup_of("matrix", 1, 1, priors={"m_ab": {"distribution": "exponential", "mean": 1e-3}})
    power, prior, usual = integrable(setup)[name], setup.priors[name], TRUTH[name]
    counts = np.array([0.0, 0, 1, 7, 60, 3000])
    exposures = np.array([0, 2, 0.3, 9, 50, 3100]) / usual**power
    term = nested.Term(power, prior.bounds, counts, exposures, counts)
    edges = np.geomspace(usual * 1e-9, usual * 50, 200_001)
    heights = term.log_likelihood(np.sqrt(edges[1:] * edges[:-1])[:, None])
    exact = special.logsumexp(heights, axis=0, b=np.diff(cdf(prior, edges))[:, None])
    ours = nested.log_integrals(term, prior, np.full(counts.size, float(usual)))
    np.testing.assert_allclose(ours, exact, atol=0.01)


def test_rates_of_zero_count_half():
    assert NestedTest.of({"a": 0}, 2.7055, 0.0).p == pytest.approx(0.05, abs=1e-4)
    assert NestedTest.of({"a": "b"}, 3.8415, 0.0).p == pytest.approx(0.05, abs=1e-4)
    assert NestedTest.of({"a": 0, "b": 0}, 4.231, 0.0).p == pytest.approx(0.05, abs=1e-4)
    assert NestedTest.of({"a": 0, "b": 0}, 0.0, 0.0).p == 1


def test_the_deviance_is_that_of_the_importance_sampling_likelihood():
    fixed = {name: TRUTH[name] for name in ("N_then", "T", "m_ba")}
    setup = setup_of("split", 3, 5, priors=fixed | {"m_ab": log_uniform(1e-5, 4e-3)})
    loci = data_at(setup, TRUTH)
    chains, point = stored(setup, loci, 5000), {"N_a": 700.0, "m_ab": 1e-4}
    full, row = nested.nested_rows(chains, setup, {"low": point})

    def log_likelihood(values):
        logs = [estimate(setup.model, fixed | values, loci, "auto", 3000, n)[0] for n in range(8)]
        return np.mean(logs), stats.sem(logs)

    top = {name: full[f"peak.{name}"] for name in point}
    (high, error), (low, other_error) = log_likelihood(top), log_likelihood(point)
    allowed = SIGMAS * np.linalg.norm([2 * error, 2 * other_error, row["mc_error"]])
    assert abs(row["deviance"] - 2 * (high - low)) < allowed < row["deviance"] / 2
    for factor in (0.4, 2.5):
        assert (
            log_likelihood(top | {"N_a": np.clip(factor * top["N_a"], 200, 5000)})[0]
            < high + allowed
        )


def test_migration_that_every_genealogy_has_gives_a_bound():
    fixed = {"N_a": 1000, "N_then": 1000, "T": 50_000, "m_ba": 0}
    setup = setup_of("split", 4, 8, priors=fixed | {"m_ab": log_uniform(1e-8, 4e-3)})
    chains = stored(setup, data_at(setup, TRUTH | fixed), 300)
    _, row = nested.nested_rows(chains, setup, {"none": {"m_ab": 0}})
    assert "the deviance is at least this" in text_of(row["warning"])
    assert 0 < row["p"] < 0.05
