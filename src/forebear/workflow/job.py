"""The frame of every script: `script.py SPEC --outputs FILE... [--draws START STOP]`.

The spec is a JSON file with the job's slice of the study and the paths of its inputs.
"""

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forebear.errors import EXIT_STATUS, PREFIX, ForebearError


@dataclass(frozen=True)
class Job:
    spec: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]
    draws: list[int]

    def about(self, kind: str, *keys: str) -> dict[str, Any]:
        """What a stored table says about its own origin."""
        return {"kind": kind} | {key: self.spec[key] for key in ("code", *keys)}


def run(work: Callable[[Job], None]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("spec", type=Path)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="+")
    parser.add_argument("--draws", type=int, nargs=2, default=[])
    given = parser.parse_args()
    spec = json.loads(given.spec.read_text(encoding="utf-8"))
    try:
        work(Job(spec, given.inputs, given.outputs, given.draws))
    except (ForebearError, OSError) as fault:
        place = f"{spec['place']}: " if "place" in spec else ""
        print(f"{PREFIX}{place}{fault}", file=sys.stderr)
        sys.exit(EXIT_STATUS)
    except KeyboardInterrupt:
        sys.exit(130)
