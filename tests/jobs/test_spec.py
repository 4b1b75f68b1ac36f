"""Specs, and the fingerprints that go with them."""

import subprocess
import sys

from support.studies import ROOT

from forebear.fingerprint import _read, fingerprint, module_path
from forebear.jobs.scripts import script_of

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


def test_a_fingerprint_changes_with_the_code_and_not_with_its_words_or_layout(tmp_path):
    texts = [
        "def f(x):\n    return x + 1\n",
        '"""A module."""\n\n# A comment.\ndef f(x):\n    """Words."""\n    return (\n x + 1)\n',
        "def f(x):\n    return x + 2\n",
    ]
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.py").write_text(text)
    plain, reworded, changed = (fingerprint(tmp_path / f"{number}.py") for number in range(3))
    assert plain == reworded != changed


def test_the_report_depends_on_its_templates_and_references_and_no_simulation_does():
    def used_by(rule):
        found = [script_of(rule)]
        for path in found:
            found += set(_read(path)[1]).difference(found)
        return {path for path in found if path.suffix != ".py"}

    files = (ROOT / "src/forebear/report").rglob("*.*")
    assert used_by("study_report") == {x for x in files if x.suffix not in (".py", ".pyc")} != set()
    assert used_by("simulate") == set()
