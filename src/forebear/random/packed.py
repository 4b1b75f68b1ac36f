"""Any number of large named tuples of one type, which a kernel reads where they lie.

numba passes a tuple by value, so one of ninety arrays is six hundred arguments to every routine,
and is slow to compile. A tuple of such tuples is compiled anew for each length. `Packed` lays
their numbers and their arrays' addresses out as 64-bit words. A kernel takes `len(packed)` and
`packed[n]`, which is a pointer, and loads a field only when it names it.
"""

import operator
from collections.abc import Iterator, Sequence
from typing import Any, Generic, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

Item = TypeVar("Item")
_WORD = ir.IntType(64)


class _Pointer(types.Type):  # type: ignore[misc]
    """To the words of one named tuple. Fields of the classes `by_reference` are pointers too."""

    def __init__(self, target: Any, by_reference: tuple[type, ...]) -> None:
        self.target, self.by_reference = target, by_reference
        super().__init__(f"{type(self).__name__}({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target, self.by_reference


class _Items(_Pointer):
    """To the number of tuples, which their words follow."""


def _words(value: Any) -> Iterator[int]:
    if isinstance(value, np.ndarray):
        yield from (value.ctypes.data, *value.shape, *value.strides)
    elif isinstance(value, tuple):
        for field in value:
            yield from _words(field)
    elif isinstance(value, float):
        yield int(np.float64(value).view(np.int64))
    elif value is not None:
        yield operator.index(value)


def _size(kind: Any) -> int:
    """Returns how many words `_words` gives for a value of this type."""
    if isinstance(kind, types.Array):
        return 1 + 2 * kind.ndim
    if isinstance(kind, types.BaseTuple):
        return sum(map(_size, kind))
    return 0 if kind == types.none else 1


class Packed(Generic[Item]):
    """Named tuples for a kernel. Their arrays may be written to, but their numbers are copies."""

    def __init__(self, items: Sequence[Item], by_reference: tuple[type, ...] = ()) -> None:
        """`by_reference` names the classes of inner tuples that are too large to load whole."""
        (kind,) = set(map(numba.typeof, items))
        self._items = items  # which keeps the arrays alive
        self._words = np.array([len(items), *_words(tuple(items))], dtype=np.int64)
        self.address = self._words.ctypes.data
        self._numba_type_ = _Items(kind, by_reference)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, position: int) -> Item:
        return self._items[position]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)


@register_model(_Pointer)
@register_model(_Items)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Pointer) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_Items)  # type: ignore[untyped-decorator]
def _unbox(kind: _Items, packed: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(packed, "address")
    pointer = context.builder.bitcast(context.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    context.pyapi.decref(address)
    return NativeValue(pointer)


def _after(builder: Any, pointer: Any, words: int) -> Any:
    return builder.gep(pointer, [_WORD(words)])


def _loaded(context: Any, builder: Any, kind: Any, pointer: Any) -> Any:
    """Emits the code that makes a value of this type from its words."""
    if kind == types.none:
        return context.get_dummy_value()
    if isinstance(kind, types.BaseTuple):
        starts = np.cumsum([0, *map(_size, kind)]).tolist()
        fields = [
            _loaded(context, builder, field, _after(builder, pointer, start))
            for field, start in zip(kind, starts, strict=False)
        ]
        return context.make_tuple(builder, kind, fields)
    first, *rest = (builder.load(_after(builder, pointer, k)) for k in range(_size(kind)))
    if kind == types.float64:
        return builder.bitcast(first, ir.DoubleType())
    if not isinstance(kind, types.Array):
        return context.cast(builder, first, types.int64, kind)
    array = context.make_array(kind)(context, builder)
    context.populate_array(
        array,
        data=builder.inttoptr(first, array.data.type),
        shape=rest[: kind.ndim],
        strides=rest[kind.ndim :],
        itemsize=context.get_abi_sizeof(context.get_data_type(kind.dtype)),
        meminfo=None,
    )
    return array._getvalue()


def _field_type(pointer: _Pointer, name: str) -> Any:
    field = pointer.target[pointer.target.fields.index(name)]
    if getattr(field, "instance_class", None) in pointer.by_reference:
        return _Pointer(field, pointer.by_reference)
    return field


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Pointer

    def generic_resolve(self, pointer: _Pointer, name: str) -> Any:
        return _field_type(pointer, name) if name in pointer.target.fields else None


@lower_getattr_generic(_Pointer)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: _Pointer, pointer: Any, name: str) -> Any:
    earlier = kind.target.types[: kind.target.fields.index(name)]
    field, place = _field_type(kind, name), _after(builder, pointer, sum(map(_size, earlier)))
    return place if isinstance(field, _Pointer) else _loaded(context, builder, field, place)


@type_callable(len)  # type: ignore[untyped-decorator]
def _type_of_length(context: Any) -> Any:
    return lambda items: types.int64 if isinstance(items, _Items) else None


@lower_builtin(len, _Items)  # type: ignore[untyped-decorator]
def _length(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return builder.load(given[0])


@type_callable(operator.getitem)  # type: ignore[untyped-decorator]
def _type_of_item(context: Any) -> Any:
    def typed(items: Any, position: Any) -> Any:
        return _Pointer(items.target, items.by_reference) if isinstance(items, _Items) else None

    return typed


@lower_builtin(operator.getitem, _Items, types.Integer)  # type: ignore[untyped-decorator]
def _item(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    words = builder.mul(given[1], _WORD(_size(signature.args[0].target)))
    return builder.gep(_after(builder, given[0], 1), [words])
