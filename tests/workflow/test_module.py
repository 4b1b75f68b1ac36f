"""The workflow inside another Snakefile, and in an environment of Snakemake's making."""

import json
import os
import re
import subprocess
import sys
import sysconfig

import pytest
import yaml
from support.studies import COALESCENT, ROOT, write_study

from forebear.files.tsv import read_tsv
from forebear.home import ENVIRONMENT, START
from forebear.jobs.scripts import script_of
from forebear.workflow.run import Run

PAGE = (ROOT / "docs/running.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```python\n(.*?module .*?)```", PAGE, re.DOTALL)[1]
# In rounds, so that the checkpoint is tried too.
SMALL = {"analyses": {"near": {"accept": 100}}, "figures": {"dpi": 30}}


def snakemake(folder, *words):
    command = [
        sys.executable,
        "-m",
        "forebear.workflow.start",
        "--cores",
        "2",
        *words,
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_the_documented_module_runs_and_mends_a_damaged_table(tmp_path):
    folder = tmp_path / "my project"
    write_study(folder, SMALL, COALESCENT, name="decline.yaml")
    (folder / "Snakefile").write_text(EXAMPLE)
    snakemake(folder)
    expected = (folder / "paper/table-1.tsv").read_text()
    assert read_tsv(folder / "paper/table-1.tsv")[0]["effective_draws"] == "100"
    assert (folder / "results/history/decline/report.html").exists()

    os.truncate(folder / "results/history/decline/estimates.tsv", 50)
    (folder / "paper/table-1.tsv").unlink()
    again = re.findall(r"rule (\w+):", snakemake(folder, "paper/table-1.tsv"))
    assert again == ["history_posterior", "table"]
    assert (folder / "paper/table-1.tsv").read_text() == expected


def test_a_module_with_a_prefix_a_changed_rule_and_neighbours(tmp_path):
    write_study(tmp_path, {"analyses": {"near": None, "it": {"method": "prior"}}})
    (tmp_path / "Snakefile").write_text(
        """
from forebear import SNAKEFILE

rule all:
    input: "inner/out/study/estimates.tsv", "inner/theirs/estimates.tsv"

rule theirs:
    output: "inner/theirs/estimates.tsv"
    shell: "touch {output}"

module history:
    snakefile: SNAKEFILE
    config: {"study": "study.yaml", "out": "out"}
    prefix: "inner"

use rule * from history as history_*

use rule prior from history as history_prior with:
    resources: mem_mb=123
"""
    )
    assert "mem_mb=123" in snakemake(tmp_path)
    assert (tmp_path / "inner/out/study/estimates.tsv").read_text().count("\nit\t") == 4
    assert not (tmp_path / "out").exists()


def test_the_jobs_environment_has_the_tested_versions():
    pins = yaml.safe_load(ENVIRONMENT.read_text())["dependencies"][-1]["pip"]
    tested = (ROOT / "envs/constraints.txt").read_text().splitlines()
    assert {pin.split()[0] for pin in pins} <= {pin.split()[0] for pin in tested}
    needed = re.findall(r'^    "([\w-]+)[^"]*[<>]', (ROOT / "pyproject.toml").read_text(), re.M)
    assert {pin.partition("=")[0] for pin in pins} >= set(needed) >= {"numba", "snakemake"}


def run_a_job(folder, *python, **environment):
    run = Run({"study": write_study(folder), "out": folder})
    run.save_specs()
    spec, output = run.plans["study"].jobs["pilot/main"].file, "study/pilot.json"
    command = [*python, "-P", START, script_of("pilot"), spec, "--outputs", output]
    subprocess.run(command, cwd=folder, env=os.environ | environment, check=True)
    return json.loads((folder / output).read_text())


def test_a_job_needs_no_forebear_in_its_environment(tmp_path):
    without_forebear = {"PYTHONPATH": sysconfig.get_path("purelib")}  # -S skips its .pth file
    assert run_a_job(tmp_path, sys.executable, "-S", **without_forebear)["scales"]


@pytest.mark.verify
def test_a_job_runs_with_the_pins_of_its_conda_environment(tmp_path):
    pins = yaml.safe_load(ENVIRONMENT.read_text())["dependencies"][-1]["pip"]
    python, uv = tmp_path / "venv/bin/python", ROOT / ".venv/bin/uv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    subprocess.run([uv, "pip", "install", "--quiet", "--python", python, *pins], check=True)
    assert run_a_job(tmp_path, python)["scales"]
