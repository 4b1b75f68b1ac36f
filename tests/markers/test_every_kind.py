"""What holds for every kind of marker, and that a new one is one folder and one line."""

import os
import shutil
from importlib import import_module

import numpy as np
import pytest
import yaml
from scipy import stats
from support.stats import assert_mean
from support.studies import ROOT, succeeds, uniform, write_study
from support.studies import forebear as run_command

import forebear
from forebear.data.options import ReadOptions
from forebear.markers import KINDS, marker_kind
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.defaults import Purpose
from forebear.markers.shared.fitting import FitToData
from forebear.markers.shared.reading import read_markers
from forebear.markers.shared.simulator import CoalescentSimulator
from forebear.methods import methods

every_kind = pytest.mark.parametrize("name", KINDS)
RATES = {"mu": np.full(5, 1e-5)}


def model_of(name, **changes):
    usual = {
        "demography": {"preset": "constant", "size": 5000},
        "samples": {"individuals": 12},
        "loci": 3,
        "sites": 40,
        "mutation": yaml.safe_load(marker_kind(name).example_mutation),
        "summaries": "all",
    }
    return Coalescent(kind="coalescent", **usual | changes)


def test_every_folder_is_listed():
    folders = {path.parent.name for path in (ROOT / "src/forebear/markers").glob("*/files.py")}
    assert folders == set(KINDS)


def test_every_method_declares_the_kinds_that_it_takes():
    for method in methods().values():
        assert set(method.settings.marker_kinds) <= set(KINDS)


@every_kind
def test_its_mutation_models_and_statistics_are_its_own(name):
    kind = marker_kind(name)
    models = import_module(kind.module("mutation")).MUTATION_MODELS
    assert {kind.name, *(each.marker_kind for each in models)} == {name}
    assert set().union(*kind.statistic_sets.values()) <= set(kind.known_statistics)
    for samples in (["a"], ["a", "b", "c"]):
        wanted = [x for x in kind.known_statistics if kind.samples_needed(x) <= len(samples)]
        names = kind.statistic_names(wanted, samples)
        assert len(set(names)) == len(names) == kind.statistic_count(wanted, len(samples))


@every_kind
def test_a_draw_depends_on_no_other(name):
    simulator = CoalescentSimulator(model_of(name))
    together = simulator.simulate(RATES, 1, np.arange(5))
    alone = simulator.simulate({"mu": RATES["mu"][:1]}, 1, np.array([3]))
    assert together.shape == (5, len(simulator.statistics))
    np.testing.assert_array_equal(together[3], alone[0])


@every_kind
def test_simulated_data_have_the_same_statistics_once_written_read_and_fitted(tmp_path, name):
    model, files = model_of(name), marker_kind(name).files
    simulator, draws = CoalescentSimulator(model), np.arange(5)
    simulated = dict(zip(simulator.statistics, simulator.simulate(RATES, 1, draws)[0], strict=True))
    by_set = next(simulator.data_sets(RATES, 1, draws))[name]
    for form, suffix in files.formats_written.items():
        files.write(by_set, path := tmp_path / f"{form}{suffix}", form, "simulated")
        (kind, data), record = *read_markers(path, ReadOptions()).items(), FitToData()
        fitted = files.fitter(data, path, record).fit(model, None, is_main=True).model
        assert (kind, fitted.loci, fitted.genes) == (name, 3, 24)
        assert record.statistics == pytest.approx(simulated, abs=1e-5)
    assert files.printed(files.describe(data, ["all"])).tables
    defaults = files.defaults(data, Purpose(data.populations))
    assert model_of(name, mutation=defaults.mutation, **defaults.keys).marker_kinds == [name]


def test_a_new_kind_is_one_folder_and_one_line(tmp_path):
    for part in ("src", "rules", "scripts", "envs", "config"):
        shutil.copytree(ROOT / part, tmp_path / part)
    for file in ("Snakefile", "pyproject.toml"):
        shutil.copy(ROOT / file, tmp_path)
    shutil.copytree(ROOT / "tests/support/toy_kind", tmp_path / "src/forebear/markers/pairs")
    listing = tmp_path / "src/forebear/markers/__init__.py"
    listing.write_text(listing.read_text().replace('"sequences",', '"sequences", "pairs",'))
    within = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": f"{tmp_path}/src"}}

    model = {"kind": "coalescent", "demography": {"preset": "constant", "size": "N"}, "loci": 8}
    model |= {"samples": {"individuals": 1}, "mutation": {"model": "every-one-seen", "rate": 1e-3}}
    study = {"seed": 1, "model": model, "priors": {"N": uniform(100, 2000)}, "figures": {"dpi": 30}}
    study |= {"analyses": {"near": {"method": "abc", "distance": "euclidean", "tolerance": 1e-6}}}
    study |= {"simulations": 20_000, "data": {"stand_in": {"parameters": {"N": 600}, "seed": 1}}}
    succeeds("simulate", write_study(tmp_path, base=study), **within)
    (file,) = tmp_path.glob("simulated/*.pairs")
    total = sum(map(int, file.read_text().splitlines()[1:]))
    assert f"pairs: {total} differences at 8 loci" in succeeds("stats", file, **within).stdout

    succeeds("run", "study.yaml", "--data", file, "--out", "out", **within)
    # At each locus the differences are geometric with mean θ, so their sum is negative binomial.
    sizes = np.linspace(100, 2000, 2000)
    likelihood = stats.nbinom.pmf(total, 8, 1 / (1 + 4e-3 * sizes))
    accepted = forebear.Results(tmp_path / "out/study").posterior("near").N.to_numpy()
    assert_mean(accepted, sizes @ likelihood / likelihood.sum())

    succeeds("init", "size-change", "--data", file, **within)
    write_study(tmp_path, base=study | {"analyses": {"chains": {"method": "mcmc"}}})
    assert "and these loci are pairs" in run_command("run", "study.yaml", **within).stderr
    assert "it holds pairs, and this needs genotypes" in run_command("ne", file, **within).stderr
