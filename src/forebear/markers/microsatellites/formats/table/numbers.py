"""Whole numbers as spreadsheets and pandas dress them: 1214.0, 1,214 and 412 345."""

import re
from collections.abc import Sequence

from forebear.data.source import Source

_WITH_POINT = re.compile(r"[0-9]+\.0")
_GROUPED = re.compile(r"([0-9]{1,3})[, ]([0-9]{3})")
_WIDEST_HETEROZYGOTE = 200  # between its two alleles
OUR_HEADINGS = ["individual", "population"]  # under these, 1214.0 is one allele
Cells = tuple[str, ...]


def _has_thousands(typed: set[str]) -> bool:
    """120,124 is a genotype, but the two parts of 1,214 or 412,045 lie on no one ladder."""
    grouped = [found for cell in typed if (found := _GROUPED.fullmatch(cell))]
    if not grouped or len(grouped) + sum(map(str.isdecimal, typed)) < len(typed):
        return False
    far = [
        len(each[1]) == 1 or abs(int(each[1]) - int(each[2])) > _WIDEST_HETEROZYGOTE
        for each in grouped
    ]
    typed_in_both = [int(each[1]) > 0 and int(each[2]) > 0 for each in grouped]
    return 4 * sum(a and b for a, b in zip(far, typed_in_both, strict=True)) > len(grouped)


def undressed(source: Source, headings: Sequence[str], columns: Sequence[Cells]) -> list[Cells]:
    """So that packed genotypes and coordinates are known by their digits."""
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
