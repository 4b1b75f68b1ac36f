"""Templates fit themselves to the populations of any file."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support.stats import SIGMAS
from support.studies import ROOT

import forebear
from forebear.home import EXAMPLES
from forebear.markers.microsatellites.fitting.fitter import SUBSAMPLES
from forebear.starting import from_template, templates, writing, yaml_text
from forebear.study.document import read_document
from forebear.study.load import Overrides, load_study

SEALS = ROOT.parent / "shared/data/pinnipeds"
NAMES = ["Île d'Yeu", "1", "true", "a: #b", "ancestral", "北", "{{ x }}"]


def genotypes(folder, names):
    rng = np.random.default_rng(1)
    with (path := folder / "data.csv").open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "population", "A", "B"])
        for number in range(4 * len(names)):
            alleles = ("{}/{}".format(*120 + 2 * rng.integers(5, size=2)) for _ in "AB")
            rows.writerow([f"i{number}", names[number // 4], *alleles])
    return path


def test_the_examples_are_current(tmp_path):
    from_template.write_examples(tmp_path)
    stored = {path.name: path.read_text(encoding="utf-8") for path in EXAMPLES.glob("*.yaml")}
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == stored


@pytest.mark.parametrize("count", [3, len(NAMES)])
@pytest.mark.parametrize("name", [k for k, v in templates.TEMPLATES.items() if v.demes[1:]])
def test_every_population_is_used_under_its_own_name(tmp_path, name, count):
    path = forebear.init(name, data=genotypes(tmp_path, NAMES[:count]), out=tmp_path / "s.yaml")
    study = load_study(path, Overrides("quick"))
    for setup in study.setups.values():
        assert [each.name for each in setup.model.populations] == NAMES[:count]
    assert not [each for each in study.notes + study.warnings if "by their order" in str(each)]


def test_a_template_for_one_population_names_those_that_it_leaves(tmp_path, capsys):
    path = forebear.init("recovery", data=genotypes(tmp_path, "xyz"), out=tmp_path / "s.yaml")
    assert "takes x; for y, z, write more studies" in capsys.readouterr().out
    assert load_study(path).main.model.populations[0].deme == "x"


def test_sampling_times_are_given_or_else_unknown(tmp_path):
    data = genotypes(tmp_path, "xyz")
    study = load_study(
        forebear.init("temporal", data=data, out=tmp_path / "a.yaml", generations=[0, 50, 30])
    )
    assert [each.time for each in study.main.model.populations] == [50, 0, 20]
    study = load_study(forebear.init("temporal", data=data, out=tmp_path / "b.yaml"))
    assert [each.time for each in study.main.model.populations] == ["2 * gap", "1 * gap", 0]
    assert "unknown gap" in study.file.assumptions[0]


@given(st.text(st.characters(exclude_categories=["Cs"])))
def test_any_text_is_read_back_as_that_text(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "text.yaml"
    path.write_text(f"a: {yaml_text.flow([text, {'b': text}])}\n", encoding="utf-8")
    assert read_document(path).content == {"a": [text, {"b": text}]}


@given(st.lists(st.text(), max_size=6))
def test_demes_get_distinct_plain_names(names):
    found = writing.identifiers(names)
    assert len(set(found)) == len(names)
    assert all(each.isidentifier() and each.isascii() for each in found)


@pytest.mark.verify
@pytest.mark.skipif(not SEALS.exists(), reason="the real data files are absent")
@pytest.mark.parametrize(
    ("seal", "published"),
    [
        ("nes", 0.989),
        ("mediterranean_monk_seal", 1),
        ("antarctic_fur_seal", 0.836),
        ("galapagos_sea_lion", 0.134),
        ("ross_seal", 0.005),
        ("arctic_ringed_seal", 0.001),
    ],
)
def test_each_seal_is_on_the_papers_side(tmp_path, seal, published):
    """Stoffel and others (2018)."""
    path = forebear.init("recovery", data=SEALS / f"{seal}_genepop.txt", out=tmp_path / "s.yaml")
    found = forebear.run(path, out=tmp_path / "out").estimates.set_index("parameter")
    assert (found.estimate["p_bottleneck"] > 0.5) == (published > 0.5)


def test_rarefied_alleles_are_hurlberts_expectation(tmp_path):
    counts = np.array([120, 50, 20, 6, 3, 1])
    rows = [f"i{n},{size}/{size}" for n, size in enumerate(np.arange(120, 132, 2).repeat(counts))]
    (tmp_path / "a.csv").write_text("id,A\n" + "\n".join(rows))
    study = load_study(forebear.init("recovery", data=tmp_path / "a.csv", out=tmp_path / "s.yaml"))
    seen = stats.hypergeom.sf(0, counts.sum(), counts, 40)
    error = np.sqrt((seen * (1 - seen)).sum() / SUBSAMPLES)
    assert abs(study.observed["alleles"] - seen.sum()) < SIGMAS * error < 0.3
    assert study.main.model.populations[0].individuals == 40
