"""Profiles of surfaces whose ridges are known."""

import numpy as np
import pytest
from scipy import optimize
from support.coalescent import sample
from support.likelihood import ONE, loci_of, scaled
from support.warned import text_of

from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.fit import summarise
from forebear.methods.likelihood.maximising.constant_size import best_constant_size
from forebear.methods.likelihood.maximising.design import next_positions, surface_of
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.settings import MaximumLikelihood
from forebear.scenarios.setup import Setup

ANALYSIS = MaximumLikelihood(method="likelihood", histories=16, points=40, rounds=3)
WIDE = {"distribution": "log-uniform", "low": 100, "high": 1e5}
UNDATED = "a constant size fits about as well, so the data cannot date a change"


def space_of(time="T", constraints=()):
    epochs = [{"start_size": "N_then", "end_time": time}, {"start_size": "N_now"}]
    model = {
        "kind": "coalescent",
        "demography": {"demes": [{"name": "a", "epochs": epochs}]},
        "samples": {"individuals": 2},
        "loci": 1,
        "mutation": {"model": "gsm", "rate": 1e-4, "p": "p"},
    }
    priors = dict.fromkeys(("N_now", "N_then", "T"), WIDE)
    priors["p"] = {"distribution": "uniform", "low": 0, "high": 0.8}
    return ParameterSpace(Setup(model=model, priors=priors, constraints=list(constraints)))


def evaluated(space, change):
    """Data that measure the size at three ages, of a population that changed by so much."""

    def height(now, then, time, p):
        ages = np.array([0.1, 0.5, 0.9])
        since = 1 / (1 + np.exp(8 * (ages - time)))
        sizes = since * now + (1 - since) * then + 0.5 * (p - 0.4)
        truth = 0.5 + change / (1 + np.exp(8 * (ages - 0.5)))
        return -0.5 * (np.sum(((sizes - truth) / 0.015) ** 2) + ((p - 0.4) / 0.1) ** 2)

    found = []
    rest = {"standard_error": 0.1, "effective_size": 0, "histories": 0, "stopped": 0}
    for round_ in range(1, 4):
        for number, at in enumerate(next_positions(space, ANALYSIS, found, round_, 1)):
            place = {"round": round_, "number": number, "position": at}
            found.append({"log_likelihood": height(*at), **place, **rest})
    return found


def fit_of(space, evaluations):
    spec = scaled(ONE, 1, (4,))
    likelihood = Likelihood(space, ANALYSIS, loci_of(spec, sample(spec, 1)[0]), 1)
    return summarise(likelihood, evaluations, figures=False, test_steps=False)


@pytest.fixture(scope="module")
def stable():
    return evaluated(space_of(), 0)


def test_a_change_that_is_not_there_cannot_be_dated(stable):
    found = fit_of(space_of(), stable)["parameters"]
    assert (found["T"]["lower"], found["T"]["upper"]) == pytest.approx((100, 1e5))
    assert [name for name, each in found.items() if UNDATED in text_of(each["warnings"])] == ["T"]


def test_a_clear_change_is_dated_by_profiles_that_reach_the_surfaces_ridge():
    space = space_of()
    evaluations = evaluated(space, 0.3)
    fit, surface = fit_of(space, evaluations), surface_of(evaluations)
    time = fit["parameters"]["T"]
    assert 300 < time["lower"] < 10**3.5 < time["upper"] < 3e4
    assert not time["warnings"]
    starts = surface.highest(3)

    def highest(bounds):
        fits = (optimize.minimize(lambda x: -surface(x[None])[0], x, bounds=bounds) for x in starts)
        return -min(each.fun for each in fits)

    peak, curve = highest([(0, 1)] * 4), fit["profiles"]["p"]
    for p, drop in list(zip(curve["values"], curve["drop"], strict=True))[::3]:
        assert drop < peak - highest([*[(0, 1)] * 3, (p / 0.8, p / 0.8)]) + 0.05


@pytest.mark.parametrize(
    ("time", "constraints", "axes"),
    [("T * N_now / 1000", [], [2]), ("T", ["N_now > 3 * N_then"], None)],
)
def test_only_a_time_is_idle_and_only_if_the_size_may_be_constant(stable, time, constraints, axes):
    found = best_constant_size(surface_of(stable), space_of(time, constraints))
    assert (found and found.idle_axes) == axes
