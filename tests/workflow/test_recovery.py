"""After any fault, the same command redoes only what is missing, and gives the same result."""

import os
import resource
import shutil
import signal
import subprocess
import textwrap

import pytest
from support.processes import SHARDED, running, shards, wait_until
from support.studies import FOREBEAR, forebear, succeeds, write_study

from forebear.workflow.locks import WORKFLOW, hold

POSTERIOR = "study/posteriors/near.abc.parquet"
TABLE = "study/simulations/main/statistics.parquet"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("faults"), SHARDED)
    succeeds("run", study, "--out", study.parent / "out")
    return study, study.parent / "out"


def assert_same(out, clean):
    for file in ("study/estimates.tsv", POSTERIOR):
        assert (out / file).read_bytes() == (clean[1] / file).read_bytes()
    assert not list(out.rglob("*.part"))


def recorded(out):
    return (out / "snakemake.log").exists() and "(Rule: simulate)" in (
        out / "snakemake.log"
    ).read_text()


def test_a_run_that_is_stopped_again_and_again(clean, tmp_path):
    words, done = ("run", clean[0], "--out", tmp_path, "--cores", 1), {}

    def after_another_shard():
        done.update(shards(tmp_path))  # one may have ended just as the last run was stopped
        wait_until(lambda: len(shards(tmp_path)) > len(done) and recorded(tmp_path))
        assert done.items() < shards(tmp_path).items()
        done.update(shards(tmp_path))

    with running(*words) as process:
        after_another_shard()
        os.killpg(process.pid, signal.SIGSTOP)  # or it might use up the shards meanwhile
        second = forebear(*words)
        assert second.returncode == 2
        assert f"another run is using this folder (process {process.pid} " in second.stderr
        os.killpg(process.pid, signal.SIGKILL)
    with running(*words) as process:
        after_another_shard()
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate()[0]
        assert process.returncode == 130
        assert "Run the same command" in said
        assert "Traceback" not in said
    with running(*words) as process:
        after_another_shard()
        process.kill()  # the launcher alone
        hold(tmp_path, WORKFLOW, patience=30).close()
        assert not (tmp_path / "study/estimates.tsv").exists()
    succeeds(*words)
    assert done.items() <= shards(tmp_path).items()
    assert_same(tmp_path, clean)


@pytest.mark.verify
def test_damaged_files_and_a_full_disk(clean, tmp_path):
    out = tmp_path / "out"
    shutil.copytree(clean[1], out)
    words, before = ("run", clean[0], "--out", out), shards(out)
    cut, spoilt, *_ = sorted(out.glob("*/simulations/*/shards/*"))
    (out / "study/mine.tsv").write_text("no last newline")
    for path in (cut, out / TABLE, out / POSTERIOR, out / "study/estimates.tsv"):
        os.truncate(path, path.stat().st_size // 2 - 1)
    with spoilt.open("r+b") as file:
        file.seek(5000)
        file.write(b"0123456789")
    done = forebear(*words)
    assert f"{cut} was cut short" in done.stderr
    assert done.returncode == 2
    assert f"{spoilt.name} was damaged, and is now removed" in done.stderr

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2 * cut.stat().st_size,) * 2)

    done = forebear(*words, preexec_fn=little_room)
    assert (done.returncode, done.stderr.count("error: ")) == (2, 1)
    assert "the disk or quota is full" in done.stderr
    succeeds(*words)
    assert_same(out, clean)
    assert {name for name, _ in before.items() - shards(out).items()} == {cut.name, spoilt.name}
    assert (out / "study/mine.tsv").exists()
    assert "cut short" not in succeeds(*words).stderr
    assert "Nothing to be done" in (out / "snakemake.log").read_text()


@pytest.mark.verify
@pytest.mark.parametrize("size", ["12k", "100k", "20m"])
def test_a_disk_that_really_fills(clean, tmp_path, size):
    script = """
        mkdir out; mount -t tmpfs -o size=$1 none out; shift
        "$@" 2> first.txt; echo $? > status.txt
        mount -o remount,size=500m out; "$@" && cp -r out kept
    """
    command = [FOREBEAR, "run", clean[0]]
    isolated = ["unshare", "--map-root-user", "--mount", "sh", "-c", textwrap.dedent(script), "sh"]
    subprocess.run([*isolated, size, *command, "--out", "out"], cwd=tmp_path, check=True)
    said = (tmp_path / "first.txt").read_text()
    assert (tmp_path / "status.txt").read_text() == "2\n"
    assert "the disk or quota is full" in said
    assert "Traceback" not in said
    assert_same(tmp_path / "kept", clean)
