import numpy as np
import pytest
from scipy import special, stats
from support.stats import SIGMAS
from support.studies import uniform

from forebear.home import cases
from forebear.methods.exact.importance import exact_posterior
from forebear.models.simulator import log_likelihood_of
from forebear.posterior.summaries import mean_with_error
from forebear.scenarios.setup import Setup
from forebear.study.load import load_study


def posterior(priors, log_likelihood, constraints=()):
    fixed = {"m_R": 1, "m_r": 1, "alpha": 0.5, "beta": 0.5}
    setup = Setup(model={"kind": "ylinked"}, priors=fixed | priors, constraints=constraints)
    return exact_posterior(setup, log_likelihood, 40_000, seed=2)


def assert_posterior_mean(values, sample, expected):
    mean, error = mean_with_error(values.astype(float), sample.weights)
    assert abs(mean - expected) < SIGMAS * error
    assert error < 0.02 * expected


@pytest.mark.parametrize("total", [30, 3e9])
def test_gamma_poisson(total):
    priors = {"m_R": {"distribution": "gamma", "shape": 2, "scale": 3}}
    sample = posterior(priors, lambda v: total * (np.log(v["m_R"] / 4) - v["m_R"] / 4 + 1))
    assert_posterior_mean(sample.columns["m_R"], sample, (2 + total) / (1 / 3 + total / 4))


def test_point_null_against_a_flat_alternative():
    priors = {"alpha": uniform(0, 1) | {"point_mass": {"at": 0.5, "weight": 0.2}}}
    sample = posterior(priors, lambda v: stats.binom.logpmf(14, 20, v["alpha"]))
    null = 0.2 * special.comb(20, 14) / 2**20
    assert_posterior_mean(sample.columns["alpha"] == 0.5, sample, null / (null + 0.8 / 21))


def test_constraints_cut_the_prior():
    priors = {"alpha": uniform(0, 1), "beta": uniform(0, 1)}
    sample = posterior(priors, lambda v: np.zeros(len(v["alpha"])), ["alpha < beta"])
    assert_posterior_mean(sample.columns["beta"], sample, 2 / 3)


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        ("sterile", "exact", [4.071, 0.140, 0.3548, 0.2062, 0.848]),
        ("balanced", "exact", [2.909, 1.870, 0.4600, 0.128, 0.0002]),
        ("balanced", "exact-mutants", [2.694, 2.222, 0.4600, 0.0623, 0]),
        ("dominant", "exact", [3.528, 3.934, 0.4579, 0.099, 0]),
    ],
)
def test_reference_posterior_means(case, name, expected):
    study = load_study(cases()[f"ylinked-{case}"])
    setup, analysis = study.setups["main"], study.file.analyses[name]
    log_likelihood = log_likelihood_of(setup.model, study.observed, analysis)
    sample = exact_posterior(setup, log_likelihood, analysis.draws, study.file.seed)
    columns = [*(sample.columns[key] for key in setup.priors), sample.columns["m_r"] == 0]
    for values, value in zip(columns, expected, strict=True):
        assert abs(sample.weights @ values - value) < (0.005 if value < 0.5 else 0.01 * value)


def test_a_proposal_that_does_not_finish_adapting_says_so(monkeypatch):
    def warnings():
        return posterior(
            {"alpha": uniform(0, 1)}, lambda v: -1e12 * (v["alpha"] - 0.3) ** 2
        ).warnings

    assert warnings() == []
    monkeypatch.setattr("forebear.methods.exact.importance._MOST_ROUNDS", 2)
    assert "did not finish adapting" in str(warnings()[0])
