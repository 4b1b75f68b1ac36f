"""Random variates sixteen at a time, in single precision.

One word of a stream seeds SplitMix64 (Steele, Lea and Flood 2014), whose outputs can be made eight
at once, and each half of those is a lane. So a uniform variate has 31 bits, an exponential never
passes 23, and every probability is right to within 1e-5. Tests hold them to that.
"""

import math
from typing import Any

import numpy as np

from forebear.arrays import Alleles, Singles
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import (
    WIDTH,
    Lanes,
    as_bits,
    convert,
    full,
    load,
    lowest_bit,
    positions,
    store,
    total,
    view,
    where,
)
from forebear.random.poisson import SMALL_MEAN, invert, poisson
from forebear.random.streams import Stream, new_stream, next_word, u64

_MOST_TERMS = 40
_RECIPROCALS = (1 / np.maximum(np.arange(_MOST_TERMS + 3), 1)).astype(np.float32)
_WORDS = WIDTH // 2
_GOLDEN = 0x9E3779B97F4A7C15
_ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
_MANTISSA = 23


@inline
def seed_lanes(rng: Stream, shared: Stream) -> None:
    """The functions here take a stream that was seeded so. Its one word can stay in a register."""
    rng[0] = next_word(shared)


@inline
def random_bits(rng: Stream) -> Lanes:
    mixed = positions(np.uint64, _WORDS) * u64(_GOLDEN) + rng[0]
    rng[0] += u64(_WORDS) * u64(_GOLDEN)
    mixed = (mixed ^ (mixed >> 30)) * u64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> 27)) * u64(0x94D049BB133111EB)
    return view(mixed ^ (mixed >> 31), np.uint32)


@inline
def as_uniforms(bits: Lanes) -> Lanes:
    """Above 0, and up to 1. The lowest bit is not used."""
    return (convert(view(bits >> 1, np.int32), np.float32) + 0.5) * 2.0**-31


@inline
def below(rng: Stream, bounds: Lanes) -> Lanes:
    """Whole numbers under their bounds, each equally likely to within bound / 2**32."""
    bits, limits = view(random_bits(rng), np.uint64), view(bounds, np.uint64)
    lower = ((bits & 0xFFFFFFFF) * (limits & 0xFFFFFFFF)) >> 32
    return view(lower | ((bits >> 32) * (limits >> 32)) & u64(0xFFFFFFFF00000000), np.int32)


@inline
def log(x: Lanes) -> Lanes:
    """For positive, finite, normal x. Split off the exponent, then sum the series of 2·atanh."""
    bits = view(x, np.int32)
    exponent = (bits - _ROOT_HALF_BITS) >> _MANTISSA
    mantissa = view(bits - (exponent << _MANTISSA), np.float32)
    s = (mantissa - 1) / (mantissa + 1)
    z = s * s
    series = 2 + z * (2 / 3 + z * (2 / 5 + z * (2 / 7)))
    return convert(exponent, np.float32) * math.log(2) + s * series


@inline
def log1p(x: Lanes) -> Lanes:
    rounded = 1 + x
    return log(rounded) + (x - (rounded - 1)) / rounded


@inline
def exponentials(rng: Stream) -> Lanes:
    return 0 - log(as_uniforms(random_bits(rng)))


@inline
def _none_and_some(means: Lanes, halvings: int) -> tuple[Lanes, Lanes]:
    """exp(−mean) and the rest, for means up to 2**halvings / 2, each to its own precision."""
    x = means * (1 / (1 << halvings))
    square = x * x
    some = x * (1 - x * (1 / 2)) + x * square * (
        (1 / 6 - x * (1 / 24)) + square * (1 / 120 - x * (1 / 720) + square * (1 / 5040))
    )
    none = 1 - some
    for _ in range(halvings):
        none, some = none * none, some * (1 + none)
    return none, some


@inline
def _poissons(uniforms: Lanes, means: Lanes) -> tuple[Lanes, Lanes]:
    """By inversion from the upper end. Also says which lanes are too large to be done so."""
    large = means > SMALL_MEAN
    if as_bits(means > 0.5):
        term, beyond = _none_and_some(where(large, 0, means), 5)
    else:
        term, beyond = _none_and_some(means, 0)
    counts = full(0, np.int32, WIDTH)
    for first in range(1, _MOST_TERMS, 3):
        for count in range(3):
            counts = where(uniforms < beyond, counts + 1, counts)
            term *= min(means, SMALL_MEAN) * _RECIPROCALS[first + count]
            beyond -= where(large, 0, term)
        if not as_bits(uniforms < beyond):
            break
    return counts, large | (uniforms < beyond)


@routine
def fill_poissons(
    shared: Stream, lengths: Singles, size: int, rate: float, limit: int, out: Alleles
) -> int:
    """Counts with means length × rate. Returns their sum, or -1 if it would pass the limit."""
    keep_apart()
    rng, few, many = new_stream(), full(0, np.int32, WIDTH), 0
    seed_lanes(rng, shared)
    for at in range(0, size, WIDTH):
        inside = positions(np.int32, WIDTH) < size - at
        uniforms = as_uniforms(random_bits(rng))
        counts, left = _poissons(uniforms, where(inside, load(lengths, at, WIDTH) * rate, 0))
        few += where(left, 0, counts)
        store(out, at, counts)
        unfinished: Any = as_bits(left)
        while unfinished:
            lane = lowest_bit(unfinished)
            mean = lengths[at + lane] * rate
            if not many + mean <= limit:
                return -1
            own = total(where(positions(np.int32, WIDTH) == lane, uniforms, 0))
            count = invert(1.0 - own, mean) if mean < SMALL_MEAN else poisson(shared, mean)
            out[at + lane], many, unfinished = (
                count,
                many + count,
                unfinished & (unfinished - u64(1)),
            )
    return many + total(few)
