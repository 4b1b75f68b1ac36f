"""The decorators of compiled code.

Kernels take plain arrays and allocate nothing, so reference counting is switched off. They are
compiled with their routines as one program (`linking.py`), and cached (`kernel_cache.py`). Both
build on numba's internals, so pyproject.toml bounds its version.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from forebear.random.kernel_cache import KernelCache
from forebear.random.linking import KERNEL_COMPILER, ROUTINE_COMPILER

Function = TypeVar("Function", bound=Callable[..., Any])
_SHARED = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_OF_ROUTINES = _SHARED | {"pipeline_class": ROUTINE_COMPILER, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and caches it on disk."""
    compiled = numba.njit(function, nogil=True, pipeline_class=KERNEL_COMPILER, **_SHARED)
    KernelCache(compiled)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Compiles a function that only kernels call."""
    # Left unstated, forceinline would be inherited from whichever function called it first.
    return cast(Function, numba.njit(function, forceinline=False, **_OF_ROUTINES))


def inline(function: Function) -> Function:
    """Compiles a routine that is short and hot enough to be copied into its callers."""
    return cast(Function, numba.njit(function, forceinline=True, **_OF_ROUTINES))


def _keep_apart(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("noinline")

    return numba.types.void(), emit


# A routine that calls this is never copied into its callers, where its loops would compete with
# theirs for registers.
keep_apart = numba.extending.intrinsic(_keep_apart)
