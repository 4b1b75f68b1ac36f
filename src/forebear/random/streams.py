"""Random streams addressed by seed, purpose and draw number.

Philox4x64-10 (Salmon et al. 2011) turns a key and a counter into 256 random bits, so any draw
can be reached directly. A simulation that needs many numbers uses those bits as the state of
xoshiro256++ (Blackman and Vigna 2021), which is several times faster per word.

    rng = new_stream()        # inside a kernel: four words on its stack
    seek(rng, key, draw, 0)
    uniform(rng)
"""

import hashlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel

Stream = Any  # a pointer to four words of state
Word = Any
Key = tuple[int, int]

u64: Any = np.uint64
_UNIT = 2.0**-53
GOLDEN = 0x9E3779B97F4A7C15  # 2**64 over the golden ratio, whose multiples are spread evenly


def stream_key(seed: int, purpose: str) -> Key:
    """Returns the key of a family of streams. Different purposes get unrelated ones from a seed."""
    digest = hashlib.blake2b(purpose.encode(), digest_size=8).digest()
    return seed, int.from_bytes(digest, "little", signed=True)


def numpy_generator(seed: int, purpose: str) -> np.random.Generator:
    """Returns a NumPy generator, for methods that run in one job and need no addressed draws."""
    return np.random.default_rng([part % 2**64 for part in stream_key(seed, purpose)])


def _new_stream(_: Any) -> Any:
    """Makes room for a stream on the caller's stack, for `seek` to start."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, ir.IntType(64), size=4)

    return types.CPointer(types.uint64)(), emit


def _high_product(_: Any, left: Any, right: Any) -> Any:
    """Gives the upper 64 bits of the product of two words."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(word, wide) for word in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), emit


new_stream = intrinsic(_new_stream)
high_product = intrinsic(_high_product)


@inline
def philox(key: Key, c0: Word, c1: Word, c2: Word, c3: Word) -> tuple[Word, Word, Word, Word]:
    """Returns the four random words that a key gives to a counter of four words."""
    k0, k1 = u64(key[0]), u64(key[1])
    a, b, c, d = u64(c0), u64(c1), u64(c2), u64(c3)
    m0, m1 = u64(0xD2E7470EE14C6C93), u64(0xCA5A826395121157)
    for _ in range(10):
        a, b, c, d = high_product(m1, c) ^ b ^ k0, m1 * c, high_product(m0, a) ^ d ^ k1, m0 * a
        k0 += u64(GOLDEN)
        k1 += u64(0xBB67AE8584CAA73B)
    return a, b, c, d


@inline
def seek(rng: Stream, key: Key, draw: int, part: int) -> None:
    """Starts `rng` at the stream of one `part`, such as a locus, of one draw."""
    rng[0], rng[1], rng[2], rng[3] = philox(key, draw, part, 0, 0)


@inline
def _rotate(word: Word, bits: int) -> Word:
    return (word << u64(bits)) | (word >> u64(64 - bits))


@inline
def next_word(rng: Stream) -> Word:
    """Draws 64 random bits, by one step of xoshiro256++."""
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    c ^= a
    mixed = d ^ b
    rng[0], rng[1], rng[2], rng[3] = a ^ mixed, b ^ c, c ^ (b << u64(17)), _rotate(mixed, 45)
    return _rotate(a + d, 23) + a


@inline
def open_unit(word: Word) -> float:
    """Returns the word's top bits as a number strictly between 0 and 1."""
    return float(np.int64((word >> u64(11)) | u64(1))) * _UNIT


@inline
def uniform(rng: Stream) -> float:
    """Draws a number strictly between 0 and 1."""
    return open_unit(next_word(rng))


@inline
def below(rng: Stream, bound: int) -> Any:
    """Draws a whole number in [0, bound). Each is equally likely to within bound / 2**64."""
    return np.int64(high_product(next_word(rng), u64(bound)))


@kernel
def _fill_uniforms(key: Key, draws: Ints, attempt: int, out: Floats) -> None:
    for i in range(draws.size):
        a, b, c, _ = philox(key, draws[i], attempt, 0, 0)
        out[0, i], out[1, i], out[2, i] = open_unit(a), open_unit(b), open_unit(c)


def uniforms(key: Key, draws: Ints, attempt: int = 0) -> Floats:
    """Returns three independent uniforms for each draw number, with shape (3, draws).

    Another `attempt` gives the same draws new ones.
    """
    out = np.empty((3, draws.size))
    _fill_uniforms(key, np.array(draws, dtype=np.int64), attempt, out)
    return out
