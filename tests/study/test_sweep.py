from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support.genotype_files import FILES
from support.replay import run_here
from support.stats import SIGMAS
from support.studies import COALESCENT, YLINKED, uniform, write_study

import forebear
from forebear.errors import ForebearError
from forebear.home import cases
from forebear.report.sweep import mse_by_parameter
from forebear.study.document import read_document
from forebear.study.load import Overrides, load_study
from forebear.study.meanings import with_one_mse
from forebear.workflow.plan import Plan

STAND_IN = {"statistics": None, "stand_in": {"parameters": {"N": 700}, "seed": 9}}


def plan(folder, base, over, **changes):
    sweep = {"over": over} | changes.pop("sweep", {})
    return Plan(load_study(write_study(folder, {"sweep": sweep, **changes}, base)))


def tables(planned):
    return [planned.jobs[key].spec for key in planned.jobs if key.startswith("merge/")]


def shards(planned):
    return {path for table in tables(planned) for path in table.shards}


def test_points_share_every_simulation_that_they_can(tmp_path):
    over = {
        "analyses.near.quantile": [0.001, 0.002],
        "analyses.near.distance": ["hellinger", "standardized"],
    }
    assert len(shards(plan(tmp_path, YLINKED, over))) == 1
    assert len(shards(plan(tmp_path, YLINKED, {"simulations": [60_000, 120_000]}))) == 2
    assert len(shards(plan(tmp_path, YLINKED, {}, sweep={"replicates": 3}))) == 3
    over = {
        "data.stand_in.parameters.N": [300, 900],
        "model.loci": [4, 8],
        "model.samples.individuals": [10],
    }
    assert (
        len(tables(plan(tmp_path, COALESCENT, over, data=STAND_IN, sweep={"replicates": 5}))) == 2
    )


def test_a_sweep_ends_in_one_tidy_table(tmp_path):
    base = {
        "seed": 1,
        "model": {"kind": "binomial", "trials": 50},
        "data": {"stand_in": {"parameters": {"p": 0.2}, "seed": 1}},
        "priors": {"p": {"distribution": "uniform", "low": 0, "high": 1}},
        "simulations": {"count": 60_000, "keep": "all"},
        "analyses": {
            "near": {"method": "abc", "distance": "euclidean", "tolerance": 0},
            "exact": {"method": "exact"},
        },
        "sweep": {
            "over": {"analyses.near.tolerance": [0, 0.8]},
            "replicates": 2,
            "reference": "exact",
        },
    }
    results = forebear.run(write_study(tmp_path, base=base), out=tmp_path)
    table = results.table("sweep")
    assert table[["analyses.near.tolerance", "replicate"]].to_numpy().tolist() == [
        [0, 1],
        [0, 2],
        [0.8, 1],
        [0.8, 2],
    ]
    assert set(table["data"]) == {"simulated stand-in"}
    assert (abs(table["reference_error"]) < SIGMAS * table["mc_error"]).tolist() == [
        True,
        True,
        False,
        False,
    ]
    scores = results.table("sweep-scores")
    assert scores["mse"][0] == pytest.approx(np.mean((table["estimate"][:2] - 0.2) ** 2))
    assert scores["reference_distance"][1] > 5 * scores["reference_distance"][0]
    draws = results.posterior("near")
    successes = draws["successes"][0]
    assert stats.kstest(draws["p"], stats.beta(successes + 1, 51 - successes).cdf).pvalue > 1e-4
    assert len(list(results.folder.rglob("shards/*"))) == 1
    said = f"runs from {scores['mse'][0]:.2g} at tolerance = 0 to {scores['mse'][1]:.2g} at"
    assert f"its mean squared error {said}" in " ".join(results.answer)


def rival_models(**scenario):
    """N is the size of one population in `main`, and of each of two islands in `islands`."""
    islands = {"preset": "island", "demes": 2, "size": "N", "migration": 1e-3}
    fit = {"method": "likelihood", "rounds": 2, "histories": 16, "points": 8, "shards": 1}
    return {
        "data": STAND_IN,
        "scenarios": {
            "islands": {
                "model": {"demography": islands, "samples": {"individuals": 10, "deme": "d1"}}
            }
            | scenario,
            "narrow": {"priors": {"N": {"distribution": "uniform", "low": 500, "high": 900}}},
            "fewer": {"model": {"summaries": ["alleles"]}},
        },
        "analyses": {
            "near": None,
            "fit": fit | {"scenario": "islands"},
            **{
                name: {"method": "prior", "scenario": name}
                for name in ("islands", "narrow", "fewer")
            },
        },
        "sweep": {"replicates": 2},
        "figures": {"dpi": 30},
    }


def test_nothing_is_scored_against_the_truth_of_another_model(tmp_path):
    results = run_here(write_study(tmp_path, rival_models(), COALESCENT), tmp_path)
    for table, column in (("sweep-scores", "mse"), ("sweep", "covered"), ("estimates", "truth")):
        scored = results.table(table).dropna(subset=column)
        assert set(scored["analysis"]) == {"narrow", "fewer"}
    assert set(results.table("mse").dropna(subset="mse")["analysis"]) == {"narrow", "fewer"}
    assert "Scenario islands has another model" in results.report.read_text()


