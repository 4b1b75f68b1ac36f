"""Published cases at full scale. They share results/full with `make full`."""

import numpy as np
import pytest
from support.stats import SIGMAS
from support.studies import ROOT, succeeds

import forebear
from forebear.files.tsv import read_tsv

pytestmark = pytest.mark.verify


def full_scale(case):
    succeeds("reproduce", case, "--scale", "full", cwd=ROOT)
    folder = ROOT / "results" / "full" / case
    for row in read_tsv(folder / "diagnostics.tsv"):
        assert int(row["effective_draws"]) >= 1000
    return folder


# For m_R, m_r, alpha and beta, by the plain and then the standardized distance.
TOLERANCES = {
    "ylinked-balanced": [0.3, 0.15, 0.02, 0.03, 0.2, 0.25, 0.03, 0.015],
    "ylinked-dominant": [0.5, 0.2, 0.02, 0.05, 0.45, 0.55, 0.03, 0.005],
}


@pytest.mark.parametrize("case", TOLERANCES)
def test_ylinked_estimates_agree_with_the_slides(case):
    rows = read_tsv(full_scale(case) / "comparison.tsv")
    estimates = [row for row in rows if row["quantity"] == "estimate"]
    for row, tolerance in zip(estimates, TOLERANCES[case], strict=True):
        assert float(row["ours"]) == pytest.approx(float(row["published"]), abs=tolerance)


def test_y_expansion_agrees_with_the_slides():
    rows = read_tsv(full_scale("y-expansion") / "comparison.tsv")
    strict = [row for row in rows if row["analysis"] in ("smm", "constant-size-test")]
    assert [row["verdict"] for row in strict if row["quantity"] == "estimate"] == ["agrees"] * 4


@pytest.mark.parametrize(
    ("case", "where_the_model_is_right"),
    [
        ("unsampled-populations", {"model.demography.demes": "2"}),
        ("past-size-change", {"priors.ratio": "1"}),
        ("distance-likelihood", {}),
        ("divergence-likelihood", {}),
    ],
)
def test_intervals_cover_where_the_fitted_model_is_the_true_one(case, where_the_model_is_right):
    succeeds("reproduce", case, "--scale", "full", cwd=ROOT)
    rows = read_tsv(ROOT / "results/full" / case / "sweep-scores.tsv")
    rows = [row for row in rows if row.items() >= where_the_model_is_right.items()]
    assert rows
    for row in rows:
        assert (
            float(row["coverage"]) > 0.95 - SIGMAS * (0.95 * 0.05 / int(row["replicates"])) ** 0.5
        )


def test_silvereye_covers_its_stand_in():
    for row in read_tsv(full_scale("silvereye") / "estimates.tsv"):
        assert float(row["lower"]) <= float(row["truth"]) <= float(row["upper"])


def test_the_calibrated_bottleneck_test_keeps_its_level():
    succeeds("reproduce", "bottleneck-power", "--scale", "full", cwd=ROOT)
    rows = read_tsv(ROOT / "results/full/bottleneck-power/tables/level.tsv")
    rates = [float(row["rate"]) for row in rows if row["test"] == "calibrated"]
    assert len(rates) == 24
    assert rates == pytest.approx([0.05] * 24, abs=4 * (0.05 * 0.95 / 2000) ** 0.5)


def test_wombat_finds_the_decline_with_chains_that_converge():
    succeeds("reproduce", "wombat", "--scale", "full", cwd=ROOT)
    rows = read_tsv(ROOT / "results/full/wombat/estimates.tsv")
    assert {row["verdict"] for row in rows} == {"converged"}
    assert all(float(row["lower"]) > 0.95 for row in rows if row["parameter"] == "p_decline")
    assert all(float(row["lower"]) < 0.001 < float(row["upper"]) for row in rows[1::4])


@pytest.mark.parametrize(
    ("case", "rejection", "smc"),
    [("y-expansion", "smm", "smm-smc"), ("silvereye", "rejection", "smc")],
)
def test_smc_gives_rejections_posterior_from_a_third_of_its_simulations(case, rejection, smc):
    results = forebear.Results(full_scale(case))
    work = results.table("diagnostics").set_index("analysis")
    assert work.tolerance[smc] == work.tolerance[rejection]
    assert work.simulations[smc] <= work.simulations[rejection] / 3
    found = results.estimates.set_index(["analysis", "parameter"])
    ours, theirs = found.loc[smc], found.loc[rejection]
    for value in ("estimate", "lower", "upper"):
        error = f"{value}_mc_error".removeprefix("estimate_")
        assert (
            abs(ours[value] - theirs[value]) <= SIGMAS * np.hypot(ours[error], theirs[error])
        ).all()
