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
