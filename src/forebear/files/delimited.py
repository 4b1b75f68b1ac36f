"""Split a table saved by a spreadsheet, or typed, into trimmed cells."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from forebear.errors import ForebearError

# Spaces come last: they also occur inside the cells of the other kinds.
DELIMITERS = ("\t", ";", ",", "|", " ")
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "?"})


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(text: str, delimiter: str, path: Path) -> list[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    if delimiter == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error as fault:
        place = f"{path}, line {reader.line_num}"
        raise ForebearError(f"{place}: {fault}; look for an unclosed quote above") from None
    return rows
