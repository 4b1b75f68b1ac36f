"""One analysis's posterior, with what is needed to describe it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forebear.arrays import Floats
from forebear.posterior.sample import Sample
from forebear.study.setup import Setup


@dataclass(frozen=True)
class Result:
    name: str
    method: str
    scenario: str
    setup: Setup
    sample: Sample

    def draws(self, parameter: str) -> tuple[Floats, Floats]:
        return self.sample.columns[parameter], self.sample.weights


def read_results(entries: Sequence[Mapping[str, Any]]) -> list[Result]:
    """From the entries that the plan of a run lists."""
    return [
        Result(
            entry["name"],
            entry["method"],
            entry["scenario"],
            Setup.model_validate(entry["setup"]),
            Sample.read(Path(entry["sample"])),
        )
        for entry in entries
    ]
