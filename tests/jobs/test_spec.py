"""Specs, and the fingerprints that go with them."""

import subprocess
import sys

from support.studies import ROOT

from forebear.fingerprint import _read, module_path

MISSPELT = """
from forebear.methods.mcmc.jobs import ChainSpec
from forebear.methods.abc.jobs import RejectSpec
from forebear.methods.likelihood.jobs import FitSpec, ProfilesFigure
from forebear.methods.moments.jobs import MomentsSpec

def step(chain: ChainSpec, reject: RejectSpec, figure: ProfilesFigure) -> None:
    chain.numbr
    chain.analysis.iteration
    reject.table.pilot.read().scale
    figure.fit.read()["log_likelihod"]
    MomentsSpec(frequencies=chain.frequencies, seed="1")
    chain.seed = 2
"""


def test_mypy_catches_a_misspelt_field(tmp_path):
    (tmp_path / "step.py").write_text(MISSPELT)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "step.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    faults = [int(line.split(":")[1]) for line in said.splitlines() if ": error: " in line]
    assert faults == list(range(8, 14)), said


def test_a_fingerprint_follows_imports_from_a_package_itself():
    assert module_path("forebear.scenarios") in _read(module_path("forebear.scenarios.setup"))[1]
