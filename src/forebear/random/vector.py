"""Operations written so that the processor can apply them to several numbers at once.

A call to the C library's logarithm cannot be vectorised. These agree with it to a few units in
the last place.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from forebear.arrays import Alleles, Floats
from forebear.random.jit import inline
from forebear.random.streams import Stream, next_word, open_unit, u64

_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inline
def log(x: float) -> float:
    """For a positive, finite, normal x. Split off the exponent, then sum the series of 2·atanh."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    z = s * s
    z2 = z * z
    even = 1 + z2 * (1 / 5 + z2 * (1 / 9 + z2 * (1 / 13 + z2 * (1 / 17))))
    odd = 1 / 3 + z2 * (1 / 7 + z2 * (1 / 11 + z2 * (1 / 15 + z2 * (1 / 19))))
    return float(exponent * math.log(2) + 2 * s * (even + z * odd))


@inline
def log1p(x: float) -> float:
    rounded = 1 + x
    return log(rounded) + (x - (rounded - 1)) / rounded


@inline
def fill_exponentials(rng: Stream, out: Floats) -> None:
    for i in range(out.size):  # raw bits for now: converting them is faster several at a time
        out[i] = u64(next_word(rng)).view(np.float64)
    for i in range(out.size):
        out[i] = -log(open_unit(np.float64(out[i]).view(np.uint64)))


_LANES = 8


def _move_lanes(_: Any, array: Any, source: Any, target: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        lanes = ir.VectorType(ir.IntType(32), _LANES)
        old, new = (
            builder.bitcast(builder.gep(data, [at]), lanes.as_pointer()) for at in arguments[1:]
        )
        builder.store(builder.load(old, align=4, typ=lanes), new, align=4)

    return types.void(array, types.uint64, types.uint64), emit


_move_eight = intrinsic(_move_lanes)


@inline
def copy_run(array: Alleles, source: Any, target: Any, length: Any) -> None:
    """Within one array. A plain loop this short spends its time checking for overlap."""
    done, lanes = u64(0), u64(_LANES)
    while done + lanes <= length:
        _move_eight(array, source + done, target + done)
        done += lanes
    while done < length:
        array[target + done] = array[source + done]
        done += u64(1)


@inline
def total(values: Floats) -> float:
    """Four running sums, so that no addition waits for the one before."""
    a = b = c = d = 0.0
    for i in range(values.size // 4):
        four = values[4 * i :]
        a, b, c, d = a + four[0], b + four[1], c + four[2], d + four[3]
    for value in values[values.size // 4 * 4 :]:
        a += value
    return a + b + c + d


def _turn_square(
    _: Any, rows: Any, first: Any, width: Any, columns: Any, to: Any, length: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word, lanes = ir.IntType(32), ir.VectorType(ir.IntType(32), _LANES)

        def places(kind: Any, array: Any, start: Any, stride: Any) -> list[Any]:
            data = context.make_array(kind)(context, builder, array).data
            offsets = (
                builder.add(start, builder.mul(stride, stride.type(i))) for i in range(_LANES)
            )
            return [builder.bitcast(builder.gep(data, [at]), lanes.as_pointer()) for at in offsets]

        def mask(order: list[int]) -> Any:
            return ir.Constant(ir.VectorType(word, _LANES), order)

        held = [builder.load(at, align=4, typ=lanes) for at in places(rows, *arguments[:3])]
        halves = mask([0, 8, 1, 9, 2, 10, 3, 11]), mask([4, 12, 5, 13, 6, 14, 7, 15])
        for _ in range(3):  # three perfect shuffles transpose eight rows of eight
            held = [
                builder.shuffle_vector(held[i], held[i + 4], half)
                for i in range(4)
                for half in halves
            ]
        for row, at in zip(held, places(columns, *arguments[3:]), strict=True):
            builder.store(row, at, align=4)

    return types.void(rows, types.int64, types.int64, columns, types.int64, types.int64), emit


_transpose_eight = intrinsic(_turn_square)


@inline
def transpose(rows: Alleles, out: Alleles) -> None:
    """`rows` is flat, and `out` is a contiguous (column, row)."""
    width, length = out.shape
    wide, long = width - width % _LANES, length - length % _LANES
    for column in range(0, wide, _LANES):
        for row in range(0, long, _LANES):
            _transpose_eight(rows, row * width + column, width, out, column * length + row, length)
    for row in range(long if wide == width else 0, length):
        for column in range(wide if row < long else 0, width):
            out[column, row] = rows[u64(row * width + column)]
