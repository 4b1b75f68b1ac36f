"""The steps of one study, and the spec files that stand for them in the DAG.

A step's spec, with a fingerprint of its code, is saved in a file named by its own hash, and that
file is an input of the job. So a job runs again exactly when its settings, its code or its inputs
change, and nothing a user typed reaches a shell.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from forebear.files.atomic import write_text
from forebear.fingerprint import fingerprint, module_path
from forebear.jobs.scripts import script_of
from forebear.jobs.spec import File, Spec, digest, encode

SPECS = ".specs"


@dataclass(frozen=True)
class Heading:
    """What a spec file holds beside the spec."""

    kind: str  # the name of the spec's class
    code: str
    place: str  # in the study file, for errors
    stand_in: bool
    imports: list[str]  # the modules that the step loads by name


@dataclass(frozen=True)
class Step:
    spec: Spec
    file: Path
    inputs: list[Path]


class Steps:
    """By key: the rule, then its wildcards, as in `chain/long/2`."""

    def __init__(self, folder: str, stand_in: bool = False) -> None:
        self._folder, self._stand_in = folder, stand_in
        self._steps: dict[str, Step] = {}
        self._texts: dict[Path, str] = {}
        self._expected: list[Path] = []

    def __getitem__(self, key: str) -> Step:
        return self._steps[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._steps)

    def __contains__(self, key: str) -> bool:
        return key in self._steps

    def of_rule(self, rule: str) -> list[str]:
        """The keys of the steps that this rule runs."""
        return [key for key, step in self._steps.items() if step.spec.rule == rule]

    def path(self, *parts: str) -> Path:
        return Path(self._folder, *parts)

    def file(self, *parts: str) -> File:
        return File(self.path(*parts))

    def _keep(self, name: str, text: str) -> Path:
        path = self.path(SPECS, f"{name}-{digest(text)}.json")
        self._texts[path] = text
        return path

    def constant(self, content: object) -> Path:
        """A JSON file of something known already, for any number of specs to name."""
        return self._keep("data", encode(content))

    def add(self, spec: Spec, *wildcards: object, place: str = "") -> None:
        imports = list(spec.modules())
        code = fingerprint(script_of(spec.rule), *map(module_path, imports))
        stand_in = self._stand_in and spec.uses_data
        heading = Heading(type(spec).__name__, code, place, stand_in, imports)
        inputs: dict[Path, None] = {}
        text = encode([heading, spec], lambda file: inputs.setdefault(file.path))
        key = "/".join(map(str, (spec.rule, *wildcards)))
        self._steps[key] = Step(spec, self._keep(spec.rule, text), list(inputs))

    def expect(self, paths: Iterable[Path]) -> None:
        """Outputs that no spec names as an input, since the run decides how many are needed."""
        self._expected += paths

    @property
    def needed(self) -> set[Path]:
        """Every file that some step needs."""
        inputs = {path for step in self._steps.values() for path in step.inputs}
        return inputs.union(self._expected)

    def save(self, out: Path) -> None:
        for name, text in self._texts.items():
            if not (path := out / name).exists() or path.stat().st_size != len(text):
                write_text(path, text)
