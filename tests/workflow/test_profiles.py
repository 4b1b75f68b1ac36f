"""Which Snakemake profile is in force, and what options do to it."""

import os
import re
import shlex

import pytest
from snakemake.cli import get_argument_parser
from support.studies import ROOT, succeeds, write_study

from forebear.workflow.profiles import amending

GROWING = """
default-resources: {mem_mb: 1500 * attempt, runtime: 30 * attempt}
set-resources: {chain: {runtime: 900 * attempt}}
"""


def planned(folder, *words, **environment):
    words = ("run", write_study(folder), "--out", folder / "out", *words, "--", "--dry-run")
    done = succeeds(*words, cwd=folder, env=os.environ | environment)
    return done.stdout + done.stderr


def test_only_the_profile_that_is_asked_for_is_used(tmp_path):
    for name in ("profiles/default", "default", "out/profiles/default", "usual"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "config.yaml").write_text("default-resources: {stray: 1}\n")
    said = planned(tmp_path, SNAKEMAKE_PROFILE=str(tmp_path / "usual"))
    assert ("stray=1" in said, "$SNAKEMAKE_PROFILE" in said) == (False, True)
    assert "stray=1" in planned(tmp_path, "--profile", "usual")


def growing(profile, words):
    """How many resources grow with each attempt, as Snakemake takes the profile and these words."""
    found = get_argument_parser(profiles=[str(profile)]).parse_args(words)
    blocks = [found.default_resources, *found.set_resources.values()]
    return sum("attempt" in str(each.raw) for block in blocks for each in block.values())


def documented():
    page = (ROOT / "docs/running.md").read_text(encoding="utf-8")
    return shlex.split(re.search(r"--profile slurm -- (.*slurm_account.*)", page)[1])


@pytest.mark.parametrize(
    "words", [documented(), ["--default-res=slurm_account=lab"], ["--set-resources", "fit:gpu=1"]]
)
def test_options_keep_a_profiles_growth_of_resources_on_retry(tmp_path, words):
    (tmp_path / "config.yaml").write_text(GROWING)
    assert growing(tmp_path, list(amending(tmp_path, words))) == growing(tmp_path, []) == 3
    assert growing(tmp_path, words) < 3  # as Snakemake alone has it
