"""Whole numbers as spreadsheets and pandas write them: 1214.0, 1,214 and 412 345."""

import re
from collections.abc import Sequence

from forebear.data.source import Source

_WITH_POINT = re.compile(r"[0-9]+\.0")
_GROUPED = re.compile(r"([0-9]{1,3})[, ]([0-9]{3})")
_WIDEST_HETEROZYGOTE = 200  # between its two alleles
OUR_HEADINGS = ["individual", "population"]  # under these, 1214.0 is one allele
Cells = tuple[str, ...]


def _has_thousands(typed: set[str]) -> bool:
    """True if the commas or spaces in a column's cells mark thousands.

    120,124 is a genotype, but the two parts of 1,214 or 412,045 lie on no one ladder.
    """
    grouped = [found for cell in typed if (found := _GROUPED.fullmatch(cell))]
    if not grouped or len(grouped) + sum(map(str.isdecimal, typed)) < len(typed):
        return False
    halves = [each.groups() for each in grouped if int(each[1]) > 0 and int(each[2]) > 0]
    far = sum(len(a) == 1 or abs(int(a) - int(b)) > _WIDEST_HETEROZYGOTE for a, b in halves)
    return 4 * far > len(grouped)


def as_plain_digits(
    source: Source, headings: Sequence[str], columns: Sequence[Cells]
) -> list[Cells]:
    """Returns the columns without a final .0 on long numbers, or marks between thousands.

    Packed genotypes and coordinates can then be known by their digits.
    """
    plain = []
    for cells in columns:
        typed = {cell for cell in set(cells) if not source.is_missing(cell)}
        pointed = all(map(_WITH_POINT.fullmatch, typed)) and max(map(len, typed), default=0) > 4
        if pointed and list(headings[:2]) != OUR_HEADINGS:
            bare = {cell: cell[:-2] for cell in typed}
        elif _has_thousands(typed):
            bare = {cell: re.sub("[, ]", "", cell) for cell in typed}
        else:
            bare = {}
        plain.append(tuple(bare.get(cell, cell) for cell in cells) if bare else cells)
    return plain
