"""Warnings as files hold them: their words, with their codes beside them in the same order."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from forebear.cautions import Caution, Code

CODES = "warning_codes"
COLUMNS = ("warnings", "warning")  # of the words; a table has one or the other
_SEPARATOR = " | "


def as_lists(warnings: Iterable[Caution]) -> dict[str, list[str]]:
    """Returns the warnings as the keys `warnings` and `warning_codes` of a JSON object."""
    listed = list(warnings)
    return {"warnings": list(map(str, listed)), CODES: [each.code.value for each in listed]}


def from_lists(words: Sequence[str], codes: Sequence[str] | None) -> list[Caution]:
    """Returns the warnings that `as_lists` stored. Each message then includes its cure.

    Files from a release that gave no codes have None for `codes`.
    """
    paired = zip(codes or [Code.UNCODED] * len(words), words, strict=True)
    return [Caution(Code(code), message) for code, message in paired]


def in_words(result: Any) -> Any:
    """Returns nested dictionaries and lists with each list of warnings replaced by `as_lists`."""
    if isinstance(result, list):
        return list(map(in_words, result))
    if not isinstance(result, dict):
        return result
    worded: dict[str, Any] = {}
    for key, value in result.items():
        if key == "warnings" and isinstance(value, list):
            worded |= as_lists(value)
        else:
            worded[key] = in_words(value)
    return worded


def in_cells(row: Mapping[str, Any]) -> dict[str, Any]:
    """Returns a table's row with any list of warnings as one cell of words and one of codes."""
    cells = {}
    for column, value in row.items():
        if column in COLUMNS and isinstance(value, list):
            # A warning may quote a name from the user's file, and must still come back whole.
            cells[column] = _SEPARATOR.join(str(each).replace(" |", "|") for each in value)
            cells[CODES] = _SEPARATOR.join(each.code for each in value)
        else:
            cells[column] = value
    return cells


def warnings_of(row: Mapping[str, str]) -> list[Caution]:
    """Returns the warnings in a row that was read from a table."""
    if not (words := next(filter(None, map(row.get, COLUMNS)), "")):
        return []
    codes = row[CODES].split(_SEPARATOR) if row.get(CODES) else None
    return from_lists(words.split(_SEPARATOR), codes)
