"""Names stay text in every reader of forebear's own tables."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.stable_populations import write_stable_population
from support.studies import succeeds

import forebear
from forebear.files.tsv import read_tsv, write_tsv
from forebear.plotting.table import read_table
from forebear.report.html import _columns

NAMES = ["1.10", "2E5", "007", "1", "inf"]


def by_results(path):
    (path.parent / "summary.json").write_text(json.dumps({}))
    return forebear.Results(path.parent).table(path.stem)


@pytest.mark.parametrize("read", [by_results, read_table])
@pytest.mark.parametrize(
    "column",
    [
        *("population", "locus", "scenario", "true_scenario", "chosen_scenario", "against"),
        *("analysis", "statistic", "analyses.near.scenario", "model.samples.deme"),
    ],
)
def test_names_that_look_like_numbers(tmp_path, read, column):
    path = tmp_path / "table.tsv"
    write_tsv(path, ({column: name, "p": 0.5, "model.loci": 4} for name in NAMES))
    table = read(path)
    assert table[column].tolist() == NAMES
    assert (table["p"].sum(), table["model.loci"].sum()) == (2.5, 20)
    assert _columns(read_tsv(path), "table") == [(column, False), ("p", True), ("model.loci", True)]


@pytest.mark.parametrize("read", [by_results, read_table])
def test_numbers_under_the_heading_of_a_name(tmp_path, read):
    write_tsv(tmp_path / "mse.tsv", [{"analysis": "2E5", "population": 1.5}])
    write_tsv(tmp_path / "tests.tsv", [{"population": "=1", "statistic": -1.5e-7}])
    assert read(tmp_path / "mse.tsv").iloc[0].tolist() == ["2E5", 1.5]
    assert read(tmp_path / "tests.tsv").iloc[0].tolist() == ["=1", -1.5e-7]


@given(st.text("'=-+@1.E\t\" a", max_size=5))
def test_any_name_comes_back_as_it_was_written(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "names.tsv"
    write_tsv(path, [{"population": name, "p": 1}])
    assert read_table(path)["population"].tolist() == [name]


def test_bottleneck_and_likelihood_give_what_their_commands_print(tmp_path):
    write_stable_population(file := tmp_path / "a.gen", 1)
    words = ("--mutation", "smm", "--json")
    printed = json.loads(succeeds("bottleneck", file, *words, "--replicates", 1000).stdout)
    found = forebear.bottleneck(file, mutation="smm", replicates=1000)
    assert found["loci"].p.tolist() == [x["p"] for x in printed["populations"][0]["loci"]]

    printed = json.loads(succeeds("likelihood", file, *words, "--theta", 2).stdout)
    found = forebear.likelihood(file, mutation="smm", theta=2)
    assert found["maximum"].log_likelihood.tolist() == [printed["log_likelihood"]]
    with pytest.raises(forebear.ForebearError, match="applies only to gsm; remove it"):
        forebear.likelihood(file, mutation="smm", theta=2, p=0.2)
