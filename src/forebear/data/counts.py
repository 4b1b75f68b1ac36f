"""Observed counts of the Y-linked process, from a table with a row per generation.

The result maps names such as `F_3` to counts. What was not observed has no entry.
"""

import re
from pathlib import Path

from forebear.errors import ForebearError, resembling, suggest
from forebear.files.delimited import DELIMITERS, MISSING, Row, split_rows
from forebear.files.text import read_text

LARGEST_COUNT = 10**12
MOST_GENERATIONS = 1000
KINDS = ("F", "MR", "Mr")
NEW_MUTANTS = "new_mutants"

_LARGEST_TABLE = 5 * 2**20  # bytes
_MOST_ROWS_ABOVE = 50  # the header
_GENERATION = "generation"
_REQUIRED = (_GENERATION, *KINDS)
# `MR` and `Mr` differ only by case, which spreadsheets and people do not keep.
_SPELLINGS = {
    _GENERATION: ("generation", "gen", "n"),
    "F": ("f", "females", "female"),
    "MR": ("males_original", "original_males"),
    "Mr": ("males_mutant", "mutant_males"),
    NEW_MUTANTS: ("new_mutants", "new_mutant"),
}
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's #DIV/0! or #N/A
_CELL_HELP = "correct it, or leave it empty if it is missing"
_HEADER_HELP = "generation, F, MR, Mr (or generation, females, males_original, males_mutant)"


def _column_name(heading: str) -> str | None:
    """Returns our name for the column under this heading, or None if it is none of ours."""
    if heading in KINDS:
        return heading
    plain = re.sub(r"[\s-]+", "_", heading.lower())
    return next((name for name, spellings in _SPELLINGS.items() if plain in spellings), None)


def _find_header(text: str, path: Path) -> tuple[Row, list[Row]]:
    """Returns the first row that names the most columns, and the rows under it."""
    most, chosen, start = 1, "", 0  # of the best row so far: known headings, delimiter, position
    for delimiter in DELIMITERS:
        rows = split_rows(text, delimiter, path, trial=True)
        for position, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
            known = sum(_column_name(cell) is not None for cell in row.cells)
            if known > most:
                most, chosen, start = known, delimiter, position
    if not chosen:
        raise ForebearError(f"{path}: no header found; start the table with {_HEADER_HELP}")
    header, *rows = split_rows(text, chosen, path)[start:]
    return header, rows


def _positions(header: Row, path: Path) -> dict[str, int]:
    """Returns where each of our columns is, and refuses one that is repeated or lacking."""
    place = f"{path}, line {header.line}"
    columns = [_column_name(cell) for cell in header.cells]
    others = [cell for cell in header.cells if cell and not _column_name(cell)]
    for name in _SPELLINGS:
        if columns.count(name) > 1:
            raise ForebearError(f"{place}: two columns are {name}; name them {_HEADER_HELP}")
    for name in _REQUIRED:
        if name not in columns:
            raise ForebearError(f"{place}: no {name} column (case matters); use {_HEADER_HELP}")
    for other in others:
        if NEW_MUTANTS not in columns and resembling(other, [NEW_MUTANTS]):
            cure = suggest(other, [NEW_MUTANTS])
            raise ForebearError(f"{place}: unknown column {other!r}; {cure}")
    return {name: columns.index(name) for name in _SPELLINGS if name in columns}


def _count(text: str, place: str) -> int:
    """Parses a count as spreadsheets write it. `place` starts the message of a refusal."""
    text = text.removeprefix("'")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise ForebearError(
            f"{place}: {text} could be thousands or a fraction; write a whole number in digits only"
        )
    if re.fullmatch(r"\d{1,3}([ ,.'’])\d{3}(\1\d{3})*", text) and not text.startswith("0"):
        text = re.sub(r"\D", "", text)
    plain = text.replace("−", "-").replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", plain):
        raise ForebearError(f"{place}: {text!r} is not a count; {_CELL_HELP}")
    value = float(plain)
    if value < 0:
        raise ForebearError(f"{place}: {text} is negative; leave the cell empty if it is missing")
    if value > LARGEST_COUNT:
        raise ForebearError(
            f"{place}: {text} is above the limit of {LARGEST_COUNT:.0e}; {_CELL_HELP}"
        )
    if not value.is_integer():
        raise ForebearError(f"{place}: {text} is not a whole number; give the count itself")
    return int(value)


def read_counts(path: Path) -> dict[str, float]:
    """Reads a table of counts, and returns them under names such as `F_3`."""
    header, rows = _find_header(read_text(path, limit=_LARGEST_TABLE), path)
    positions = _positions(header, path)
    table: dict[int, dict[str, int]] = {}
    for row in rows:
        if _COMMENT.match(row.cells[0]) or row.cells == header.cells:
            continue
        place = f"{path}, line {row.line}"
        if len(row.cells) > len(header.cells):
            raise ForebearError(
                f"{place}: {len(row.cells)} cells under {len(header.cells)} headings; "
                "remove the extra ones, or any commas inside numbers"
            )
        counts = {
            name: _count(row.cells[position], f"{place}, column {header.cells[position]}")
            for name, position in positions.items()
            if row.cell(position).lower() not in MISSING
        }
        generation = counts.pop(_GENERATION, None)
        if generation is None or generation in table:
            raise ForebearError(f"{place}: give each row a generation number of its own")
        if counts.get(NEW_MUTANTS, 0) > counts.get("Mr", LARGEST_COUNT):
            raise ForebearError(f"{place}: more new mutants than Mr; count them in Mr too")
        table[generation] = counts
    seen = sorted(n for n, counts in table.items() if counts.keys() & KINDS)
    if not seen:
        raise ForebearError(f"{path}: no counts under the header; add a row for each generation")
    if seen[-1] - seen[0] >= MOST_GENERATIONS or seen[-1] > 10**6:
        raise ForebearError(f"{path}: number the generations from 1 to at most {MOST_GENERATIONS}")
    return {f"{name}_{n}": float(count) for n in seen for name, count in table[n].items()}
