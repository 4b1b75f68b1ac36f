"""`analyse` is right on real files, and seldom finds a change where there was none."""

import pytest
import yaml
from support.faulty_samples import FAULTS, write_faulty_sample
from support.stable_populations import write_stable_population
from support.studies import ROOT

import forebear
from forebear.data.genotypes.options import ReadOptions
from forebear.workflow.analysing.study import write_study

DATA = ROOT.parent / "shared/data"
pytestmark = pytest.mark.verify
DECLINE, GROWTH = "The data support a decline", "The data support growth"


def headlines(file, folder, scale):
    """They come from the choices alone, so the other analyses are left out for speed."""
    path = write_study(file, ReadOptions(), {}, folder, scale).path
    study = yaml.safe_load(path.read_text())
    study["analyses"] = {k: v for k, v in study["analyses"].items() if v["method"] == "classifier"}
    del study["quick"]["analyses"]
    (folder / "choices.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    found = forebear.run(folder / "choices.yaml", scale=scale, out=folder).answer
    print(*found[: len(study["analyses"])], sep="\n")
    return found[: len(study["analyses"])]


@pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")
@pytest.mark.parametrize(
    ("file", "says", "denies"),
    [
        ("pinnipeds/nes_genepop.txt", DECLINE, GROWTH),
        ("pinnipeds/arctic_ringed_seal_genepop.txt", "", "probable: a decline"),
        ("genepop/nancycats_popgenjl.gen", "support population structure", "support one"),
        ("ystr/danes.txt", GROWTH, DECLINE),
        ("alignments/woodmouse.fasta", "Give the counts", GROWTH),
    ],
)
def test_real_files(tmp_path, file, says, denies):
    found = " ".join(headlines(DATA / file, tmp_path, "full"))
    assert says in found
    assert denies not in found
    assert (DECLINE in found) == (says == DECLINE)


def test_stable_populations_with_long_steps_and_stray_alleles(tmp_path):
    files = [write_stable_population(tmp_path / f"{seed}.gen", seed) for seed in range(20)]
    found = [headlines(file, tmp_path, "quick")[0] for file in files]
    assert sum(each.startswith((DECLINE, GROWTH)) for each in found) <= 2


def test_faults_of_sampling_and_typing_seldom_pass_for_a_change_of_size(tmp_path):
    files = [write_faulty_sample(tmp_path, fault, seed) for fault in FAULTS for seed in range(10)]
    wrong = [
        file.name
        for file in files
        if headlines(file, tmp_path, "quick")[0].startswith((DECLINE, GROWTH))
    ]
    assert len(wrong) <= 0.05 * len(files), wrong
