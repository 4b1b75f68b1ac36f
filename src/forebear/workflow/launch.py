"""Run the Snakefile, showing progress in place of its log."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from forebear.durations import duration
from forebear.errors import ForebearError
from forebear.files.atomic import write_json
from forebear.workflow.home import SNAKEFILE
from forebear.workflow.job import NOTE
from forebear.workflow.progress import Tracker
from forebear.workflow.run import Run

_QUIET_SECONDS = 30  # between lines of progress, where there is no terminal to redraw


def _follow(command: list[str], log: Path, cores: int) -> int:
    console, tracker = (
        Console(stderr=True, markup=False, highlight=False, emoji=False),
        Tracker(cores),
    )
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
    with (
        log.open("w", encoding="utf-8") as copy,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        ) as process,
    ):
        task, began = bar.add_task("planning", total=None), time.monotonic()
        spoke = began
        for line in process.stdout or ():
            copy.write(line)
            copy.flush()
            if line.startswith(NOTE):
                console.print(line.strip(), soft_wrap=True)
            tracker.read(line, now := time.monotonic())
            if tracker.total:
                left = tracker.seconds_left(now)
                status = f"{tracker.done} of {tracker.total} jobs done, about {duration(left)} left"
                bar.update(
                    task, description=status, completed=now - began, total=now - began + left
                )
                if not console.is_terminal and now - spoke > _QUIET_SECONDS and " steps (" in line:
                    console.print(status)
                    spoke = now
    return process.returncode


def launch(run: Run, cores: str, passed_on: Sequence[str]) -> None:
    """With arguments of its own, Snakemake also speaks for itself."""
    if cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise ForebearError(f"option --cores: give a number from 1 up, or all, not {cores!r}")
    at_once = (os.cpu_count() or 1) if cores == "all" else int(cores)
    began, log = time.time() - 0.05, run.out / "snakemake.log"
    paths = {"study": run.config.study, "data": run.config.data, "out": run.out}
    settings = run.config.model_dump(mode="json") | {
        key: str(path.absolute()) for key, path in paths.items() if path
    }
    # Under the output folder, where a cluster's nodes can read it too.
    with tempfile.TemporaryDirectory(prefix=".launch-", dir=run.out) as folder:
        config = Path(folder, "config.json")
        write_json(config, settings)
        command = [sys.executable, "-P", "-m", "snakemake", "--configfile", str(config)]
        command += ["--snakefile", str(SNAKEFILE), "--directory", str(run.out)]
        command += ["--cores", cores, "--scheduler", "greedy", "--rerun-incomplete"]
        # One thread a job: Snakemake shares out the cores.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        status = (
            subprocess.call([*command, *passed_on]) if passed_on else _follow(command, log, at_once)
        )
    if status:
        where = "above" if passed_on else f"in {log}"
        raise ForebearError(run.failure(began) or f"Snakemake stopped; its reason is {where}")
