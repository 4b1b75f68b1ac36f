"""Split a table saved by a spreadsheet, or typed, into trimmed cells."""

import csv
import re
import sys
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from forebear.errors import ForebearError

# Spaces come last: they also occur inside the cells of the other kinds.
DELIMITERS = ("\t", ";", ",", "|", " ")
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "?"})


class Row(NamedTuple):
    """The cells of one row, and the number of its line in the file."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        """Returns the cell at this position, which is empty if the row ends before it."""
        return self.cells[position] if position < len(self.cells) else ""


def split_rows(text: str, delimiter: str, path: Path, *, trial: bool = False) -> list[Row]:
    """Returns the rows that hold anything, without their trailing empty cells.

    In a `trial` of a delimiter, or of a file's first lines, a quote may be left open.
    """
    lines = (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))  # no copy of the whole
    if delimiter == " ":
        lines = (" ".join(line.split()) + "\n" for line in lines)
    # An empty line ends up as an empty last record, unless an open quote swallows it.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    record: list[str] = []
    first = last = 0  # the lines of the latest record
    try:
        for record in reader:
            first, last = last + 1, reader.line_num
            cells = [sys.intern(cell.strip()) for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error as fault:
        place = f"{path}, line {reader.line_num}"
        raise ForebearError(f"{place}: {fault}; look for an unclosed quote above") from None
    if record and not trial and delimiter in record[-1].partition("\n")[2]:
        place = f"{path}, line {first}"
        raise ForebearError(f"{place}: a quote is never closed; close it, or remove it")
    return rows
