"""The alleles in one column of a table."""

import re
from collections.abc import Sequence

from forebear.data.source import Genotype, Source
from forebear.markers.microsatellites.formats.packed import split_code

_BETWEEN = r"\s*[/|:;_]\s*|(?<=[0-9?])(?:[-–]|\s+[-–]\s+)|\s+"
_DATE = re.compile(r"(19|20)\d\d([-/])[01]?\d\2[0-3]?\d|[0-3]?\d([-/])[0-3]?\d\3(19|20)\d\d")


def split_alleles(cell: str, at_commas: bool) -> list[str]:
    """Splits a cell at the marks between alleles, among which commas count if `at_commas`."""
    return re.split(r"\s*,\s*|" + _BETWEEN if at_commas else _BETWEEN, cell.lstrip("'"))


def holds_alleles(source: Source, cell: str) -> bool:
    """True if the cell is one or more numbers or codes for untyped, and not a date."""
    if _DATE.fullmatch(cell):
        return False
    return source.value(cell) is not None or all(
        source.value(part) is not None for part in split_alleles(cell, at_commas=True)
    )


def commas_separate(cells: Sequence[str]) -> bool:
    """True if a column's commas divide alleles, and are no decimal marks.

    13,2 is a microvariant, but not in a column that also has 11,14 or 1,2.
    """
    pair = re.compile(r",(\s|[6-9]|[1-9][0-9])|^[1-3],[1-9]|\..*,|,.*\.")
    return any(pair.search(cell) for cell in cells if not re.search("[/|-]", cell))


def read_column(
    source: Source,
    locus: str,
    cells: Sequence[str],
    lines: Sequence[int],
    alone: bool,
    digits: int | None = None,
) -> list[Genotype]:
    """Parses a column into the alleles of each row.

    Args:
        source: The file, with its options.
        locus: The name of the column's locus, for messages.
        cells: The column's cell in each row.
        lines: The line number of each row.
        alone: True if the locus has no other column.
        digits: The digits of an allele, if each cell packs two.
    """
    first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    commas = alone and commas_separate(list(first_lines))
    if alone and not commas and any("," in cell for cell in first_lines):
        source.notes.append(f"commas are decimal marks at {locus}; write two alleles as 11/14")

    def genotype(cell: str) -> Genotype:
        line = first_lines[cell]
        if digits:
            return split_code(source, cell, digits, line, locus)
        texts = [cell] if source.is_missing(cell) else split_alleles(cell, commas)
        faults = sum(source.value(text) is None for text in texts)
        # A refusal quotes what to give to --missing: all of `no peak`, but half of `120/x`.
        if faults == len(texts) or (faults and "/" not in cell):
            source.allele(cell, line, locus)
        return tuple(source.allele(text, line, locus) for text in texts)

    known = {cell: genotype(cell) for cell in dict.fromkeys(cells)}
    return [known[cell] for cell in cells]
