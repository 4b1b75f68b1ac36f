"""Chains on the 187 Gulf corvina, beside other methods and other programs."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from arviz_stats.base import array_stats
from support.mcmc import chain_of, mean_and_error, setup_of
from support.stats import SIGMAS
from support.studies import ROOT

from forebear.data.options import ReadOptions
from forebear.likelihoods.loci import prepare
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.likelihood.scaled import scaled_setup
from forebear.scenarios.setup import Setup

PATH = ROOT.parent / "shared/data/bottleneck/corvina.gen.txt"
pytestmark = [pytest.mark.verify, pytest.mark.skipif(not PATH.exists(), reason="needs the corvina")]
YEARS = 4  # a generation


def two_chains(setup, iterations, warm_up):
    loci, _ = prepare(frequencies(read_genotypes(PATH, ReadOptions())), setup.model)
    with ThreadPoolExecutor(2) as pool:
        chains = pool.map(lambda n: chain_of(setup, loci, iterations, n, warm_up=warm_up), range(2))
    return loci, np.array([chain.draws for chain in chains])


def in_log10(mean, sd):
    return {
        "distribution": "log-normal",
        "log_mean": mean * math.log(10),
        "log_sd": sd * math.log(10),
    }


def test_the_hierarchical_model_beside_msvar():
    """The priors and the medians are those of Arce-Valdés and others' three runs of MSVAR 1.3."""
    means = {"N_now": in_log10(3.67, 3.3), "N_then": in_log10(3.67, 3.3)}
    means |= {"T": in_log10(4.08 - math.log10(YEARS), 3.6), "mu": in_log10(-3.3, 1)}
    spreads = {
        f"sd_{name}": {"distribution": "normal", "mean": 0, "sd": 0.5, "low": 0} for name in means
    }
    model = setup_of("exponential", 187, 11, "mu", {"mu": 1e-3}).model.model_dump()
    model["between_loci"] = dict(zip(means, spreads, strict=True))
    setup = Setup(model=model, priors=means | spreads)
    draws = np.log10(two_chains(setup, 3000, 600)[1][..., :-1] * [1, 1, YEARS, *[1] * 5])
    theirs = {"N_now": (3.25, 3.38), "N_then": (4.15, 4.52), "T": (3.6, 4.1)}
    for name, own in zip(setup.estimated, np.moveaxis(draws, -1, 0), strict=True):
        print(name, np.quantile(own, [0.025, 0.5, 0.975]).round(2), array_stats.rhat(own))
    print("ratio", np.quantile(draws[..., 0] - draws[..., 1], [0.025, 0.5, 0.975]))
    for own, (least, most) in zip(np.moveaxis(draws, -1, 0), theirs.values(), strict=False):
        assert np.quantile(own, 0.025) < least < most < np.quantile(own, 0.975)


def test_theta_agrees_with_importance_sampling():
    setup = scaled_setup(1, None, "smm", 0, {}, None)
    loci, draws = two_chains(setup, 2000, 300)
    draws = np.log(draws[..., 0])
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
