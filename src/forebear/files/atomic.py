"""Files appear whole or not at all."""

import json
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from forebear.errors import ForebearError
from forebear.files.plain import plain


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path, which becomes `path` if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.urandom(6).hex()}.part")  # unique across nodes
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def is_scratch(path: Path) -> bool:
    """True if the path is named like a scratch file of `replacing`."""
    return bool(re.fullmatch(r"\..+\.[0-9a-f]{12}\.part", path.name))


def prepare_folder(folder: Path | None) -> None:
    """Makes the folder and checks that it is writable, so that a bad --out wastes no work."""
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as fault:
        raise ForebearError(
            f"{folder}: cannot write there ({fault.strerror}); choose another with --out"
        ) from None


def write_text(path: Path, text: str) -> None:
    """Writes UTF-8 text, whole or not at all, with its line ends as they are."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_json(path: Path, content: Any) -> None:
    """Writes JSON, whole or not at all. The content may hold paths, settings and dataclasses."""
    write_text(path, json.dumps(content, indent=1, default=plain) + "\n")
