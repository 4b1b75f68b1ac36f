"""Tests of nested models by the likelihood's peaks, against the exact likelihood's."""

import numpy as np
from scipy import optimize
from support.mcmc import KAM, data_at, log_uniform, setup_of
from support.stats import SIGMAS

from forebear.methods.likelihood.estimate import estimate
from forebear.methods.mcmc.nested.marginal_peaks import nested_rows

RATES = dict.fromkeys(("m_ab", "m_ba"), log_uniform(1e-5, 1e-2))
TRUTH = {"N_a": 1000, "m_ab": 1e-3, "m_ba": 1e-4}


def test_the_deviance_is_that_of_the_exact_likelihood():
    setup = setup_of("matrix", 1, 60, 2e-4, RATES | {"N_a": 300}, KAM | {"alleles": 3})
    loci = data_at(setup, TRUTH | {"N_a": 300})
    kinds = {tuple(each.genes.ravel()): each for each in loci}
    counts = [sum(tuple(each.genes.ravel()) == kind for each in loci) for kind in kinds]

    def loss(logs):
        values = {"N_a": 300, "m_ab": np.exp(logs[0]), "m_ba": np.exp(logs[-1])}
        heights = [estimate(setup.model, values, [x], "exact", 2, 1)[0] for x in kinds.values()]
        return -np.dot(counts, heights)

    def least(function, size):
        bounds = [np.log([1e-5, 1e-2])] * size
        return optimize.minimize(function, [-7.0] * size, bounds=bounds, tol=1e-5).fun

    models = {"equal": {"m_ba": "m_ab"}, "low": {"m_ab": 2e-5, "m_ba": 0}}
    _, equal, low = nested_rows(setup, loci, models, 1, 300)
    top = least(loss, 2)
    for row, nested in ((equal, least(loss, 1)), (low, loss([np.log(2e-5), -np.inf]))):
        # The search for a peak may lose a few tenths too.
        assert abs(row["deviance"] - 2 * (nested - top)) < SIGMAS * row["mc_error"] + 0.5
        assert not row["warning"]
    assert equal["peak.m_ab"] == equal["peak.m_ba"]
    assert low["p"] < 1e-4


def test_a_model_that_cannot_give_the_data_is_rejected():
    setup = setup_of("matrix", 2, 2, priors=RATES)
    models = {"none": {"m_ab": 0, "m_ba": 0}}
    _, row = nested_rows(setup, data_at(setup, TRUTH), models, 1, 80)
    assert (row["deviance"], row["p"]) == (np.inf, 0)
