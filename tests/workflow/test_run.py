"""The workflow end to end, through the command line."""

import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from support.studies import ROOT, forebear, succeeds, uniform, write_study

from forebear.files import parquet
from forebear.files.tsv import read_tsv
from forebear.workflow.launch import launch
from forebear.workflow.progress import Tracker
from forebear.workflow.run import Run

NAME = "s3:it's $(my) study"


def planned_rules(study, out, **options):
    done = succeeds("run", study, "--out", out, "--", "--dry-run", **options)
    return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", done.stdout, re.MULTILINE)) - {
        "all"
    }


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "a {folder}"
    study = write_study(folder, name=f"{NAME}.yaml")
    succeeds("run", study, "--out", folder / "out", "--cores", 1)
    return folder


def test_snakemakes_own_events_reach_the_tracker(tmp_path, monkeypatch):
    seen, record = [], Tracker.record

    def spy(tracker, event, now):
        record(tracker, event, now)
        seen.append((event["event"], tracker.done, tracker.total))

    monkeypatch.setattr(Tracker, "record", spy)
    changes = {"analyses": {"near": None, "it": {"method": "prior"}}, "figures": {"dpi": 30}}
    launch(Run({"study": write_study(tmp_path, changes), "out": tmp_path}), "2", [])
    kinds, (_, _, total) = [kind for kind, *_ in seen], seen[0]
    assert kinds.count("job_info") == kinds.count("job_finished") == total > 3
    assert seen[-1] == ("progress", total, total)


def test_results_do_not_depend_on_cores_or_shard_size(finished, tmp_path):
    study = write_study(tmp_path, {"simulations": {"shard_size": 35_000}}, name=f"{NAME}.yaml")
    succeeds("run", study, "--out", tmp_path, "--cores", 2)
    for file in ("estimates.tsv", "posteriors/near.abc.parquet", "figures/posterior-near.pdf"):
        assert (tmp_path / NAME / file).read_bytes() == (
            finished / "out" / NAME / file
        ).read_bytes()
    rows = read_tsv(tmp_path / NAME / "estimates.tsv")
    assert list(rows[0])[:5] == ["analysis", "parameter", "estimate", "lower", "upper"]
    about = parquet.read_about(tmp_path / NAME / "simulations/main/statistics.parquet")
    assert (about["format"], about["seed"], about["simulations"]) == (1, 3, 60_000)
    assert not list((tmp_path / NAME).glob("simulations/main/prior/*"))


SIMULATION = {"pilot", "sample_prior", "simulate", "merge"}
DRAWING = {"plot", "plot_pairs", "plot_accepted_paths", "study_report", "index"}
ANALYSIS = {"reject", "posterior"} | DRAWING


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"figures": {"dpi": 50}}, DRAWING),
        ({"analyses": {"near": {"quantile": 0.02}}}, ANALYSIS),
        ({"priors": {"m_R": uniform(0, 7)}}, SIMULATION | ANALYSIS),
    ],
)
def test_only_what_changed_runs_again(finished, changes, expected):
    study = write_study(finished, changes, name=f"{NAME}.yaml")
    assert planned_rules(study, finished / "out") == expected


@pytest.mark.parametrize(
    ("module", "added", "expected"),
    [
        ("random/urns.py", "EDITED = True", SIMULATION | ANALYSIS | {"compile"}),
        ("random/urns.py", "# A comment.", set()),
        ("plotting/style.py", "EDITED = True", DRAWING),
        ("report/pages/base.html", "<p>", {"study_report", "index"}),
    ],
)
def test_a_change_of_code_runs_what_uses_it(finished, tmp_path, module, added, expected):
    for part in ("src", "rules", "scripts", "envs", "config"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    with (tmp_path / "src" / "forebear" / module).open("a") as file:
        file.write(f"{added}\n")
    study = write_study(finished, name=f"{NAME}.yaml")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    assert planned_rules(study, finished / "out", env=environment) == expected


def test_a_tolerance_that_accepts_nothing(tmp_path):
    for earlier in ("report.html", "mse.tsv", "figures/old.png", "notes.tsv"):
        (tmp_path / "study" / earlier).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / "study" / earlier).write_text("from an earlier run")
    study = write_study(tmp_path, {"analyses": {"near": {"quantile": None, "tolerance": 0.01}}})
    done = forebear("run", study, "--out", tmp_path, "--simulations", 2000, "--cores", "all")
    assert done.returncode == 2
    assert f"error: {study}, analyses.near: tolerance 0.01 accepts nothing" in done.stderr
    assert "Traceback" not in done.stderr
    assert (tmp_path / "study/simulations/main/statistics.parquet").exists()
    assert not (tmp_path / "study/report.html").exists()

    succeeds("run", write_study(tmp_path), "--out", tmp_path, "--simulations", 2000)
    moved = {path.name for path in (tmp_path / "study/outdated").rglob("*.*")}
    assert moved == {"report.html", "mse.tsv", "old.png"}


