"""A block of draws, as the kernel of every kind of marker takes it."""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.random.streams import Key, stream_key


class DrawBlock(NamedTuple):
    """All that decides what some draws give: their random streams and their parameters."""

    ancestry_key: Key
    mutation_key: Key
    draws: Ints  # each one's place in the streams
    numbers: Floats  # (draw, number)


def draw_block(seed: int, purposes: tuple[str, str], draws: Ints, numbers: Floats) -> DrawBlock:
    """Returns a block whose streams have the `stream_purposes` of a set of loci."""
    ancestry_key, mutation_key = (stream_key(seed, purpose) for purpose in purposes)
    # A copy is contiguous and writable, so the kernel is compiled for one type of array.
    return DrawBlock(ancestry_key, mutation_key, np.array(draws), numbers)
