"""What a kernel's machine code depends on, so that nothing else has it compiled again.

That is the bytecode of the kernel and of every routine that it calls, the constants that those
name, and the types of its arguments. Intrinsics are written in Python that may use anything in
their module, so the whole module counts.
"""

import hashlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from forebear.fingerprint import fingerprint, module_path


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _is_ours(name: str | None) -> bool:
    return (name or "").startswith("forebear.")


def _named_by(function: FunctionType) -> Iterator[Any]:
    """Yields the globals that a function names, with those that it takes from our modules."""
    names = [name for code in _code_objects(function.__code__) for name in code.co_names]
    for value in (function.__globals__[name] for name in names if name in function.__globals__):
        if isinstance(value, ModuleType) and _is_ours(value.__name__):
            yield from (getattr(value, name) for name in names if hasattr(value, name))
        else:
            yield value
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    yield function.__defaults__


def _described(value: Any, seen: dict[int, int]) -> Iterator[Any]:
    """Yields plain values that differ whenever compiling with this value could give other code."""
    if numba.extending.is_jitted(value):
        is_new = id(value) not in seen
        yield seen.setdefault(id(value), len(seen))
        if is_new:
            function = value.py_func
            yield sorted(value.targetoptions.items())
            for code in _code_objects(function.__code__):
                constants = (x for x in code.co_consts if not isinstance(x, CodeType))
                yield code.co_code, code.co_names, code.co_varnames[: code.co_argcount]
                yield [x for x in constants if x is not function.__doc__]
            for each in _named_by(function):
                yield from _described(each, seen)
    elif isinstance(value, type) and hasattr(value, "_fields"):
        yield value.__module__, value.__name__, value._fields
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, tuple):
        yield len(value)
        for each in value:
            yield from _described(each, seen)
    elif callable(value) and _is_ours(module := inspect.unwrap(value).__module__):
        yield value.__name__, fingerprint(module_path(module))
    else:
        yield getattr(value, "__name__", value)


def _layout(kind: Any) -> Any:
    """Describes one of numba's types. Its own name for a named tuple leaves the fields out."""
    if hasattr(kind, "target"):  # of `packed.py`
        return (
            str(kind),
            kind.by_reference,
            _layout(kind.target),
            fingerprint(module_path(kind.__module__)),
        )
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    named = getattr(kind, "instance_class", tuple)
    return named.__module__, named.__name__, getattr(kind, "fields", ()), [*map(_layout, kind)]


def _digest(described: object) -> str:
    return hashlib.sha256(repr(described).encode()).hexdigest()[:16]


def code_key(compiled: Any) -> str:
    """Returns a hash of a kernel's code and constants, and of the way in which we compile."""
    return _digest([fingerprint(Path(__file__).with_name("jit.py")), *_described(compiled, {})])


def signature_key(signature: tuple[Any, ...]) -> str:
    """Returns a hash of the types of a kernel's arguments."""
    return _digest([*map(_layout, signature)])
