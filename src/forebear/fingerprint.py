"""Hashes of source code, so that a result is made again if, and only if, its code has changed.

A fingerprint covers a file, every forebear module that it imports, directly or not, and the files
that those name with `home.asset`. It is taken from the syntax tree, so comments, docstrings and
layout are no part of it. Parsing takes a second or two, so each text's summary is cached on disk.
"""

import ast
import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from forebear.home import asset, cache_folder

_PACKAGE = Path(__file__).parent


class _Summary(NamedTuple):
    digest: str
    modules: list[str]  # what it imports; a name taken from a package may be a module too
    assets: list[str]


def module_path(module: str) -> Path:
    """Returns the file of one of forebear's modules, given its dotted name."""
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _summarise(source: bytes) -> _Summary:
    tree, modules, assets = ast.parse(source), [], []
    for node in ast.walk(tree):
        match node:
            case ast.Module() | ast.ClassDef() | ast.FunctionDef():
                node.body = [each for each in node.body if not _is_docstring(each)]
            case ast.ImportFrom(module=str(module)) if module.startswith("forebear"):
                modules += [module, *(f"{module}.{each.name}" for each in node.names)]
            case ast.Call(func=ast.Name("asset"), args=[ast.Constant(str(name))]):
                assets.append(name)
    return _Summary(_hash(ast.dump(tree).encode()), modules, assets)


@cache
def _summaries_folder() -> Path:
    """Summaries depend on this file's code, and on the syntax tree of this version of Python."""
    return (
        cache_folder() / "sources" / _hash(Path(__file__).read_bytes() + sys.version.encode())[:12]
    )


def _summary(source: bytes) -> _Summary:
    saved = _summaries_folder() / _hash(source)[:32]
    with suppress(OSError, ValueError):  # it is not there, or only half written
        return _Summary(*json.loads(saved.read_bytes()))
    summary = _summarise(source)
    with suppress(OSError):  # a full disk costs only time
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_text(json.dumps(summary), encoding="utf-8")
    return summary


def _files_of(path: Path) -> Iterator[Path]:
    return path.iterdir() if path.is_dir() else iter([path])


@cache
def _read(path: Path) -> tuple[str, tuple[Path, ...]]:
    """Returns a file's hash, and the files that it depends on."""
    if path.suffix != ".py":
        return _hash(path.read_bytes()), ()
    summary = _summary(path.read_bytes())
    imported = [file for file in map(module_path, summary.modules) if file.is_file()]
    assets = [file for name in summary.assets for file in _files_of(asset(name))]
    return summary.digest, (*imported, *assets)


@cache
def fingerprint(*files: Path) -> str:
    """Returns a short hash of these files and of all that they use from forebear."""
    digests: dict[Path, str] = {}
    pending = list(files)
    while pending:
        path = pending.pop()
        if path not in digests:
            digests[path], used = _read(path)
            pending += used
    return _hash("".join(sorted(digests.values())).encode())[:16]
