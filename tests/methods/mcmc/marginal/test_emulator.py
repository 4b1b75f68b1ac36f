"""The emulator's fit, and the walk on it."""

import numpy as np
from scipy import optimize, stats
from support.mcmc import log_uniform, prior_draws, setup_of
from support.stats import ALPHA

from forebear.likelihoods.compiled import compile_loci
from forebear.methods.mcmc.marginal import emulator
from forebear.methods.mcmc.parameters.program import compile_program
from forebear.random.streams import stream_key


def test_the_gradient_is_that_of_the_misfit():
    rng = np.random.default_rng(1)
    given = rng.normal(size=(30, 3)), rng.normal(size=30), rng.uniform(0.1, 1, 30)
    shape = rng.normal(size=10) / 2
    slopes = optimize.approx_fprime(shape, lambda x: emulator._misfit(x, *given)[0], 1e-6)
    np.testing.assert_allclose(emulator._misfit(shape, *given)[1], slopes, atol=1e-2)


def test_walkers_follow_a_slanting_ridge_as_the_emulator_has_it():
    rates = dict.fromkeys(("m_ab", "m_ba"), log_uniform(1e-6, 1e-2))
    setup = setup_of("matrix", 1, 1, priors=rates, constraints=["N_a < 3000"])
    program, key = compile_program(setup, compile_loci(setup.model)), stream_key(1, "test")
    prior = np.log(np.column_stack([prior_draws(setup, 50_000)[k] for k in setup.estimated]))
    truth = -(((prior[:, 1] - prior[:, 2]) / 0.8) ** 2) / 2
    noisy = truth[:300] + np.random.default_rng(1).normal(size=300)
    fitted = emulator.EmulatorFitter(program, prior).fit(prior[:300], noisy, np.ones(300))
    heights = emulator.predictions(program, fitted, prior)
    assert (heights - truth)[truth > -4].std() < 0.5
    target = emulator.WalkTarget(program, fitted, prior, 0.7)
    walkers, _ = emulator.walk_on_emulator(key, 0, target, 300, prior[:2000])
    chances = np.exp(0.7 * (heights - heights.max()))
    exact = prior[np.random.default_rng(2).random(len(prior)) < chances]
    for direction in ([1, 0, 0], [0, 1, 0], [0, 1, -1]):
        assert stats.ks_2samp(walkers @ direction, exact @ direction).pvalue > ALPHA
    assert stats.ks_2samp(walkers @ direction, prior @ direction).pvalue < ALPHA
