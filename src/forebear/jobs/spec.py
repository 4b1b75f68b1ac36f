"""Specs: all that a step may know, as frozen dataclasses that pass to its job as JSON."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar, cast, get_args

from pydantic import TypeAdapter

from forebear.files.atomic import write_json
from forebear.files.plain import plain

Content = TypeVar("Content")


@dataclass(frozen=True)
class File:
    """An earlier job's output. Naming it in a spec makes it an input of the job."""

    path: Path  # from the output folder, in which every job runs


@cache
def adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def decode(kind: type[Content], given: object) -> Content:
    return adapter(cast(Any, kind)).validate_python(given)


class JsonFile(File, Generic[Content]):
    """Name the content's type in a subclass: `class PilotFile(JsonFile[Pilot]): ...`."""

    def read(self) -> Content:
        (kind,) = get_args(vars(type(self))["__orig_bases__"][0])
        return decode(kind, json.loads(self.path.read_text(encoding="utf-8")))

    def write(self, content: Content) -> None:
        write_json(self.path, content)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """One subclass for each step."""

    rule: ClassVar[str]  # the Snakemake rule that runs it
    # `module:function`, from the folder that defines the spec. The function takes the spec and a
    # Job. It is named and not imported, so that planning loads neither numba nor matplotlib.
    step: ClassVar[str]
    uses_data: ClassVar[bool] = True  # if so, outputs from stand-in data are labelled

    def modules(self) -> Iterable[str]:
        """Those that the step imports by name, which its fingerprint must cover too."""
        return ()

    @classmethod
    def step_name(cls) -> tuple[str, str]:
        """The step's module, in full, and its function."""
        module, _, function = cls.step.partition(":")
        return f"{cls.__module__.rpartition('.')[0]}.{module}", function


def encode(value: object, found: Callable[[File], None] = lambda file: None) -> str:
    """`found` is told of each file that the value names."""

    def noted(item: object) -> Any:
        if isinstance(item, File):
            found(item)
        return plain(item)

    return json.dumps(value, indent=1, default=noted)


def digest(value: object) -> str:
    return hashlib.sha256(encode(value).encode()).hexdigest()[:16]
