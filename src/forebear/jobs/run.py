"""Run one job: `SCRIPT SPEC --outputs FILE... [--inputs FILE...] [--draws START STOP]`."""

import argparse
import json
import os
import sys
import threading
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from forebear.errors import EXIT_STATUS, PREFIX, Damaged, ForebearError, describe_fault
from forebear.jobs.job import PROGRESS, WATCHED, Job
from forebear.jobs.planned import Heading
from forebear.jobs.scripts import load_main, spec_classes
from forebear.jobs.spec import Spec, adapter, decode
from forebear.meter import METER


def _open(script: Path, spec_file: Path) -> tuple[Heading, Any, object]:
    """Returns a spec file's heading, the class of its spec, and the spec as JSON holds it."""
    head, body = json.loads(spec_file.read_text(encoding="utf-8"))
    heading = Heading(**head)
    return heading, spec_classes(load_main(script))[heading.kind], body


def read_spec(script: Path, spec_file: Path) -> tuple[Heading, Spec]:
    """Reads a spec file as the class that the script takes."""
    heading, kind, body = _open(script, spec_file)
    return heading, decode(kind, body)


def prepare(script: Path, spec_file: Path) -> None:
    """Imports what a job will need, without running any of a user's own code."""
    heading, kind, _ = _open(script, spec_file)
    adapter(kind).rebuild()
    for module in heading.imports:
        import_module(module)


def _report_progress(output: Path) -> None:
    while True:
        time.sleep(2)
        if reading := METER.read():
            # Unbuffered, since a thread that holds the buffer's lock at exit aborts the process.
            os.write(1, f"{PROGRESS}{reading.seconds_left:.1f} {output}\n".encode(errors="replace"))


def main() -> None:
    """Runs the job on the command line, and turns a fault that users can mend into one line."""
    parser = argparse.ArgumentParser()
    parser.add_argument("script", type=Path)
    parser.add_argument("spec", type=Path)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="*", default=[])
    parser.add_argument("--draws", type=int, nargs=2, default=[])
    given = parser.parse_args()
    script = given.script.absolute()
    heading, spec = read_spec(script, given.spec)
    # Specs name files from the output folder, which in another workflow is not the working one.
    out = given.spec.parents[2]
    outputs, inputs = (
        [path.relative_to(out) for path in paths] for paths in (given.outputs, given.inputs)
    )
    os.chdir(out)
    if WATCHED in os.environ and outputs:
        threading.Thread(target=_report_progress, args=given.outputs[:1], daemon=True).start()
    try:
        load_main(script)(spec, Job(outputs, inputs, given.draws, heading.code, heading.stand_in))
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
