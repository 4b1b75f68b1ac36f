"""`analyse` is right on real files, and seldom finds a change where there was none."""

import numpy as np
import pytest
import yaml
from support.faulty_samples import FAULTS, write_faulty_sample
from support.stable_populations import write_stable_population
from support.stats import SIGMAS
from support.studies import ROOT

import forebear
from forebear.data.options import ReadOptions
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.starting.analysing.study import write_study
from forebear.study.load import load_study

DATA = ROOT.parent / "shared/data"
pytestmark = pytest.mark.verify
DECLINE, GROWTH = "The data support a decline", "The data support growth"


def headlines(file, folder, scale, **reading):
    """They come from the choices alone, so the other analyses are left out for speed."""
    path = write_study(file, ReadOptions(**reading), {}, folder, scale).path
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


@pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")
def test_wood_mice_have_grown_if_every_mouse_sampled_is_in_the_file(tmp_path):
    (found,) = headlines(DATA / "alignments/woodmouse.fasta", tmp_path, "full", haplotypes=False)
    assert found.startswith(GROWTH)


def test_identical_sequences_give_each_scenario_its_share_of_simulations_like_them(tmp_path):
    headlines(ROOT / "tests/markers/inputs/misleading/same.fasta", tmp_path, "quick")
    study, draws = load_study(tmp_path / "choices.yaml"), np.arange(20_000)
    found = forebear.Results(tmp_path / "choices").table("choices/history/summary")
    unvaried = []
    for setup in map(study.setups.get, found.scenario):
        values = draw_prior(setup.priors, setup.constraints, 2, draws)
        model = simulator(setup.model)
        sites = model.simulate(values, 2, draws)[:, model.statistics.index("segregating_sites")]
        unvaried.append(np.count_nonzero(sites == 0))
    shares = np.array(unvaried) / sum(unvaried)
    errors = np.sqrt(found.mc_error**2 + shares * (1 - shares) / sum(unvaried))
    assert (abs(found.probability - shares) < SIGMAS * errors).all()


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
