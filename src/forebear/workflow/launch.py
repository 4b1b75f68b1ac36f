"""Run the Snakefile, showing progress in place of its log."""

import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from forebear.errors import ForebearError
from forebear.files.atomic import prepare_folder
from forebear.jobs.job import WATCHED
from forebear.workflow.command import Command
from forebear.workflow.follow import follow
from forebear.workflow.locks import LAUNCHER, WORKFLOW, hold
from forebear.workflow.recovery import interrupt
from forebear.workflow.run import Run

_WINDING_DOWN_SECONDS = 10  # for the Snakemake of a launcher that was just killed


def _run(command: Command, log: Path | None) -> tuple[int, str | None]:
    with subprocess.Popen(
        command.words,
        stdout=subprocess.PIPE if log else None,
        stderr=subprocess.STDOUT if log else None,
        text=True,
        errors="replace",
        env=command.environment | ({WATCHED: "1"} if log else {}),
    ) as process:
        try:
            fault = (
                follow(process.stdout, log, command.jobs_at_once)
                if log and process.stdout
                else None
            )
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
    command = Command(run, cores, passed_on, profile)
    log = None if passed_on or profile else run.out / "snakemake.log"
    prepare_folder(run.out)
    with hold(run.out, LAUNCHER) or nullcontext():
        with hold(run.out, WORKFLOW, _WINDING_DOWN_SECONDS) or nullcontext():
            command.write_config()
            began = time.time() - 0.05
        status, fault = _run(command, log)
    if status < 0:
        raise ForebearError("Snakemake was killed; run the same command to go on from here")
    if status:
        unknown = f"Snakemake stopped; its reason is {f'in {log}' if log else 'above'}"
        raise ForebearError(f"{run.out}: {fault}" if fault else run.failure(began) or unknown)
