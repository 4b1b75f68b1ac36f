"""Learned summaries and the classifier, on a model whose answers are known exactly."""

import numpy as np
import pytest
from scipy import stats
from support.replay import run_here
from support.stats import SIGMAS
from support.studies import write_study

import forebear
from forebear.home import templates
from forebear.study.document import read_document

NOISE = [f"noise{n}" for n in range(12)]
# Only the difference of two statistics says anything, and plain distances cannot see that.
CODE = f"""
def simulate(parameters, rng):
    blur, error, *noise = rng.normal(size=14)
    first = parameters["x"] + 0.5 * error + 3 * blur
    return dict(zip({NOISE}, noise), first=first, second=3 * blur)
"""
SEEN = 0.8
NEAREST = {"method": "abc", "quantile": 0.02}
STUDY = {
    "seed": 1,
    "model": {
        "kind": "custom",
        "code": "own.py",
        "takes": ["x"],
        "summaries": ["first", "second", *NOISE],
    },
    "data": {"statistics": dict.fromkeys(NOISE, 0.3) | {"first": 1 + SEEN, "second": 1}},
    "priors": {"x": {"distribution": "normal", "mean": 0, "sd": 1}},
    "scenarios": {
        "higher": {"priors": {"x": {"distribution": "normal", "mean": 2, "sd": 1}}},
        "lower": {"priors": {"x": {"distribution": "normal", "mean": -2, "sd": 1}}},
    },
    "simulations": 40_000,
    "analyses": {
        "learned": NEAREST | {"distance": "learned"},
        "plain": NEAREST | {"distance": "euclidean"},
        "choice": {
            "method": "classifier",
            "scenarios": ["main", {"moved": ["higher", "lower"]}],
            "weights": {"main": 1, "moved": 2},
        },
    },
    "figures": {"dpi": 30},
}


def joint(seen):
    """Of the difference, and of main and moved."""
    main, higher, lower = (stats.norm.pdf(seen, mean, 1.25**0.5) for mean in (0, 2, -2))
    return np.array([main, higher + lower]) / 3


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("learning")
    (folder / "own.py").write_text(CODE)
    return run_here(write_study(folder, base=STUDY), folder / "out")


def test_learned_summaries_find_the_exact_posterior_where_plain_ones_do_not(results):
    learned, plain = (results.posterior(name) for name in ("learned", "plain"))
    exact, error = stats.norm(SEEN / 1.25, 0.2**0.5), len(learned) ** -0.5
    assert abs(learned.x.mean() - exact.mean()) < SIGMAS * exact.std() * error
    assert abs(learned.x.std() / exact.std() - 1) < SIGMAS * error / 2**0.5
    assert plain.x.std() > 1.5 * exact.std()


def test_no_accepted_draw_was_trained_on_or_moved(results):
    learned, plain = (results.posterior(name).set_index("draw") for name in ("learned", "plain"))
    assert learned.index.min() >= 20_000
    both = learned.index.intersection(plain.index)
    assert len(both)
    assert learned.x[both].equals(plain.x[both])


def test_the_classifier_gives_the_exact_probability_and_the_least_possible_error(results):
    main = results.table("choices/choice/summary").set_index("scenario").loc["main"]
    exact = joint(SEEN)[0] / joint(SEEN).sum()
    assert abs(main.probability - exact) < SIGMAS * main.mc_error < 0.15
    seen, step = np.linspace(-9, 9, 2001, retstep=True)
    least = joint(seen).min(axis=0).sum() * step
    assert abs(main.error_rate - least) < SIGMAS * (least * (1 - least) / 9999) ** 0.5


def test_stated_probabilities_come_true_that_often(results):
    bins = results.table("choices/choice/reliability")
    assert len(bins) == 10
    assert (abs(bins.stated - bins.right) < SIGMAS * bins.mc_error).all()


def test_the_statistics_that_matter_come_first(results):
    found = results.table("choices/choice/importance")
    assert set(found.statistic[:2]) == {"first", "second"}
    assert found.importance[1] > 20 * found.importance[2]


# The MSE over the prior's variance with four statistics and no learning, and the least fall wanted.
FLOORS = {"log_now": (0.397, 0.25), "p": (0.250, 0.25), "log10_ratio": (0.493, 0.20)}


@pytest.mark.verify
@pytest.mark.parametrize("rates", ["alike", "varying"])
def test_learning_beats_four_statistics_on_a_change_of_size(tmp_path, rates):
    """The template, with 100,000 simulations to learn from and 200 accepted of 100,000 more."""
    scored = {"quantile": 0.002, "checks": ["calibration"], "pseudo_observed": 5000}
    changes = {
        "simulations": 200_000,
        "derived": {"log_now": "log(N_now)"},
        "analyses": {"rejection": scored},
    }
    if rates == "alike":
        changes["model"], changes["priors"] = {"mutation": {"rate_shape": None}}, {"shape": None}
        changes["data"] = {"stand_in": {"parameters": {"shape": None}}}
    template = read_document(templates()["size-change"]).content
    found = forebear.run(write_study(tmp_path, changes, template), out=tmp_path / "out")
    scores = found.table("checks/rejection--calibration/summary").set_index("parameter")
    error = found.table("choices/choice/summary").error_rate[0]
    print(scores[["mse_over_prior_variance", "coverage"]], error)
    assert (scores.coverage >= 0.93).all()
    if rates == "alike":  # as the floors were measured
        for name, (floor, fall) in FLOORS.items():
            assert scores.mse_over_prior_variance[name] <= floor * (1 - fall)
        assert error < 0.36  # as by rejection on the four
        if error > 0.31:
            pytest.xfail(f"the classifier's error is {error:.3f}, and the aim is 0.31")
