"""How kernels are compiled and cached.

Kernels take plain arrays and allocate nothing, so reference counting is switched off. numba's
own cache notices a change only in the kernel's file; ours is keyed on everything it imports.

Caching is numba's public `cache=True`. A shortcut in loading, and some options, are private to
numba, and each is dropped if a new numba no longer has it.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs

from forebear.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _processor_features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some processors
        return ""


def _machine() -> str:
    """Returns a folder's name for this processor and these versions of the compiler.

    Unlike nodes that share a home must not share a folder: writing at once, one could take the
    other's machine code for its own.
    """
    processor = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or _processor_features()
    system = (llvm.get_process_triple(), features, sys.version, numba.__version__, np.__version__)
    checks = numba.config.BOUNDSCHECK  # of which numba's own cache takes no notice
    return f"{processor}-{hashlib.sha256(repr((system, checks)).encode()).hexdigest()[:12]}"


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


def _load_quickly(compiled: Any) -> None:
    """Makes a kernel load from the cache without readying numba's whole compiler first.

    That would take a third of a job's start.
    """
    with suppress(AttributeError):
        stored = compiled._cache
        usual = stored.load_overload

        def load(*terms: Any, **named: Any) -> Any:
            try:
                from numba.core.runtime import rtsys

                signature, context = terms
                rtsys.initialize(context)
                return stored._load_overload(signature, context)
            except Exception:  # whatever changed, numba's own way still works
                return usual(*terms, **named)

        stored.load_overload = load


@cache
def _is_offered(option: str) -> bool:
    """True if this version of numba has a private option."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, option)


def _compile(function: Function, public: dict[str, bool], **private: bool) -> Function:
    offered = {k: v for k, v in (private | {"_nrt": False}).items() if _is_offered(k)}
    return cast(Function, numba.njit(error_model="numpy", **public, **offered)(function))


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and caches it on disk."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root() / fingerprint(Path(function.__code__.co_filename)))
    try:
        compiled = _compile(function, {"nogil": True, "cache": True})
        _load_quickly(compiled)
        return compiled
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """Compiles a function that only kernels call."""
    # Left unstated, forceinline would be inherited from whichever function called it first.
    return _compile(function, {"forceinline": False}, **_NO_WRAPPERS)


def inline(function: Function) -> Function:
    """Compiles a routine that is short and hot enough to be copied into its callers."""
    return _compile(function, {"forceinline": True}, **_NO_WRAPPERS)


def _keep_apart(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("noinline")

    return numba.types.void(), emit


# A routine that calls this is never copied into its callers, where its loops would compete with
# theirs for registers.
keep_apart = numba.extending.intrinsic(_keep_apart)
