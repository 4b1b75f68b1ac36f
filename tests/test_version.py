"""Two different programs never share a version."""

import shutil
import subprocess

import yaml
from support.studies import ROOT, succeeds

import forebear
from forebear import version


def test_a_checkout_names_its_commit_and_says_if_it_was_edited(tmp_path, monkeypatch):
    def git(*words):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *words]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    monkeypatch.setattr(version, "HOME", tmp_path)
    git("init", "-q")
    seen = []
    for text in ("first", "second"):
        (tmp_path / "code.py").write_text(text)
        git("add", ".")
        seen.append(version.version.__wrapped__())
        git("commit", "-qm", text)
        seen.append(version.version.__wrapped__())
        assert f"+g{git('rev-parse', 'HEAD')[:7]}" in seen[-1]
    assert len(set(seen)) == 4
    git("tag", "v1.2.3")
    assert version.version.__wrapped__() == "1.2.3"


def test_the_command_and_the_package_give_one_version():
    assert succeeds("--version").stdout == f"forebear {forebear.__version__}\n"


def test_the_citation_has_what_its_format_requires():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert {"cff-version", "message", "title", "authors"} <= citation.keys()
