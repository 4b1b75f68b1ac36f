"""Small result tables, safe to open in a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from forebear.cautions.stored import in_cells
from forebear.files.atomic import write_text

Row = dict[str, Any]
_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # with the apostrophes that the text itself begins with
# Columns of names and words. A population called 1.10 or a scenario called 2E5 is no number.
_TEXT_COLUMNS = frozenset(
    {
        "against",
        "analysis",
        "assigned",
        "chosen_scenario",
        "file",
        "label",
        "locus",
        "other",
        "other_locus",
        "other_population",
        "individual",
        "parameter",
        "population",
        "scenario",
        "set_by_prior",
        "sheet",
        "source",
        "true_scenario",
        "variation",
        "warning",
        "warning_codes",
        "warnings",
    }
)
_HEADED_BY_PARAMETERS = ("mse", "points")  # tables in which a user's parameter may be `locus`
_AS_WE_WRITE_NUMBERS = re.compile(r"|-?(inf|(0|[1-9]\d*)(\.\d*[1-9])?(e[+-]\d\d+)?)")


def cell(value: Any) -> str:
    """Returns a value as a cell's text: empty for None and NaN, and floats to ten digits."""
    if isinstance(value, str):
        # A leading apostrophe stops a spreadsheet from running the text as a formula.
        return "'" + value if _FORMULA.match(value) else value
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return "" if value is None else str(value)


def restore(text: str) -> str:
    """Returns the text that `cell` was given, without any apostrophe that it added."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_tsv(path: Path, records: Iterable[Mapping[str, Any]], delimiter: str = "\t") -> None:
    """Writes a row for each record, and a column for each key that any of them has."""
    rows = list(map(in_cells, records))
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(cell, columns))
    writer.writerows([cell(row.get(column)) for column in columns] for row in rows)
    write_text(path, text.getvalue())


def read_tsv(path: Path) -> list[dict[str, str]]:
    """Returns the rows of a table that `write_tsv` wrote, with every cell as text."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = (
            [restore(text) for text in row] for row in csv.reader(file, delimiter="\t")
        )
    return [dict(zip(header, row, strict=True)) for row in rows]


def text_columns(table: str, rows: Sequence[Mapping[str, str]]) -> list[str]:
    """Returns the columns that must be left as text. `table` is the file's name, with no suffix."""

    def is_text(column: str) -> bool:
        if table in _HEADED_BY_PARAMETERS:
            return column == "analysis"
        if column.rpartition(".")[2] in _TEXT_COLUMNS:  # a sweep's settings are dotted paths
            return True
        # `statistic` is a name in the checks, and a number in the bottleneck tests.
        may_be_either = "." in column or column == "statistic"
        return may_be_either and not all(_AS_WE_WRITE_NUMBERS.fullmatch(r[column]) for r in rows)

    return list(filter(is_text, rows[0])) if rows else []
