"""The nearest rows of a stream, in memory that does not grow with the stream."""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints

_MOST_PARTS = 1000  # batches that may wait to be joined


class NearestRows(NamedTuple):
    draws: Ints
    distances: Floats
    rows: Floats


class Nearest:
    """Keeps the `size` rows with the least distances. Ties go to the earlier draw.

    Every row nearer than `radius` is kept. Rows at an infinite or NaN distance never are.
    """

    def __init__(self, size: int, width: int) -> None:
        self.radius = math.inf
        self._size = size
        self._draws = [np.empty(0, dtype=np.int64)]
        self._distances = [np.empty(0)]
        self._rows = [np.empty((0, width))]
        self._held = 0

    def offer(self, draws: Ints, distances: Floats, *blocks: Floats) -> None:
        """Takes in a batch, whose rows are the `blocks` side by side. Draws must keep rising."""
        near = np.flatnonzero(distances < self.radius)
        self._draws.append(draws[near])
        self._distances.append(distances[near])
        self._rows.append(np.hstack([block[near] for block in blocks]))
        self._held += near.size
        if self._held > 2 * self._size or len(self._draws) > _MOST_PARTS:
            self.take()

    def take(self) -> NearestRows:
        """Drops all but the nearest rows, and returns those in draw order."""
        distances = np.concatenate(self._distances)
        order = np.argsort(distances, kind="stable")
        if order.size > self._size:
            self.radius = float(distances[order[self._size]])
        kept = np.sort(order[: self._size])
        self._draws = [np.concatenate(self._draws)[kept]]
        self._distances = [distances[kept]]
        self._rows = [np.concatenate(self._rows)[kept]]
        self._held = kept.size
        return NearestRows(self._draws[0], self._distances[0], self._rows[0])
