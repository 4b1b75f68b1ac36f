"""How kernels are compiled and cached.

Kernels take plain arrays and allocate nothing, so reference counting is switched off. numba's
own cache notices a change only in the kernel's file; ours is keyed on everything it imports.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.core.runtime import rtsys

from forebear.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def _machine() -> str:
    """Unlike nodes that share a home must not share a folder: writing at once, one could take the
    other's machine code for its own."""
    processor = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or get_host_cpu_features()
    system = (llvm.get_process_triple(), features, sys.version, numba.__version__, np.__version__)
    return f"{processor}-{hashlib.sha256(repr(system).encode()).hexdigest()[:12]}"


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("FOREBEAR_CACHE") or platformdirs.user_cache_dir("forebear"))
    root /= _machine()
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:  # a read-only home costs a compilation, not the run
        return Path(tempfile.mkdtemp(prefix="forebear-"))
    return root


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's own readies the whole compiler before it loads anything: a third of a job's start."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _compile(function: Function, **options: bool) -> Function:
    return cast(Function, numba.njit(error_model="numpy", _nrt=False, **options)(function))


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. Cached on disk."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root() / fingerprint(Path(function.__code__.co_filename)))
    try:
        compiled: Any = _compile(function, nogil=True)
        compiled._cache = _QuickCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """A compiled function that only kernels call."""
    # Left unstated, forceinline would be inherited from whichever function called it first.
    return _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=False)


def inline(function: Function) -> Function:
    """A routine short and hot enough to be copied into its callers."""
    return _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


def _keep_apart(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("noinline")

    return numba.types.void(), emit


# A routine that calls this is never copied into its callers, where its loops would compete with
# theirs for registers.
keep_apart = numba.extending.intrinsic(_keep_apart)
