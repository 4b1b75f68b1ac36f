"""What holds for every listed method. Each has a tiny study, `tiny.yaml`, in its folder."""

import dataclasses
import json
import os
import shutil
import subprocess
import sys
import typing

import numpy as np
import pytest
import yaml
from support import replay
from support.studies import ROOT

from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.files.tsv import read_tsv
from forebear.jobs.run import read_spec
from forebear.jobs.scripts import script_of
from forebear.methods import FOLDERS, methods
from forebear.study.load import load_study
from forebear.workflow.plan import Plan

TIMED = {"seconds", "seconds_needed", "effective_per_second", "microseconds_each", "simulations"}
PACKAGE = ROOT / "src/forebear/methods"
STUDIES = [path for folder in FOLDERS for path in sorted(PACKAGE.glob(f"{folder}/tiny*.yaml"))]
every_study = pytest.mark.parametrize("path", STUDIES, ids=lambda p: f"{p.parent.name}/{p.stem}")


def content(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def test_every_folder_is_listed_and_every_method_has_a_tiny_study():
    found = {path.parent.name for path in PACKAGE.glob("*/jobs.py")}
    assert found == set(FOLDERS)
    tried = {each["method"] for path in STUDIES for each in content(path)["analyses"].values()}
    assert tried == methods().keys()


@every_study
def test_an_unknown_key_is_refused(tmp_path, path):
    for name in content(path)["analyses"]:
        study = content(path)
        study["analyses"][name]["methd"] = 1
        (tmp_path / "s.yaml").write_text(yaml.safe_dump(study))
        with pytest.raises(ForebearError, match=f"analyses.{name}.methd: unknown key"):
            load_study(tmp_path / "s.yaml")


def is_loose(kind):
    """Whether mypy would let anything through, at any depth short of a block of settings."""
    parts = typing.get_args(kind) if typing.get_origin(kind) is not typing.Literal else ()
    if dataclasses.is_dataclass(kind):
        parts = typing.get_type_hints(kind).values()
    return kind in (typing.Any, dict, list, object) or any(map(is_loose, parts))


@every_study
def test_specs_are_frozen_and_typed_and_survive_json(tmp_path, path):
    jobs = Plan(load_study(path)).jobs
    jobs.save(tmp_path)
    for key in jobs:
        planned = jobs[key].spec
        _, read = read_spec(script_of(planned.rule), tmp_path / jobs[key].file)
        assert read == planned
        assert not is_loose(type(read))
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(read, dataclasses.fields(read)[0].name, None)


def untimed(found):
    if isinstance(found, dict):
        return {key: untimed(value) for key, value in found.items() if key not in TIMED}
    return list(map(untimed, found)) if isinstance(found, list) else found


def contents(path):
    if path.suffix == ".parquet":
        return {k: np.array(v).tobytes() for k, v in parquet.read_columns(path).items()}
    if path.suffix == ".tsv":
        return untimed(read_tsv(path))
    return untimed(json.loads(path.read_text())) if path.suffix == ".json" else path.read_bytes()


def results(out):
    kinds = (".parquet", ".tsv", ".json", ".nwk")
    paths = [path.relative_to(out) for path in out.glob("tiny*/**/*") if path.suffix in kinds]
    skipped = {
        ".specs",
        "figures",
        "answer.json",
        "summary.json",
        "pilot.json",
    }  # the last holds a timing
    return {path: contents(out / path) for path in paths if not skipped & {*path.parts}}


@pytest.fixture(scope="module")
def two_runs(tmp_path_factory):
    """The second of each is in another process, where Python orders its sets differently."""
    runs = {}
    for path in STUDIES:
        first, second = runs[path] = [tmp_path_factory.mktemp("run") for _ in range(2)]
        replay.plan(path, first)
        shutil.copytree(first, second, dirs_exist_ok=True)
        replay.replay(first)
    settings = os.environ | {"PYTHONHASHSEED": "random", "PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-P", replay.__file__, *(second for _, second in runs.values())]
    subprocess.run(command, env=settings, check=True)
    return runs


@every_study
def test_a_tiny_run_is_reproducible(two_runs, path):
    first, second = two_runs[path]
    assert (first / path.stem / "report.html").exists()
    assert results(first) == results(second) != {}
