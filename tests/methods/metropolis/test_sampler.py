import numpy as np
import pytest
from scipy import special, stats
from support.stats import SIGMAS

from forebear.methods.metropolis.sampler import sample_chains
from forebear.methods.metropolis.settings import Metropolis
from forebear.methods.shared import moves
from forebear.methods.shared.convergence import as_sample
from forebear.models.simulator import log_likelihood_of
from forebear.posterior.result import Result
from forebear.posterior.tables import estimate_rows
from forebear.scenarios.setup import Setup


def estimates(method, **prior):
    priors = {"p": {"distribution": "beta", "a": 2, "b": 2, **prior}}
    setup = Setup(model={"kind": "binomial", "trials": 20}, priors=priors)
    analysis = Metropolis(method=method, chains=16, iterations=2000, warm_up=300)
    log_likelihood = log_likelihood_of(setup.model, {"successes": 6}, analysis)
    sample = sample_chains(setup, log_likelihood, analysis, 1)
    return list(estimate_rows([Result("a", method, analysis.origin, "main", setup, sample)]))


def is_beta(row):
    law = stats.beta(8, 16)
    return (
        abs(row["estimate"] - law.mean()) < SIGMAS * row["mc_error"]
        and abs(row["lower"] - law.ppf(0.025)) < SIGMAS * row["lower_mc_error"]
        and abs(row["upper"] - law.ppf(0.975)) < SIGMAS * row["upper_mc_error"]
    )


@pytest.mark.parametrize("method", ["metropolis", "metropolis-hastings"])
def test_the_conjugate_posterior(method):
    (row,) = estimates(method)
    assert is_beta(row)
    assert not row["warnings"]


def test_without_hastings_ratio_the_answer_is_wrong(monkeypatch):
    right = moves.scale_odds
    monkeypatch.setattr(moves, "scale_odds", lambda *terms: (right(*terms)[0], 0))
    assert not is_beta(estimates("metropolis-hastings")[0])


def test_chains_cross_onto_a_point_mass():
    _, row = estimates("metropolis", point_mass={"at": 0.5, "weight": 0.3})
    null, other = 0.3 * 0.5**20, 0.7 * special.beta(8, 16) / special.beta(2, 2)
    assert abs(row["estimate"] - null / (null + other)) < SIGMAS * row["mc_error"]


def test_chains_that_disagree_say_so():
    draws = np.random.default_rng(0).normal(size=(4, 500)) + np.arange(4)[:, None]
    assert "chains disagree on x" in str(as_sample({"x": draws}, {}).warnings[0])
