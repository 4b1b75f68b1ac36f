"""Run one job: `SPEC --outputs FILE... [--inputs FILE...] [--draws START STOP]`."""

import argparse
import json
import os
import sys
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

from forebear.errors import EXIT_STATUS, PREFIX, Damaged, ForebearError, describe_fault
from forebear.jobs.job import PROGRESS, WATCHED, Job
from forebear.jobs.spec import Spec, adapter, decode
from forebear.jobs.steps import Heading
from forebear.meter import METER


def _open(path: Path) -> tuple[Heading, Callable[[Any, Job], None], object]:
    head, body = json.loads(path.read_text(encoding="utf-8"))
    heading = Heading(**head)
    return heading, getattr(import_module(heading.module), heading.function), body


def read_spec(path: Path) -> tuple[Heading, Callable[[Any, Job], None], Spec]:
    """Also the step that takes it."""
    heading, step, body = _open(path)
    return heading, step, decode(get_type_hints(step)["spec"], body)


def prepare(path: Path) -> None:
    """Load what a spec's job will need. None of a user's own code runs."""
    heading, step, _ = _open(path)
    adapter(get_type_hints(step)["spec"]).rebuild()
    for module in heading.imports:
        import_module(module)


def _report_progress(output: Path) -> None:
    while True:
        time.sleep(2)
        if reading := METER.read():
            # Unbuffered, since a thread that holds the buffer's lock at exit aborts the process.
            os.write(1, f"{PROGRESS}{reading.seconds_left:.1f} {output}\n".encode(errors="replace"))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("spec", type=Path)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="*", default=[])
    parser.add_argument("--draws", type=int, nargs=2, default=[])
    given = parser.parse_args()
    heading, step, spec = read_spec(given.spec)
    # Specs name files from the output folder, which in another workflow is not the working one.
    out = given.spec.parents[2]
    outputs, inputs = (
        [path.relative_to(out) for path in paths] for paths in (given.outputs, given.inputs)
    )
    os.chdir(out)
    if WATCHED in os.environ and outputs:
        threading.Thread(target=_report_progress, args=given.outputs[:1], daemon=True).start()
    try:
        step(spec, Job(outputs, inputs, given.draws, heading.code, heading.stand_in))
        return
    except Damaged as fault:
        fault.path.unlink(missing_ok=True)
        message = f"{fault.path} was damaged, and is now removed; run the same command to remake it"
    except MemoryError:
        message = "a job ran out of memory; use fewer cores, or lower shard_size or keep"
    except (ForebearError, OSError) as fault:
        message = describe_fault(fault)
    place = f"{heading.place}: " if heading.place else ""
    print(f"{PREFIX}{place}{message}", file=sys.stderr)
    sys.exit(EXIT_STATUS)
