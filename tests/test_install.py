"""forebear installed outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support.stable_populations import write_stable_population
from support.studies import ROOT

from forebear.home import cases, templates

UV = Path(sys.executable).with_name("uv")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(UV, "build", "--quiet", "--out-dir", folder, ROOT)  # by way of the source archive
    return next(folder.glob("*.whl"))


@pytest.mark.verify
def test_the_wheel_carries_the_workflow_and_writes_nothing_beside_itself(wheel, tmp_path):
    site, work = tmp_path / "site packages", tmp_path / "my work"
    zipfile.ZipFile(wheel).extractall(site)
    work.mkdir()
    home, before = site / "forebear/_workflow", set(site.rglob("*"))
    for folder, known in (("cases", cases()), ("examples", templates())):
        assert {path.stem for path in home.glob(f"config/{folder}/*.yaml")} == known.keys()
    assert (home / "config/profiles/slurm/config.yaml").exists()
    assert (site / "forebear/version.txt").read_text().strip() == wheel.name.split("-")[1]
    assert (home / "envs/jobs.yaml").exists()
    assert (home / "profiles/default/config.yaml").exists()
    settings = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", "from forebear.cli.main import main; main()"]
    run(*command, "reproduce", "ylinked-growth", cwd=work, env=settings)
    assert "site packages" in run(
        *command, "reproduce", "ylinked-growth", "--", "-n", "-F", "-p", cwd=work, env=settings
    )
    assert (work / "results/quick/ylinked-growth/report.html").exists()
    assert set(site.rglob("*")) == before


@pytest.mark.verify
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_read_only_install_of_its_own(wheel, tmp_path, source):
    venv, work = tmp_path / "my venv", tmp_path / "my work"
    work.mkdir()
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    package = wheel if source == "wheel" else f"git+{ROOT.as_uri()}"
    pinned = ("-c", "envs/constraints.txt", "--compile-bytecode")
    run(UV, "pip", "install", "--python", venv / "bin/python", *pinned, package, cwd=ROOT)
    script = """
        set -e; mount --bind "$1" "$1"; mount -o remount,ro,bind "$1"
        "$1/bin/forebear" reproduce ylinked-growth
        "$1/bin/forebear" init ylinked --out "my study.yaml"
        "$1/bin/forebear" run "my study.yaml" --scale quick
        "$1/bin/forebear" analyse "my data.gen" --scale quick
    """
    write_stable_population(work / "my data.gen", 1)
    run("unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh", venv, cwd=work)
    assert (work / "results/quick/ylinked-growth/report.html").exists()
    assert (work / "results/quick/my study/estimates.tsv").exists()
    assert "@article{fearnhead2012" in (work / "results/quick/my data/references.bib").read_text()


@pytest.mark.verify
def test_the_tests_pass_with_the_lowest_versions_that_are_allowed(tmp_path):
    python, lowest = tmp_path / "venv/bin/python", tmp_path / "lowest.txt"
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    resolve = ("--resolution", "lowest-direct", "--python", python, "-o", lowest)
    run(UV, "pip", "compile", "pyproject.toml", *resolve, cwd=ROOT)
    tools = ("hypothesis", "mypy", "pytest", "pytest-xdist", "uv", "xlwt")
    executors = [f"snakemake-executor-plugin-{name}" for name in ("cluster-generic", "slurm")]
    run(UV, "pip", "install", "--python", python, "-r", lowest, "-e", ROOT, *tools, *executors)
    # The schema's layout is pydantic's, and differs between its versions.
    generated = "tests/study/test_load.py::test_generated_docs_are_current"
    tests = ("-q", "-n", "2", "--dist", "loadfile", "--deselect", generated)
    # An inherited --basetemp would make the inner run empty the outer one's folder.
    settings = os.environ | {"PYTEST_ADDOPTS": ""}
    print(run(python, "-m", "pytest", *tests, cwd=ROOT, env=settings))