def test_a_scenario_may_say_which_parameters_mean_the_same(tmp_path):
    study = load_study(write_study(tmp_path, rival_models(shares_truth=["N"]), COALESCENT))
    run = Plan(study).jobs["sweep"].spec.runs[0]
    assert [each.truth for each in (*run.point_estimates, *run.posteriors)] == [{"N": 700}] * 4
    assert not study.notes_on_truth
    with pytest.raises(ForebearError, match="shares_truth: n is not a parameter of both"):
        load_study(write_study(tmp_path, rival_models(shares_truth=["n"]), COALESCENT))


def test_a_sweep_with_nothing_to_score_has_no_figure_of_scores(tmp_path):
    changes = rival_models() | {"sweep": {"replicates": 2, "analyses": ["fit"]}}
    figures = Plan(load_study(write_study(tmp_path, changes, COALESCENT))).figures
    assert [name for name in figures if name.startswith("sweep")] == ["sweep--estimates"]


def test_the_simulating_model_alone_can_be_swept(tmp_path):
    study = Path(__file__).parent / "inputs/sweep-the-simulating-model/study.yaml"
    jobs = Plan(load_study(study)).jobs
    simulated = [jobs[key].spec.model.demography.demes for key in jobs.of_rule("stand_in")]
    assert sorted(simulated) == [2, 6]
    fits = [jobs[key].spec for key in jobs.of_rule("fit") if "sweep" in key]
    assert fits[0].setup == fits[1].setup
    assert fits[0].frequencies != fits[1].frequencies
    # A prior that neither the data nor the fit depend on is still no sweep.
    over = {"sweep": {"over": {"model.demography.demes": None, "priors.p.high": [0.8, 0.9]}}}
    with pytest.raises(ForebearError, match="gives the same analysis"):
        load_study(write_study(tmp_path, over, read_document(study).content))


def test_a_choice_is_swept_over_a_prior_and_follows_the_exact_probability(tmp_path):
    """With 6 successes in 20, a scenario's evidence is a beta integral over its uniform prior."""
    highs = [0.4, 1.0]
    base = {
        "seed": 1,
        "model": {"kind": "binomial", "trials": 20},
        "data": {"statistics": {"successes": 6}},
        "priors": {"p": uniform(0.4, 0.6)},
        "scenarios": {"free": {"priors": {"p": uniform(0, 1)}}},
        "simulations": 40_000,
        "analyses": {
            "choice": {"method": "model-choice", "scenarios": ["main", "free"]}
            | {"distance": "euclidean", "tolerance": 0, "pseudo_observed": 2}
        },
        "sweep": {"over": {"scenarios.free.priors.p.high": highs}},
        "figures": {"dpi": 30},
    }

    def evidence(low, high):
        return np.diff(stats.beta(7, 15).cdf([low, high]))[0] / (high - low)

    results = run_here(write_study(tmp_path, base=base), tmp_path)
    rows = results.table("sweep").query("parameter == 'p_free'")
    exact = [evidence(0, x) / (evidence(0, x) + evidence(0.4, 0.6)) for x in highs]
    assert (abs(rows["estimate"] - exact) < SIGMAS * rows["mc_error"]).all()
    assert "at p.high = 1 to" in " ".join(results.answer)
    drawn = results.table("figures/sweep--estimates")
    bars = drawn[drawn["shape"] == "outline"]["y"]
    assert all(np.isclose(bars, end).any() for end in (*rows["lower"], *rows["upper"]))


def test_the_four_parameter_mse_stands_beside_each_parameters():
    errors = {"m_R": [1.82, 1], "m_r": [-2.14, 1], "alpha": [0.01, 1], "beta": [0.32, 1]}
    rows = [
        {"b": 0.05, "analysis": analysis, "parameter": name, "error": own[replicate]}
        for analysis in ("alike", "unlike")
        for replicate in range(2)
        for name, own in errors.items()
    ]
    alike, unlike = mse_by_parameter(rows, ["b"], averaged=["alike"])
    assert alike["mse"] == pytest.approx((1.9986 + 1) / 2, abs=1e-4)  # the slides' own MSE, and 1
    assert alike["mse of beta"] == unlike["mse of beta"] == pytest.approx((0.32**2 + 1) / 2)
    assert "mse" not in unlike


def test_no_mse_averages_sizes_with_rates():
    averaged = {
        case: with_one_mse(load_study(cases()[case])) for case in ("silvereye", "ylinked-sterile")
    }
    assert averaged == {"silvereye": [], "ylinked-sterile": ["hellinger", "exact"]}


def test_a_sweep_over_stand_ins_is_skipped_for_real_data(tmp_path):
    (tmp_path / "foxes.csv").write_text(FILES["table"])
    assert load_study(cases()["red-fox"]).points
    assert not load_study(cases()["red-fox"], Overrides(data=tmp_path / "foxes.csv")).points
