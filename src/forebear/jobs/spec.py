"""Specs: all that a job may know, as frozen dataclasses that pass to its job as JSON."""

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
    """Returns pydantic's validator for a type, which is slow to build and so is kept."""
    return TypeAdapter(kind)


def decode(kind: type[Content], given: object) -> Content:
    """Turns what JSON holds back into a value of that type."""
    return adapter(cast(Any, kind)).validate_python(given)


class JsonFile(File, Generic[Content]):
    """A file of typed JSON. A subclass names the type: `class PilotFile(JsonFile[Pilot])`."""

    def read(self) -> Content:
        (kind,) = get_args(vars(type(self))["__orig_bases__"][0])
        return decode(kind, json.loads(self.path.read_text(encoding="utf-8")))

    def write(self, content: Content) -> None:
        write_json(self.path, content)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """All that a job may know. Each kind of job has a subclass."""

    # The Snakemake rule that runs it, which is also the name of that rule's script. The script is
    # not imported while planning, so that planning loads neither numba nor matplotlib.
    rule: ClassVar[str]
    uses_data: ClassVar[bool] = True  # if so, outputs from stand-in data are labelled

    def modules(self) -> Iterable[str]:
        """Returns the modules that the job imports by name, for its fingerprint to cover too."""
        return ()

    def kernels(self) -> Iterable[str]:
        """Returns the sets of kernels that are to be compiled first, as `kernels.py` names them."""
        return ()


def encode(value: object, found: Callable[[File], None] = lambda file: None) -> str:
    """Returns a value as JSON, and calls `found` with each file that it names."""

    def noted(item: object) -> Any:
        if isinstance(item, File):
            found(item)
        return plain(item)

    return json.dumps(value, indent=1, default=noted)


def digest(value: object) -> str:
    """Returns a short hash of a value's JSON."""
    return hashlib.sha256(encode(value).encode()).hexdigest()[:16]
