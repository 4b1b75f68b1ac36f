"""Studies started from invented files of DIYABC and IMa, and from two kinds of marker."""

import shutil

import numpy as np
import pytest
from support.genotype_files import MSVAR
from support.studies import ROOT

import forebear
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.study.load import load_study

INPUTS = ROOT / "tests/markers/inputs/other-programs"


def imported(folder, project):
    header = shutil.copytree(INPUTS / project, folder / project) / "header.txt"
    return load_study(forebear.init(header=header, out=folder / "s.yaml"))


def started(folder, template, data, sequences=None):
    sequences = sequences and INPUTS / sequences
    out = folder / "s.yaml"
    return load_study(forebear.init(template, data=INPUTS / data, sequences=sequences, out=out))


def simulated(study, count=20):
    setup, draws = study.main, np.arange(count)
    values = draw_prior(setup.priors, setup.constraints, 1, draws)
    return simulator(setup.model).simulate(values, 1, draws)


def copies(study):
    """Gene copies for each individual that a size counts, in each part of the model."""
    return [part.copies_each for part in study.main.model.locus_sets.values()]


@pytest.mark.parametrize("project", sorted(each.name for each in INPUTS.glob("d_*")))
def test_each_project_is_imported_and_simulates_what_was_observed(tmp_path, project):
    study = imported(tmp_path, project)
    found = simulated(study)
    assert found.shape[1] == len(study.observed) > 0
    assert not np.isinf(found).any()


def test_placeholder_statistics_stand_for_all(tmp_path):
    kinds = {name.partition(".")[0] for name in imported(tmp_path, "d_rf_placeholder").observed}
    assert {"alleles", "gene_diversity", "size_variance", "pairwise_fst"} <= kinds


def test_the_sex_ratio_sets_the_copies_of_mitochondria(tmp_path):
    assert copies(imported(tmp_path, "d_sex_ratio_sequences")) == [pytest.approx(0.2)]


@pytest.mark.parametrize(
    ("template", "files"),
    [("divergence", ["i_both.u"]), ("size-change", ["y_and_mt/y.csv", "y_and_mt/mt.fasta"])],
)
def test_haploid_microsatellites_and_sequences_have_equal_copies(tmp_path, template, files):
    first, second = copies(started(tmp_path, template, *files))
    assert first == second


def test_msvars_counts_have_four_times_the_copies_of_mitochondria(tmp_path):
    (tmp_path / "counts.txt").write_text(MSVAR)
    study = started(tmp_path, "size-change", tmp_path / "counts.txt", "y_and_mt/mt.fasta")
    nuclear, mitochondrial = copies(study)
    assert mitochondrial / nuclear == 0.25


def test_each_locus_of_ima_has_its_own_model(tmp_path):
    study = started(tmp_path, "divergence", "i_H_beside_I.u")
    models = {part.mutation.model for part in study.main.model.locus_sets.values()}
    assert models == {"hky", "infinite-sites"}
    assert not np.isinf(simulated(study)).all()