def test_a_failed_job_keeps_its_inputs_and_fails_alike_by_hand(finished, tmp_path):
    shutil.copytree(finished / "out", out := tmp_path / "out")
    row = {"analysis": "near", "parameter": "m_R", "table": "sweep", "row": {"no": "such"}}
    changes = {"sweep": {"over": {"analyses.near.quantile": [0.01, 0.005]}}}
    changes["published"] = {"source": "a", "values": [row | {"value": 1}]}
    study = write_study(tmp_path, changes, name=f"{NAME}.yaml")
    done = forebear("run", study, "--out", out, "--", f"{NAME}/comparison.tsv")
    command = re.findall(r"cd .*scripts/tables/compare\.py.*", done.stderr)[-1]
    again = subprocess.run(
        command.rpartition(" 2> ")[0], shell=True, capture_output=True, text=True
    )
    assert (done.returncode, again.returncode) == (2, 2)
    assert "no single estimate has" in again.stderr


def test_a_job_that_dies_in_silence_leaves_no_old_report(tmp_path):
    run, folder = Run({"study": write_study(tmp_path), "out": tmp_path}), tmp_path / "study"
    run.plans["study"].jobs.save(tmp_path)
    (folder / "logs").mkdir()
    for attempt in ("first", "second"):
        (folder / "report.html").write_text(attempt)
        run.failed(since := time.time() + 60)
        assert (folder / "report.html").exists()
        (folder / "logs/killed.log").touch()
        os.utime(folder / "logs/killed.log", (since + 1, since + 1))
        run.failed(since)
        (folder / "logs/killed.log").unlink()
    assert {path.read_text() for path in folder.glob("outdated/*")} == {"first", "second"}


def test_a_dry_run_shows_no_earlier_answer(finished):
    done = succeeds("run", finished / f"{NAME}.yaml", "--out", finished / "out", "--", "-np")
    assert "The report is" not in done.stdout


def test_a_bad_study_stops_before_any_job(tmp_path):
    done = forebear("run", write_study(tmp_path, {"sed": 1}), "--out", tmp_path / "out")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert not (tmp_path / "out").exists()


def test_published_cases_through_plain_snakemake(tmp_path):
    config = ["cases=ylinked-dominant,ylinked-growth", "simulations=100000", f"out={tmp_path}"]
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "2"]
    subprocess.run([*command, "--config", *config], cwd=tmp_path, check=True, capture_output=True)
    folder = tmp_path / "ylinked-dominant"
    assert all("too few" in row["warnings"] for row in read_tsv(folder / "comparison.tsv")[:4])
    analyses = [row["analysis"] for row in read_tsv(folder / "mse.tsv")]
    assert analyses == ["true value", "hellinger", "standardized", "exact"]
    assert (tmp_path / "ylinked-growth/figures/growth.png").stat().st_size > 10_000


@pytest.mark.parametrize("looking", ["-n", "--executor=dryrun", "--summary"])
def test_only_a_real_run_changes_a_result(finished, tmp_path, looking):
    def contents():
        paths = (path for path in folder.rglob("*") if path.is_file())
        return {path: path.read_bytes() for path in paths if ".specs" not in path.parts}

    folder, study = tmp_path / "study", write_study(tmp_path)
    shutil.copytree(finished / "out" / NAME, folder)
    for name in ("estimates.tsv", "posteriors/near.abc.parquet"):
        os.truncate(folder / name, 99)
    for name in ("figures/old.png", ".mse.tsv.0123456789ab.part"):
        (folder / name).touch()
    before = contents()
    done = succeeds("run", study, "--out", tmp_path, "--", looking)
    assert contents() == before
    assert "estimates.tsv was cut short; a real run" in done.stderr


def test_windows_is_told_in_one_line_to_use_wsl(tmp_path):
    code = "import sys; sys.modules['fcntl'] = None; from forebear.cli.main import main; main()"
    command = [sys.executable, "-c", code, "run", write_study(tmp_path), "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, len(done.stderr.splitlines()), "WSL" in done.stderr) == (2, 1, True)


def test_planning_loads_no_heavy_library():
    code = "import sys, forebear.workflow.dag as d; d.Run({}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "matplotlib", "pandas", "pyarrow", "sklearn"}.intersection(loaded)
