"""What one column of a table holds, judged by its cells alone."""

from collections import Counter
from enum import Enum, auto
from functools import cached_property

import numpy as np

from forebear.arrays import Floats
from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats.table.cells import (
    commas_separate,
    holds_alleles,
    split_alleles,
)
from forebear.markers.microsatellites.ladder import distinct_alleles


class Content(Enum):
    EMPTY = auto()  # or untyped throughout
    TEXT = auto()
    NUMBERS = auto()  # one in each cell: an allele, a packed genotype, a label or a measurement
    GENOTYPES = auto()  # such as 120/124


class Column:
    """One column of a table. `typed` counts its cells that are not codes for untyped."""

    def __init__(self, source: Source, position: int, heading: str, cells: tuple[str, ...]) -> None:
        self.position, self.heading, self.cells = position, heading, cells
        self._source = source
        self.typed = Counter({c: n for c, n in Counter(cells).items() if not source.is_missing(c)})

    @property
    def name(self) -> str:
        """Its heading, or else its number, as an option would name it."""
        return self.heading or str(self.position + 1)

    @cached_property
    def content(self) -> Content:
        """What most of its typed cells hold."""
        if not self.typed:
            return Content.EMPTY
        alleles = [cell for cell in self.typed if holds_alleles(self._source, cell)]
        if 2 * sum(self.typed[cell] for cell in alleles) < self.typed.total():
            return Content.TEXT
        commas = commas_separate(alleles)
        several = any(len(split_alleles(cell, commas)) > 1 for cell in alleles)
        return Content.GENOTYPES if several else Content.NUMBERS

    @cached_property
    def numbers(self) -> Floats:
        """Its number in each row, with NaN for a cell that is not one number."""
        known = {cell: self._source.value(cell) for cell in set(self.cells)}
        return np.array([known[cell] for cell in self.cells], dtype=np.float64)

    @cached_property
    def values(self) -> Floats:
        """Its distinct numbers, in rising order."""
        return distinct_alleles(self.numbers)

    @cached_property
    def widths(self) -> set[int]:
        """The numbers of digits in its cells; none unless all are whole numbers."""
        return set(map(len, self.typed)) if all(map(is_whole, self.typed)) else set()

    @property
    def comes_in_groups(self) -> bool:
        """True if it has a few values, each on neighbouring rows, as populations are."""
        runs = 1 + sum(a != b for a, b in zip(self.cells, self.cells[1:], strict=False))
        return 1 < len(self.typed) <= len(self.cells) / 3 and runs <= 1.5 * len(self.typed)

    def shares_a_ladder(self, other: "Column") -> bool:
        """True if the two columns could hold the alleles of one locus."""
        if not (self.values.size and other.values.size):
            return True
        gap = max(self.values[0] - other.values[-1], other.values[0] - self.values[-1])
        few = min(self.typed.total(), other.typed.total()) < 10 or self.values.size < 3
        return bool(np.intersect1d(self.values, other.values).size) or (few and gap <= 6)
