"""The one rule by which published numbers are judged."""

import numpy as np
import pytest
from scipy import stats
from support.stats import SIGMAS
from support.warned import cells

from forebear.files.tsv import write_tsv
from forebear.report.comparison import comparison_rows
from forebear.report.decks.recovery import recovery
from forebear.study.published import Published

OURS = {"analysis": "a", "parameter": "x"}


def compared(published, row, sweep=(), table="estimates", varied=()):
    tables = {table: [OURS | {key: str(value) for key, value in row.items()}], "sweep": sweep}
    (found,) = comparison_rows(tables, Published(source="", values=[OURS | published]), varied)
    return found


@pytest.mark.parametrize(
    ("published", "ours", "verdict"),
    [
        ({"value": 4.22}, 3.81, "agrees"),
        ({"value": 4.22}, 3.79, "differs"),
        ({"value": 0.0781}, 0.187, "differs"),
        ({"value": 0.002}, 0.0016, "agrees"),  # it rounds to the number printed
        ({"value": 0.002}, 0.0026, "differs"),
        ({"value": 1000}, 1400, "differs"),  # zeros before the point are not rounding
        ({"value": 0, "decimals": 3}, 0.0001, "agrees"),
        ({"value": 0, "decimals": 3}, 0.01, "differs"),
        ({"value": 2e-5, "up_to": 4e-5}, 3e-5, "agrees"),
        ({"value": 2e-5, "up_to": 4e-5}, 4.8e-5, "differs"),
        ({"value": 0.01, "at_most": True}, 0.0105, "differs"),
        ({"value": 4.22, "tolerance": 1}, 3.3, "agrees"),
        ({"value": 4.22, "relative_tolerance": 0.01}, 4.1, "differs"),
    ],
)
def test_the_verdict_depends_only_on_the_gap(published, ours, verdict):
    for error in (1e-9, 1e9):
        assert compared(published, {"estimate": ours, "mc_error": error})["verdict"] == verdict


def test_chance_is_a_second_question():
    found = [compared({"value": 2.2}, {"estimate": 10.7, "mc_error": x}) for x in (7.7, 1)]
    assert [(x["verdict"], x["within_chance"]) for x in found] == [
        ("differs", "yes"),
        ("differs", "no"),
    ]
    one_stand_in = {"estimate": 10.7, "mc_error": 1, "data": "simulated stand-in"}
    assert compared({"value": 2.2}, one_stand_in)["within_chance"] is None


@pytest.mark.parametrize(("ours", "verdict"), [(12.72, "not judged"), (20_000, "differs")])
def test_a_lower_bound_settles_only_one_side(ours, verdict):
    row = {"estimate": ours, "lower_bound": True}
    assert compared({"value": 10_800}, row)["verdict"] == verdict


def stand_ins(estimates, **settings):
    return [
        OURS | settings | {"replicate": str(n), "estimate": str(x), "error": str(x), "truth": "2"}
        for n, x in enumerate(estimates)
    ]


def test_a_number_is_placed_among_many_stand_ins():
    sweep = stand_ins(range(101))
    found = compared({"value": 30}, {"estimate": 3}, sweep)
    assert (found["stand_ins_lower"], found["stand_ins_upper"]) == (2.5, 97.5)
    assert (found["within_chance"], found["stand_ins_below"]) == ("yes", 30 / 101)
    assert compared({"value": 99}, {"estimate": 3}, sweep)["within_chance"] == "no"
    assert "stand_ins_lower" not in compared({"value": 30}, {"estimate": 3}, sweep, varied=["n"])


def test_an_mse_of_ten_data_sets_is_placed_among_sets_of_ten():
    """With standard normal errors, ten times such an MSE is χ² with ten degrees of freedom."""
    errors = stats.norm.ppf((np.arange(5000) + 0.5) / 5000)
    sweep = stand_ins(errors, loci="5") + stand_ins(10 * errors, loci="20")
    published = {"value": 1.5, "table": "sweep", "row": {"loci": "5"}, "quantity": "mse"}
    row = {"loci": 5, "mse": 1, "replicates": 10}
    found = compared(published, row, sweep, "sweep-scores", ["loci"])
    share = stats.chi2.cdf(15, 10)
    assert abs(found["stand_ins_below"] - share) < SIGMAS * (share * (1 - share) / 10_000) ** 0.5


def test_a_parameter_that_only_returns_its_prior_is_not_covered(tmp_path):
    both_ends = ["cut-off", "cut-off"]
    rows = [
        {"analysis": "a", "parameter": name, "truth": truth, "prior_overlap": overlap}
        | cells(*warnings)
        | {"estimate": 8, "lower": 1, "upper": 15}
        for name, truth, overlap, warnings in (
            ("learnt", 5, 0.4, ""),
            ("prior", 5, 0.95, ""),
            ("range", 5, None, both_ends),
            ("missed", 20, 0.4, ""),
        )
    ]
    write_tsv(tmp_path / "estimates.tsv", rows)
    names = [[row.parameter for row in kind] for kind in recovery(tmp_path)]
    assert names == [["learnt"], ["missed"], ["prior", "range"]]
