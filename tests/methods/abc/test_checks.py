"""Checks and model choice on the binomial model, where every answer is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support.abc_jobs import reference_table, statistics_file
from support.stats import SIGMAS
from support.warned import text_of

from forebear.jobs.spec import File
from forebear.methods.abc import model_choice
from forebear.methods.abc.checks import calibration, predictive, tolerance
from forebear.methods.abc.jobs import CheckSpec, ChoiceSpec, RejectSpec
from forebear.methods.abc.rejection import reject
from forebear.methods.abc.settings import Abc, ModelChoice
from forebear.scenarios.setup import Setup

TRIALS = 40


def beta(a, b):
    priors = {"p": {"distribution": "beta", "a": a, "b": b}}
    return Setup(model={"kind": "binomial", "trials": TRIALS}, priors=priors)


def table(folder, setup):
    return reference_table(folder, setup, 1, [0, 100_000])


def analysed(folder, setup, successes, **rule):
    analysis = {
        "analysis": Abc(method="abc", distance="euclidean", **rule),
        "setup": setup,
        "seed": 1,
        "observed": statistics_file(folder, {"successes": successes}),
        "table": table(folder, setup),
    }
    reject(RejectSpec(**analysis)).write(folder / "sample", {})
    return CheckSpec(**analysis, sample=File(folder / "sample"))


def test_intervals_cover_95_percent_of_pseudo_observed_truths(tmp_path):
    spec = analysed(tmp_path, beta(2, 3), 12.0, tolerance=0, pseudo_observed=3000)
    (row,), _ = calibration.check(spec)
    assert abs(row["coverage"] - 0.95) < SIGMAS * np.sqrt(0.95 * 0.05 / 3000)
    assert abs(row["bias"]) < SIGMAS * row["bias_mc_error"]
    # The mean posterior variance is the prior's, shrunk by (a + b) / (a + b + n).
    assert (
        abs(row["mse"] - stats.beta(2, 3).var() * 5 / (5 + TRIALS)) < SIGMAS * row["mse_mc_error"]
    )
    assert not row["warning"]


def test_calibration_sees_a_table_from_the_wrong_prior(tmp_path):
    spec = analysed(tmp_path, beta(20, 20), 20.0, quantile=0.01, pseudo_observed=300)
    (row,), _ = calibration.check(replace(spec, setup=beta(1, 1)))
    assert "intervals cover only" in text_of(row["warning"])


def test_a_loose_tolerance_is_noticed(tmp_path):
    def warning(quantile):
        return tolerance.check(analysed(tmp_path, beta(1, 1), 3.0, quantile=quantile))[0][0][
            "warning"
        ]

    assert "the mean moves" in text_of(warning(0.5))
    assert not warning(0.01)


def test_predictive_tails_are_the_beta_binomials(tmp_path):
    rows, _ = predictive.check(analysed(tmp_path, beta(2, 3), 30.0, tolerance=0))
    tails = {
        row["source"]: row["tail_probability"] for row in rows if row["statistic"] == "successes"
    }
    for source, law in (
        ("prior", stats.betabinom(TRIALS, 2, 3)),
        ("posterior", stats.betabinom(TRIALS, 32, 13)),
    ):
        half = min(law.cdf(30), law.sf(29))
        assert abs(tails[source] / 2 - half) < SIGMAS * np.sqrt(half * (1 - half) / 1000)
    assert not any(row["warning"] for row in rows)


def test_data_that_the_model_cannot_produce_are_reported(tmp_path):
    rows, _ = predictive.check(analysed(tmp_path, beta(2, 60), 35.0, quantile=0.01))
    assert all("hardly ever give" in text_of(row["warning"]) for row in rows)


SHAPES = {"low": (2, 6), "flat": (1, 1), "high": (5, 2)}


@pytest.mark.parametrize("rule", [{"tolerance": 0}, {"quantile": 0.001}])
def test_scenario_probabilities_are_the_known_ones_in_any_order(tmp_path, rule):
    tables = {name: table(tmp_path, beta(*shape)) for name, shape in SHAPES.items()}
    weights = {"low": 1, "flat": 2, "high": 1}

    def choose(order):
        analysis = {
            "method": "model-choice",
            "scenarios": order,
            "distance": "euclidean",
            "weights": weights,
            **rule,
        }
        spec = ChoiceSpec(
            analysis=ModelChoice(**analysis),
            seed=1,
            observed=statistics_file(tmp_path, {"successes": 17.0}),
            setups={name: beta(*SHAPES[name]) for name in order},
            tables={name: tables[name] for name in order},
        )
        summary, confusion = model_choice.choose(spec)
        shares = {(row["true_scenario"], row["chosen_scenario"]): row["share"] for row in confusion}
        return {row["scenario"]: row for row in summary}, shares

    rows, shares = choose(list(SHAPES))
    assert choose(list(SHAPES)[::-1]) == (rows, shares)
    evidence = {
        name: stats.betabinom(TRIALS, *shape).pmf(np.arange(TRIALS + 1))
        for name, shape in SHAPES.items()
    }
    support = np.array([weights[name] * evidence[name] for name in SHAPES])
    for position, name in enumerate(SHAPES):
        expected = support[position, 17] / support[:, 17].sum()
        assert abs(rows[name]["probability"] - expected) < SIGMAS * rows[name]["mc_error"]
        right = evidence[name][support.argmax(axis=0) == position].sum()
        assert abs(shares[name, name] - right) < SIGMAS * np.sqrt(right * (1 - right) / 200)
    factor = evidence["low"][17] / max(evidence["flat"][17], evidence["high"][17])
    assert rows["low"]["bayes_factor"] == pytest.approx(
        factor, rel=SIGMAS * np.sqrt(2 / rows["low"]["accepted"])
    )
