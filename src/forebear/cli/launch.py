"""Run the Snakefile, showing progress in place of its log."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from forebear.errors import ForebearError
from forebear.files.atomic import write_json
from forebear.workflow.home import SNAKEFILE
from forebear.workflow.job import NOTE
from forebear.workflow.run import Run

_STEPS = re.compile(r"^(\d+) of (\d+) steps")


def _follow(command: list[str], log: Path) -> int:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    with (
        log.open("w", encoding="utf-8") as copy,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        ) as process,
    ):
        task = bar.add_task("jobs", total=None)
        for line in process.stdout or ():
            copy.write(line)
            copy.flush()
            if line.startswith(NOTE):
                console.print(line.strip(), markup=False, highlight=False, emoji=False)
            if steps := _STEPS.match(line):
                bar.update(task, completed=int(steps[1]), total=int(steps[2]))
    return process.returncode


def launch(run: Run, cores: str, passed_on: Sequence[str]) -> None:
    """With arguments of its own, Snakemake also speaks for itself."""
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
        status = subprocess.call([*command, *passed_on]) if passed_on else _follow(command, log)
    if status:
        where = "above" if passed_on else f"in {log}"
        raise ForebearError(run.failure(began) or f"Snakemake stopped; its reason is {where}")
