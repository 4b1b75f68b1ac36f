"""Compiled kernels on disk, in place of numba's own cache.

numba's notices a change only in the kernel's own file, takes a comment there for one, and readies
its whole compiler before it loads anything. Here a kernel has one file for each version of its
code and each set of argument types, and one process compiles it while any others wait.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from forebear.files.atomic import replacing
from forebear.home import cache_folder
from forebear.random.kernel_key import code_key, signature_key

Signature = tuple[Any, ...]


def _processor_features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some processors
        return ""


@cache
def kernel_folder() -> Path:
    """Returns the folder for this processor and compiler. Unlike nodes may share a home."""
    config = numba.config
    processor = config.CPU_NAME or llvm.get_host_cpu_name()
    machine = llvm.get_process_triple(), config.CPU_FEATURES or _processor_features()
    compiler = sys.version, numba.__version__, np.__version__, int(config.OPT), config.BOUNDSCHECK
    digest = hashlib.sha256(repr((machine, compiler)).encode()).hexdigest()[:12]
    return cache_folder() / "kernels" / f"{processor}-{digest}"


@contextmanager
def _alone(path: Path) -> Iterator[None]:
    """Waits until no other process is compiling this file. Without locks, both compile it."""
    lock = None
    with suppress(ImportError, OSError):
        import fcntl  # Windows lacks it

        path.parent.mkdir(parents=True, exist_ok=True)
        lock = path.with_suffix(".lock").open("a")
        fcntl.flock(lock, fcntl.LOCK_EX)
    try:
        yield
    finally:
        if lock:
            lock.close()


class KernelCache:
    """Stands in for a dispatcher's cache. numba calls `load_overload` and `save_overload`."""

    cache_path = None

    def __init__(self, compiled: Any) -> None:
        self._compiled, self._compile = compiled, compiled.compile
        compiled._cache, compiled.compile = self, self._compile_once

    @cached_property
    def _stem(self) -> str:
        function = self._compiled.py_func
        return f"{function.__module__}.{function.__name__}-{code_key(self._compiled)}"

    def _path(self, signature: Signature) -> Path:
        return kernel_folder() / f"{self._stem}-{signature_key(signature)}.nbc"

    def _compile_once(self, signature: Signature) -> Any:
        if (path := self._path(signature)).exists():
            return self._compile(signature)
        with _alone(path):
            return self._compile(signature)

    def load_overload(self, signature: Signature, context: Any) -> Any:
        """Returns the compiled kernel, or None if it is not stored whole."""
        try:
            stored = pickle.loads(self._path(signature).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *stored)

    def save_overload(self, signature: Signature, result: Any) -> None:
        """Stores a kernel that was just compiled. A full disk costs only another compilation."""
        with suppress(OSError), replacing(self._path(signature)) as scratch:
            scratch.write_bytes(serialize.dumps(result._reduce()))
