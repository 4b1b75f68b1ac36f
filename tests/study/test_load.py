import subprocess
import sys

import pytest
from support.studies import COUNTS, ROOT, write_study

from forebear.errors import ForebearError
from forebear.home import cases
from forebear.study.load import SCALES, Overrides, load_study


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"data": "absent.csv"}, "absent.csv: No such file"), ({"format": 2}, "later forebear")],
)
def test_faults_whose_cure_lies_outside_the_study(tmp_path, changes, message):
    with pytest.raises(ForebearError, match=message):
        load_study(write_study(tmp_path, changes))


@pytest.mark.parametrize(
    ("text", "message"), [("", "expected `key: value` lines"), ("\x01", "not a .* file")]
)
def test_a_file_that_is_no_study(tmp_path, text, message):
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(ForebearError, match=message):
        load_study(tmp_path / "s.yaml")


def test_other_data_drop_the_truth_and_published_values(tmp_path):
    (tmp_path / "mine.csv").write_text(COUNTS)
    study = load_study(cases()["ylinked-balanced"], Overrides(data=tmp_path / "mine.csv"))
    assert (study.file.truth, study.file.published) == ({}, None)
    assert study.setups["main"].model.last_generation == 4


def test_quick_scale_keeps_the_other_simulation_settings(tmp_path):
    path = write_study(tmp_path, {"quick": {"simulations": 5000}})
    settings = load_study(path, Overrides("quick")).file.simulations
    assert (settings.count, settings.keep) == (5000, 1000)


@pytest.mark.parametrize("scale", SCALES)
def test_every_case_is_valid(scale):
    assert [load_study(path, Overrides(scale)).name for path in cases().values()] == list(cases())
    assert cases()


def test_generated_docs_are_current(tmp_path):
    files = ("config/study.schema.json", "docs/study-reference.md")
    fresh = [tmp_path / "schema", tmp_path / "page"]
    subprocess.run([sys.executable, "-m", "forebear.study.reference", *fresh], check=True)
    assert [path.read_bytes() for path in fresh] == [(ROOT / file).read_bytes() for file in files]
