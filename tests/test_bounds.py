"""Kernels index without checks. Here they run with numba's, in a process that compiles them so."""

import os
import re
import subprocess
import sys

import pytest
from support.studies import ROOT

pytestmark = pytest.mark.verify
FAULTY = """
import numpy as np
from forebear.random.jit import inline, kernel

@inline
def after_the_last(values):
    return values[values.size]

@kernel
def faulty(values):
    return after_the_last(values)

faulty(np.zeros(9)[:3])
"""


def python(cache, *words, checked="1"):
    settings = {"NUMBA_BOUNDSCHECK": checked, "FOREBEAR_CACHE": str(cache), "PYTEST_ADDOPTS": ""}
    command = [sys.executable, *words]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | settings, capture_output=True, text=True
    )


def test_an_index_past_the_end_is_caught_even_if_the_kernel_was_cached_without_checks(tmp_path):
    (script := tmp_path / "faulty.py").write_text(FAULTY)
    assert python(tmp_path, script, checked="0").returncode == 0
    assert "IndexError" in python(tmp_path, script).stderr


def test_every_kernel_keeps_within_its_arrays_on_the_most_awkward_inputs(tmp_path):
    done = python(tmp_path, "-m", "pytest", "-q", "tests/support/awkward_inputs.py")
    assert done.returncode == 0, done.stdout
    kernels = [
        f"*.{path.parent.name}.{path.stem}.{name}-*.nbc"
        for path in (ROOT / "src").rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text("utf-8"), re.MULTILINE)
    ]
    assert kernels
    assert [index for index in kernels if not any(tmp_path.rglob(index))] == []
