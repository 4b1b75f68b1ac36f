"""The same study, with its jobs sent to a cluster."""

import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml
from support.studies import COALESCENT, ROOT, forebear, succeeds, write_study

PROFILE = ROOT / "config/profiles/slurm/config.yaml"
SMALL = {"simulations": {"shard_size": 30_000}, "figures": {"dpi": 40}}


@pytest.fixture
def plain_command(tmp_path):
    """forebear, by a path with no space in it wherever the checkout is."""
    (tmp_path / "venv").symlink_to(sys.prefix)
    return [tmp_path / "venv/bin/python", "-c", "from forebear.cli.main import main; main()"]


def assert_as_local(study, out):
    succeeds("run", study, "--out", local := study.parent / "local")
    for file in ("estimates.tsv", "posteriors/near.abc.parquet"):
        assert (out / "study" / file).read_bytes() == (local / "study" / file).read_bytes()


@pytest.mark.verify
def test_the_generic_executor_with_the_slurm_profiles_resources(tmp_path, plain_command):
    folder = tmp_path / "a folder"
    study, profile = write_study(folder, SMALL), yaml.safe_load(PROFILE.read_text())
    submit = tmp_path / "submit"
    submit.write_text(
        f'#!/bin/sh\necho $1 $2 $3 >> {tmp_path}/asked\nsh "$4" > /dev/null 2>&1\necho $$'
    )
    submit.chmod(0o755)
    asks = "{threads} {resources.mem_mb} {resources.runtime}"
    profile |= {
        "executor": "cluster-generic",
        "cluster-generic-submit-cmd": f"{submit} {asks}",
        "seconds-between-status-checks": 1,
        "retries": 0,
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(profile))
    words = ["run", study, "--out", folder / "out", "--profile", folder]
    subprocess.run([*plain_command, *words], check=True, timeout=300)
    asked = (tmp_path / "asked").read_text().splitlines()
    assert asked == ["1 1500 30", "1 1500 70", "1 1500 70", "1 1000 60", "1 3000 60"]
    assert_as_local(study, folder / "out")


def test_the_profile_names_only_rules_that_exist():
    text = "".join(path.read_text() for path in ROOT.glob("rules/**/*.smk"))
    named = set(yaml.safe_load(PROFILE.read_text())["groups"])
    assert named <= set(re.findall(r"^(?:rule|checkpoint) (\w+):", text, re.MULTILINE))


def test_a_profile_that_is_not_there(tmp_path):
    done = forebear("run", write_study(tmp_path), "--out", tmp_path, "--profile", "slrum")
    assert done.returncode == 2
    assert (
        "holds no config.yaml; give a Snakemake profile's folder, or local or slurm" in done.stderr
    )


def test_a_name_that_an_executor_would_run_as_a_command_is_refused(tmp_path):
    study = write_study(tmp_path, name="$(date).yaml")
    done = forebear("run", study, "--out", tmp_path / "out", "--", "--executor", "slurm")
    assert done.returncode == 2
    assert "cannot take $ in the name" in done.stderr


def test_ten_billion_simulations_are_planned_in_a_thousand_jobs(tmp_path):
    study = write_study(
        tmp_path, {"analyses": {"near": {"accept": None}}}, COALESCENT | {"simulations": 1}
    )
    said = succeeds(
        "run", study, "--simulations", 10**10, "--out", tmp_path, "--", "-n", "-q", "rules"
    )
    assert (
        100
        < int(re.search(r"^simulate +(\d+)$", said.stdout + said.stderr, re.MULTILINE)[1])
        <= 1000
    )


@pytest.mark.verify
def test_a_real_slurm(tmp_path, plain_command):
    if os.geteuid() or not all(map(shutil.which, ("slurmctld", "slurmd", "sbatch", "ip"))):
        pytest.fail("run as root, after: apt-get install slurmctld slurmd slurm-client iproute2")
    changes = {
        "data": {"statistics": None, "stand_in": {"parameters": {"N": 700}, "seed": 1}},
        "analyses": {"near": {"accept": 100}, "mcmc": {"method": "mcmc", "chains": 2}},
    }
    study, out = write_study(tmp_path / "a folder", changes, COALESCENT), tmp_path / "a folder/out"
    flags = "--slurm-no-account --slurm-status-command squeue --seconds-between-status-checks 2 "
    flags += "--slurm-init-seconds-before-status-checks 3 --retries 0"
    command = [
        *plain_command,
        "run",
        study,
        "--out",
        out,
        "--profile",
        "slurm",
        "--",
        *flags.split(),
    ]
    subprocess.run(
        ["sh", ROOT / "tests/support/slurm.sh", tmp_path, *command], check=True, timeout=900
    )
    jobs = (tmp_path / "jobs.txt").read_text().splitlines()
    assert len(jobs) >= 10
    assert all("JobState=COMPLETED" in job for job in jobs)
    assert sum("TimeLimit=480" in job for job in jobs) == 2
    assert_as_local(study, out)


def test_an_edited_copy_of_a_profile_is_not_passed_over(tmp_path):
    (tmp_path / "slurm").mkdir()
    (tmp_path / "slurm/config.yaml").write_text("jobs: 1")
    done = forebear("run", write_study(tmp_path), "--profile", "slurm", cwd=tmp_path)
    assert (done.returncode, "write ./slurm" in done.stderr) == (2, True)
