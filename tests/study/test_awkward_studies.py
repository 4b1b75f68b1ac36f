"""Small studies, on invented data, in which a wrong guess or wrong advice would be easy."""

import re
import shutil
from pathlib import Path

import pytest
import yaml
from support.genotype_files import FILES
from support.replay import run_here
from support.studies import COALESCENT, succeeds, write_study

from forebear.errors import ForebearError
from forebear.study.load import load_study

INPUTS = Path(__file__).parent / "inputs"


def changed(tmp_path, name, changes=None):
    shutil.copytree(INPUTS / name, tmp_path, dirs_exist_ok=True)
    return write_study(
        tmp_path, changes, base=yaml.safe_load((INPUTS / name / "study.yaml").read_text())
    )


def pairs(study):
    return re.findall(r"Population (\S+) is the sample from deme (\w+)", " ".join(study.notes))


def test_populations_go_to_the_demes_of_their_names(tmp_path):
    results = run_here(changed(tmp_path, "populations-swapped"), tmp_path / "out")
    sizes = results.estimates.set_index("parameter").estimate
    assert sizes["N_island"] < sizes["N_mainland"]
    page = results.report.read_text()
    assert "Individuals in the data: 3 in island, 3 in mainland" in page
    assert "Are the data fit for the models?" in page
    assert list(results.table("data-check/populations").population) == ["island", "mainland"]


def test_labels_name_numbered_populations_and_an_order_that_they_contradict_is_refused(tmp_path):
    study = changed(tmp_path, "populations-swapped", {"data": {"file": "a.csv"}})
    table = FILES["table"].replace("north", "1").replace("south", "2")
    (tmp_path / "a.csv").write_text(table.replace("\nn", "\nIsland-").replace("\ns", "\nmainland"))
    assert pairs(load_study(study)) == [("2", "mainland"), ("1", "island")]
    (tmp_path / "a.csv").write_text(table.replace("\nn", "\nIsland-"))
    with pytest.raises(ForebearError, match="island would get population 2 and not 1"):
        load_study(study)
    study = changed(
        tmp_path, "populations-swapped", {"data": {"file": "a.csv", "populations": [2, 1]}}
    )
    assert pairs(load_study(study)) == [("2", "mainland"), ("1", "island")]


def test_a_pairing_by_order_is_told(tmp_path):
    study = changed(tmp_path, "populations-swapped", {"data": {"file": "a.csv"}})
    (tmp_path / "a.csv").write_text(FILES["table"])
    assert any(
        "north with mainland, south with island" in str(w) for w in load_study(study).warnings
    )


def test_every_row_says_that_no_simulation_is_near_the_data(tmp_path):
    rows = run_here(changed(tmp_path, "outside-the-cloud"), tmp_path / "out").estimates
    assert set(rows.analysis) == {"abc", "choice"}
    assert all("no simulation comes near the data" in cell for cell in rows.warnings)


def test_the_cure_for_a_ghost_deme_works(tmp_path):
    with pytest.raises(ForebearError, match="list only the sampled demes") as refusal:
        load_study(changed(tmp_path, "ghost-wrong-cure"))
    samples = yaml.safe_load(str(refusal.value).partition("as in ")[2])
    study = load_study(changed(tmp_path, "ghost-wrong-cure", {"model": samples}))
    assert pairs(study) == [("mainland", "mainland"), ("island", "island")]


def test_a_prior_may_be_for_another_scenario_but_not_for_none(tmp_path):
    setups = load_study(
        changed(tmp_path, "prior-for-another-scenario", {"constraints": ["N < Na"]})
    ).setups
    assert [(list(each.priors), each.constraints) for each in setups.values()] == [
        (["N"], []),
        (["N", "Na"], ["N < Na"]),
    ]
    with pytest.raises(ForebearError, match="no free parameter Nb"):
        load_study(changed(tmp_path, "prior-for-another-scenario", {"priors": {"Nb": 5}}))


def test_a_pair_has_one_name_in_every_scenario():
    main, reverse = load_study(INPUTS / "pair-names-follow-deme-order/study.yaml").setups.values()
    assert reverse.model.statistics() == main.model.statistics()
    assert [(each.name, each.deme) for each in reverse.model.populations] == [
        ("b", "b"),
        ("c", "c"),
    ]


def test_pulses_at_one_time_print_no_warning_of_a_library(tmp_path):
    said = succeeds("simulate", INPUTS / "pulses-raw-warning/study.yaml", "--out", tmp_path / "out")
    assert "Warning" not in said.stderr


@pytest.mark.parametrize(("treatment", "alleles"), [("snap", 3), (None, 5)])
def test_a_stepwise_model_never_meets_m_above_1(tmp_path, treatment, alleles):
    (tmp_path / "a.csv").write_text("A\n100/102\n102/104\n100/104\n103/105\n")
    data = {"statistics": None, "file": "a.csv", "motif": 2, "off_ladder": treatment}
    changes = {"data": data, "model": {"summaries": ["alleles", "m_ratio"]}}
    assert load_study(write_study(tmp_path, changes, COALESCENT)).observed == {
        "alleles": alleles,
        "m_ratio": 1,
    }


def test_a_group_of_scenarios_gets_one_probability(tmp_path):
    results = run_here(changed(tmp_path, "scenario-groups"), tmp_path / "out")
    found = results.estimates.set_index("parameter").estimate
    assert sorted(found.index) == ["p_fall_or_rise", "p_main"]
    assert found.sum() == pytest.approx(1)
    confusion = results.table("checks/c1/details")
    assert list(confusion.true_scenario) == ["fall_or_rise"] * 2 + ["main"] * 2


def test_a_derived_quantity_has_a_posterior_of_its_own(tmp_path):
    results = run_here(changed(tmp_path, "composite-parameter"), tmp_path / "out")
    draws, theta = results.posterior("abc"), results.estimates.set_index("parameter").loc["theta"]
    assert theta.estimate == pytest.approx((4 * draws.N * draws.mu).mean())
    assert theta.lower < theta.truth == 2 < theta.upper


def test_autosomal_and_y_linked_loci_are_analysed_together(tmp_path):
    study = load_study(path := changed(tmp_path, "autosomal-with-y"))
    parts = study.setups["main"].model.locus_sets
    assert {name: part.copies_each for name, part in parts.items()} == {"": 2, "y": 0.5}
    assert (study.observed["alleles"], study.observed["y.alleles"]) == (3, 2)
    assert {"alleles", "y.alleles"} <= set(run_here(path, tmp_path / "out").posterior("abc"))
