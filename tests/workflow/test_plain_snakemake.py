"""The workflow as someone uses it who knows only Snakemake."""

import os
import re
import subprocess
import sys

import platformdirs
import pytest
from support.studies import ROOT, forebear, succeeds, write_study

from forebear.home import cases
from forebear.jobs.scripts import script_of
from forebear.workflow.decks import read_decks
from forebear.workflow.locks import LAUNCHER, WORKFLOW, hold

TABLE = "results/quick/ylinked-growth/tables/growth.tsv"
ONE_CASE = ("--config", "cases=ylinked-growth")


def snakemake(folder, *words, status=0, **environment):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "1", *words]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def unwritable_home(folder):
    """Even root cannot make a folder inside a file. Kernels keep their cache, to save compiling."""
    (folder / "a file").touch()
    kernels = os.environ.get("FOREBEAR_CACHE") or platformdirs.user_cache_dir("forebear")
    home = folder / "a file/home"
    return {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache"), "FOREBEAR_CACHE": kernels}


@pytest.fixture(scope="module")
def one_table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my clone")
    return folder, snakemake(folder, TABLE, "-p", *ONE_CASE, **unwritable_home(folder))


def test_a_file_is_asked_for_by_its_path_and_no_report_is_announced(one_table):
    folder, said = one_table
    assert (folder / TABLE).exists()
    assert not list(folder.rglob("*.html"))
    assert "The report is" not in said


def test_a_jobs_command_can_be_run_by_hand_from_anywhere(one_table, tmp_path):
    folder, said = one_table
    made = (folder / TABLE).read_text()
    (folder / TABLE).unlink()
    command = re.search(r"cd .*scripts/experiments/experiment\.py.*", said)[0]
    subprocess.run(command, shell=True, cwd=tmp_path, check=True)
    assert (folder / TABLE).read_text() == made


def test_the_report_lands_where_it_was_asked_to(one_table):
    folder, _ = one_table
    snakemake(folder, "ylinked-growth/tables/growth.tsv", "--report", "mine.html", *ONE_CASE)
    assert list(folder.rglob("mine.html")) == [folder / "mine.html"]


def test_looking_needs_no_lock_but_running_does(one_table):
    folder, _ = one_table
    out = folder / "results/quick"
    with hold(out, WORKFLOW), hold(out, LAUNCHER):
        assert "rule study_report" in snakemake(folder, "-n", *ONE_CASE)
        graph = succeeds("reproduce", "ylinked-growth", "--", "--rulegraph", cwd=folder).stdout
        assert "plot_experiment" in graph
        assert "another run is using this folder" in snakemake(folder, *ONE_CASE, status=2)


def test_a_path_sets_the_scale_and_every_case_and_deck_is_a_target(tmp_path):
    said = snakemake(tmp_path, "results/full/ylinked-abc.md", "--list-target-rules")
    assert {*cases(), *read_decks()} <= {line.split()[0] for line in said.splitlines() if line}
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["full"]


def test_the_launcher_runs_with_a_read_only_home_and_takes_paths_too(tmp_path):
    study = write_study(tmp_path, {"analyses": {"near": None, "it": {"method": "prior"}}})
    wanted, settings = "results/full/study/estimates.tsv", os.environ | unwritable_home(tmp_path)
    done = forebear("run", study, "--", wanted, cwd=tmp_path, env=settings)
    assert (done.returncode, (tmp_path / wanted).exists()) == (0, True), done.stderr
    assert "The report is" not in done.stdout + done.stderr


def rules():
    text = "".join(path.read_text() for path in sorted(ROOT.glob("rules/**/*.smk")))
    return dict(re.findall(r"(?ms)^ *(?:rule|checkpoint) (\w+):$(.*?)command\(", text))


def test_each_rule_names_its_own_script_and_no_script_is_left_over():
    named = {name: ROOT / re.search(r'job\("(.*)"\)', body)[1] for name, body in rules().items()}
    assert named == {name: script_of(name) for name in named}
    assert set(named.values()) == set(ROOT.glob("scripts/*/*.py"))


def test_each_rule_that_a_cluster_runs_states_its_memory_and_time():
    stated = r"mem_mb=per_attempt\(\d+\),\s+runtime=per_attempt\((\d+)\)"
    minutes = {
        name: int(re.search(stated, body)[1])
        for name, body in rules().items()
        if "localrule: True" not in body
    }
    assert minutes["extend_chain"] >= minutes["chain"] == 480
