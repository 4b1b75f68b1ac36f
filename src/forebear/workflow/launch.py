"""Run the Snakefile, showing progress in place of its log."""

import os
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from forebear.errors import ForebearError
from forebear.files.atomic import prepare_folder, write_json
from forebear.workflow.follow import follow
from forebear.workflow.home import SNAKEFILE, profile_folder
from forebear.workflow.locks import LAUNCHER, WORKFLOW, hold
from forebear.workflow.recovery import LAUNCHED_BY, interrupt
from forebear.workflow.run import Run

_WINDING_DOWN_SECONDS = 10  # for the Snakemake of a launcher that was just killed


def _check_for_a_cluster(run: Run) -> None:
    """Executors paste these into a shell command of their own, with too little quoting."""
    for text in (str(run.out), *run.plans):
        if found := re.search(r"""[$`"'\\!,=]""", text):
            raise ForebearError(
                f"{text}: a cluster's jobs cannot take {found[0]} in the name of a study or of "
                "the output folder; rename it"
            )
    if shlex.quote(sys.executable) != sys.executable:
        raise ForebearError(
            f"{sys.executable}: Snakemake cannot start a cluster's jobs with a space or the like "
            "in Python's path; install forebear under a plainer one"
        )


def _command(run: Run, cores: str, profile: Path | None) -> list[str]:
    paths = {"study": run.config.study, "data": run.config.data, "out": run.out}
    settings = run.config.model_dump(mode="json") | {
        key: str(path.absolute()) for key, path in paths.items() if path
    }
    config = run.out / ".config.json"  # where a cluster's nodes can read it too
    write_json(config, settings)
    command = [sys.executable, "-P", "-m", "snakemake", "--configfile", str(config)]
    command += ["--snakefile", str(SNAKEFILE), "--directory", str(run.out)]
    command += ["--profile", str(profile)] if profile else []
    command += [] if profile and cores == "all" else ["--cores", cores]
    return [*command, "--scheduler", "greedy", "--rerun-incomplete"]


def _run(command: list[str], log: Path | None, cores: int) -> tuple[int, str | None]:
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE if log else None,
        stderr=subprocess.STDOUT if log else None,
        text=True,
        errors="replace",
        # Snakemake itself imports NumPy, whose idle threads would spin.
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, LAUNCHED_BY: str(os.getpid())},
    ) as process:
        try:
            fault = follow(process.stdout, log, cores) if log and process.stdout else None
            return process.wait(), fault
        except KeyboardInterrupt:
            print("Stopping. Run the same command to go on from here.", file=sys.stderr)
            try:  # a terminal has told it too, and a second signal would cut its clean-up short
                process.communicate(timeout=_WINDING_DOWN_SECONDS)
            except subprocess.TimeoutExpired:
                interrupt(process.pid)
                process.communicate()
            raise


def launch(run: Run, cores: str, passed_on: Sequence[str], profile: str | None = None) -> None:
    """With a profile or arguments of its own, Snakemake speaks for itself."""
    if cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise ForebearError(f"option --cores: give a number from 1 up, or all, not {cores!r}")
    at_once = (os.cpu_count() or 1) if cores == "all" else int(cores)
    profile_path = profile_folder(profile) if profile else None
    log = None if passed_on or profile else run.out / "snakemake.log"
    if (profile or "local") != "local" or any(
        re.match("-e$|--executor", each) for each in passed_on
    ):
        _check_for_a_cluster(run)
    prepare_folder(run.out)
    with hold(run.out, LAUNCHER) or nullcontext():
        with hold(run.out, WORKFLOW, _WINDING_DOWN_SECONDS) or nullcontext():
            command, began = _command(run, cores, profile_path), time.time() - 0.05
        status, fault = _run([*command, *passed_on], log, at_once)
    if status < 0:
        raise ForebearError("Snakemake was killed; run the same command to go on from here")
    if status:
        unknown = f"Snakemake stopped; its reason is {f'in {log}' if log else 'above'}"
        raise ForebearError(f"{run.out}: {fault}" if fault else run.failure(began) or unknown)
