"""A study's changes to one figure, and the published values that figures mark."""

import pytest
from support.replay import run_here
from support.studies import write_study

from forebear.errors import ForebearError
from forebear.files.tsv import read_tsv
from forebear.plotting import overlays
from forebear.plotting.settings import Figures, Look
from forebear.plotting.style import panels
from forebear.study.load import Overrides, load_study
from forebear.workflow.plan import Plan

BINOMIAL = {
    "seed": 1,
    "model": {"kind": "binomial", "trials": 20},
    "data": {"statistics": {"successes": 6}},
    "priors": {"p": {"distribution": "uniform", "low": 0, "high": 1}},
    "simulations": {"count": 5000, "keep": "all"},
    "analyses": {
        "near": {"method": "abc", "distance": "relative", "tolerance": 0},
        "exact": {"method": "exact", "draws": 2000},
    },
    "published": {"source": "a", "values": [{"analysis": "near", "parameter": "p", "value": 0.4}]},
    "figures": {"dpi": 60},
}
LOOK = {
    "title": "$5 a head",
    "limits": {"p": [0.25, 0.5]},
    "colours": ["#ff00ff"],
    "overlays": [],
    "lines": {"p": {"a guess": 0.3}},
}


def study(folder, each):
    return write_study(folder, {"figures": {"each": each}}, BINOMIAL)


def test_a_look_changes_its_own_figure(tmp_path):
    figures = run_here(study(tmp_path, {"posterior-near": LOOK}), tmp_path).folder / "figures"
    rows = read_tsv(figures / "posterior-near.tsv")
    lines = {row["series"]: row["x"] for row in rows if row["shape"] == "vertical line"}
    assert lines == {"published value": "0.4", "a guess": "0.3"}
    curves = [row for row in rows if row["shape"] == "line"]
    assert {row["series"] for row in curves} == {"prior", "posterior"}
    assert all(0.24 < float(row["x"]) < 0.51 for row in curves)
    assert "5 a head" in (figures / "posterior-near.svg").read_text()
    for name, is_changed in (("posterior-near", True), ("posterior-exact", False)):
        assert ("#ff00ff" in (figures / f"{name}.svg").read_text()) == is_changed
    successes = {row["x"] for row in read_tsv(figures / "accepted-near.tsv")}
    assert successes <= {"5.5", "6", "6.5"}


def test_a_look_redraws_one_figure_and_simulates_nothing(tmp_path):
    def spec_files(each):
        jobs = Plan(load_study(study(tmp_path, each))).jobs
        return {key: jobs[key].file for key in jobs}

    changed = spec_files({"posterior-near": LOOK}).items() - spec_files({}).items()
    assert {key for key, _ in changed} == {"plot/posterior-near", "study_report"}


@pytest.mark.parametrize(
    ("each", "said"),
    [
        ({"posterior-naer": {}}, "no such figure; did you mean 'posterior-near'"),
        ({"posterior-near": {"overlays": ["exct"]}}, "no posterior; did you mean 'exact'"),
        ({"accepted-near": {"overlays": ["exact"]}}, "remove overlays"),
    ],
)
def test_a_look_that_fits_nothing_is_refused_before_any_job(tmp_path, each, said):
    with pytest.raises(ForebearError, match=f"study.yaml, figures.each.*{said}"):
        Plan(load_study(study(tmp_path, each), Overrides("quick")))


def test_limits_name_an_axis_that_can_show_them():
    figure, (axes,) = panels(Figures(), 1)
    axes.set_xscale("log")
    overlays.shows(axes.xaxis, "N_now")
    overlays.apply(figure, Look(limits={"N_now": [10, 500], "y": [-1, 2]}), [])
    assert (axes.get_xlim(), axes.get_ylim()) == ((10, 500), (-1, 2))
    for name, low, said in (("N_nwo", 1, "did you mean 'N_now'"), ("x", 0, "limits above 0")):
        with pytest.raises(ForebearError, match=said):
            overlays.apply(figure, Look(limits={name: [low, 9]}), [])
