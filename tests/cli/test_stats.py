"""`forebear stats` as a user runs it."""

import dataclasses
import json
import subprocess
import sys

import pytest
from support.genotype_files import FILES

from forebear.data.options import ReadOptions


def run(*words):
    """The result, and the packages that were imported."""
    program = "from forebear.cli.main import main; main()"
    command = [sys.executable, "-X", "importtime", "-c", program, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, env={"COLUMNS": "200"})
    return done, {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.fixture
def path(tmp_path):
    text = FILES["table"].replace("north", "[bold]").replace("south", "<script>")
    (tmp_path / "data").write_text(text)
    return tmp_path / "data"


def test_json_and_light_imports(path):
    done, imported = run("stats", path, "--json", "--loci", "Bb,Cc", "--motif", "Bb=2")
    report = json.loads(done.stdout)
    assert [(x["name"], x["genes"], x["motif"]) for x in report["loci"]] == [
        ("Bb", 8, 2),
        ("Cc", 10, 3),
    ]
    assert report["loci"][0]["gene_diversity"] == pytest.approx((64 - 4 - 4 - 9 - 1) / 56)
    assert "numpy" in imported
    assert not imported & {"numba", "scipy", "pandas", "openpyxl"}


def test_names_stay_text(path):
    assert "[bold] / <script>" in run("stats", path)[0].stdout


def test_help_offers_every_option_without_numpy():
    done, imported = run("stats", "--help")
    assert "numpy" not in imported
    for field in dataclasses.fields(ReadOptions):
        assert f"--{field.name.replace('_', '-')}" in done.stdout


def test_a_bad_option_is_a_message(path):
    done, _ = run("stats", path, "--motif", "nan")
    assert done.returncode == 2
    assert "error: option --motif" in done.stderr
