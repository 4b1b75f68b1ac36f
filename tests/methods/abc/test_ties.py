"""Every step that takes the nearest simulations, on statistics that are mostly tied."""

import numpy as np
import pytest
from scipy import stats
from support.replay import run_here
from support.stats import SIGMAS, assert_mean
from support.studies import uniform, write_study

from forebear.methods.abc.neighbours import Neighbours

TRIALS, SIMULATIONS = 6, 12_000
HIGHEST = {"main": 0.1, "wider": 0.3, "widest": 1}  # of a uniform chance of success
NEAREST = {"distance": "euclidean", "quantile": 0.02}  # far fewer than have no success
STUDY = {
    "seed": 1,
    "model": {"kind": "binomial", "trials": TRIALS},
    "data": {"statistics": {"successes": 0}},
    "priors": {"p": uniform(0, HIGHEST["main"])},
    "scenarios": {x: {"priors": {"p": uniform(0, HIGHEST[x])}} for x in ("wider", "widest")},
    "simulations": SIMULATIONS,
    "analyses": {
        "classifier": {"method": "classifier", "scenarios": [*HIGHEST]},
        "backwards": {"method": "classifier", "scenarios": [*HIGHEST][::-1]},
        "rejection": {"method": "model-choice", "scenarios": [*HIGHEST], "pseudo_observed": 20}
        | NEAREST,
        "plain": {"method": "abc", "scenario": "widest", "checks": ["tolerance", "calibration"]}
        | NEAREST,
        "learned": {"method": "abc", "scenario": "widest"} | NEAREST | {"distance": "learned"},
    },
    "figures": {"dpi": 30},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ties")
    return run_here(write_study(folder, base=STUDY), folder / "out")


@pytest.mark.parametrize(
    "analysis", ["choices/classifier", "choices/backwards", "checks/rejection"]
)
def test_scenarios_get_their_exact_shares(results, analysis):
    evidence = {name: (1 - (1 - x) ** (TRIALS + 1)) / x for name, x in HIGHEST.items()}
    for row in results.table(f"{analysis}/summary").itertuples():
        exact = evidence[row.scenario] / sum(evidence.values())
        assert abs(row.probability - exact) < SIGMAS * row.mc_error < 0.05


@pytest.mark.parametrize("analysis", ["plain", "learned"])
def test_a_posterior_is_the_exact_one(results, analysis):
    assert_mean(results.posterior(analysis).p.to_numpy(), stats.beta(1, TRIALS + 1).mean())


def test_its_intervals_cover_the_truth(results):
    (row,) = results.table("checks/plain--calibration/summary").itertuples()
    assert abs(row.coverage - 0.95) < SIGMAS * (0.95 * 0.05 / row.data_sets) ** 0.5


def test_neighbours_are_counted_as_if_ties_came_in_any_order():
    rng = np.random.default_rng(1)
    points, origins = (
        rng.choice([0.0, 1, 3, 7], (60, 1), p=[0.1, 0.3, 0.3, 0.3]),
        np.arange(60) // 20,
    )
    shuffled = (rng.permutation(60) for _ in range(2000))
    nearest = [x[np.argsort(points[x, 0], kind="stable")[:15]] for x in shuffled]
    (counts,) = Neighbours(points, origins, 3).counts(np.zeros((1, 1)), 15)
    for scenario, count in enumerate(counts):
        assert_mean(np.array([np.sum(origins[x] == scenario) for x in nearest]), count)
