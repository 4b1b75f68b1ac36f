"""Hashes of source code, so that stale results and stale compiled kernels are never reused.

A fingerprint covers a file and every forebear module that it imports, directly or not.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from (forebear[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def module_path(module: str) -> Path:
    """Returns the file of one of forebear's modules, given its dotted name."""
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _read(path: Path) -> tuple[str, tuple[Path, ...]]:
    """Returns a file's hash, and the files of the forebear modules that it imports."""
    source = path.read_text(encoding="utf-8")
    modules = []
    for module, names in _IMPORT.findall(source):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    imported = tuple(file for file in map(module_path, modules) if file.is_file())
    return hashlib.sha256(source.encode()).hexdigest(), imported


@cache
def fingerprint(*files: Path) -> str:
    """Returns a short hash of these files and of all that they import from forebear."""
    digests: dict[Path, str] = {}
    pending = list(files)
    while pending:
        path = pending.pop()
        if path not in digests:
            digests[path], imported = _read(path)
            pending += imported
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()[:16]
