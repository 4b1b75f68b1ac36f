"""The jobs of one study, and the spec files that stand for them in the DAG.

A job's spec, with a fingerprint of its code, is saved in a file named by its own hash, and that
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
    imports: list[str]  # the modules that the job loads by name


@dataclass(frozen=True)
class PlannedJob:
    """A job's spec, the file that holds it, and the other files that it names."""

    spec: Spec
    file: Path
    inputs: list[Path]


class Jobs:
    """The planned jobs of one study, by key: the rule, then its wildcards, as in `chain/long/2`."""

    def __init__(self, folder: str, stand_in: bool = False) -> None:
        self._folder, self._stand_in = folder, stand_in
        self._jobs: dict[str, PlannedJob] = {}
        self._texts: dict[Path, str] = {}
        self._expected: list[Path] = []

    def __getitem__(self, key: str) -> PlannedJob:
        return self._jobs[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._jobs)

    def __contains__(self, key: str) -> bool:
        return key in self._jobs

    def of_rule(self, rule: str) -> list[str]:
        """Returns the keys of the jobs that this rule runs."""
        return [key for key, job in self._jobs.items() if job.spec.rule == rule]

    def path(self, *parts: str) -> Path:
        """Returns a path in the study's folder, from the output folder."""
        return Path(self._folder, *parts)

    def file(self, *parts: str) -> File:
        """Returns a file in the study's folder. A job whose spec names it waits for it."""
        return File(self.path(*parts))

    def _keep(self, name: str, text: str) -> Path:
        path = self.path(SPECS, f"{name}-{digest(text)}.json")
        self._texts[path] = text
        return path

    def constant(self, content: object) -> Path:
        """Returns a JSON file of something known already, for any number of specs to name."""
        return self._keep("data", encode(content))

    def add(self, spec: Spec, *wildcards: object, place: str = "") -> None:
        """Plans a job.

        Args:
            spec: All that the job may know.
            *wildcards: The values that tell it from its rule's other jobs.
            place: The part of the study file that an error in this job should name.
        """
        imports = list(spec.modules())
        code = fingerprint(script_of(spec.rule), *map(module_path, imports))
        stand_in = self._stand_in and spec.uses_data
        heading = Heading(type(spec).__name__, code, place, stand_in, imports)
        inputs: dict[Path, None] = {}
        text = encode([heading, spec], lambda file: inputs.setdefault(file.path))
        key = "/".join(map(str, (spec.rule, *wildcards)))
        self._jobs[key] = PlannedJob(spec, self._keep(spec.rule, text), list(inputs))

    def expect(self, paths: Iterable[Path]) -> None:
        """Notes outputs that no spec names, since the run decides how many are needed."""
        self._expected += paths

    @property
    def needed(self) -> set[Path]:
        """Every file that some job needs."""
        inputs = {path for job in self._jobs.values() for path in job.inputs}
        return inputs.union(self._expected)

    @property
    def kernels(self) -> set[str]:
        """Every set of kernels that some job needs."""
        return {kernel for job in self._jobs.values() for kernel in job.spec.kernels()}

    def save(self, out: Path) -> None:
        """Writes each spec's file under the output folder, unless it is there and whole."""
        for name, text in self._texts.items():
            if not (path := out / name).exists() or path.stat().st_size != len(text):
                write_text(path, text)
