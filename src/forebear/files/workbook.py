"""The sheets of an Excel workbook as tab-separated text, so that text readers serve for both."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from forebear.errors import ForebearError, suggest
from forebear.files.text import LARGEST_FILE, with_plain_spaces

_MOST_CELLS = 10**7
_MOST_ROWS = 2**20
_MOST_CHARACTERS = 5 * 10**7
_MOST_TAGS = 4 * 10**6  # in one part; a filled cell has four

Sheets = dict[str, Iterable[Sequence[Any]]]


def is_workbook(raw: bytes) -> bool:
    """True for a zip archive or one of Office's older binary files, since neither is text."""
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _cell_text(value: Any) -> str:
    # Excel turns 11-14 into a date and 11:14 into a time. Neither may pass for alleles.
    if isinstance(value, datetime.date):
        return f"{value:%d%b%Y}"
    if isinstance(value, datetime.time | datetime.timedelta):
        return str(value).replace(":", "h", 1).replace(":", "m")
    if isinstance(value, float):
        return f"{value:.12g}"
    return " ".join(str(value).split())


def _as_text(title: str, rows: Iterable[Sequence[Any]], path: Path) -> str:
    text = io.StringIO()
    cells = characters = 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for number, row in enumerate(rows, 1):
        cells += len(row)
        characters += sum(len(value) for value in filter(None, row) if isinstance(value, str))
        if cells > _MOST_CELLS or number > _MOST_ROWS or characters > _MOST_CHARACTERS:
            raise ForebearError(
                f"{path}: the sheet {title!r} is too large; copy the data to a new book"
            )
        writer.writerow([value if value is None else _cell_text(value) for value in row])
    return with_plain_spaces(text.getvalue())


def _is_too_large(archive: zipfile.ZipFile) -> bool:
    """True if the book unpacks to too many bytes or XML tags.

    Counting tags is far faster than parsing them, and takes no memory.
    """
    if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
        return True
    for part in archive.infolist():
        with archive.open(part) as file:
            tags = 0
            while chunk := file.read(2**20):
                tags += chunk.count(b"<")
        if tags > _MOST_TAGS:
            return True
    return False


def _xlsx_sheets(raw: bytes, path: Path) -> Sheets:
    import openpyxl

    if _is_too_large(zipfile.ZipFile(io.BytesIO(raw))):
        raise ForebearError(f"{path}: too large once unpacked; save the data sheet as CSV")
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stored ones are often wrong
    return {sheet.title: sheet.iter_rows(values_only=True) for sheet in book.worksheets}


def _xls_sheets(raw: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return {
        sheet.name: (list(map(value, row)) for row in sheet.get_rows()) for sheet in book.sheets()
    }


def _read_sheets(raw: bytes, path: Path, wanted: str | None) -> dict[str, str]:
    sheets = _xlsx_sheets(raw, path) if raw.startswith(b"PK") else _xls_sheets(raw)
    if wanted is not None and wanted not in sheets:
        raise ForebearError(f"{path}: no sheet {wanted!r}; {suggest(wanted, sheets)}")
    texts = {name: _as_text(name, sheets[name], path) for name in sheets if wanted in (None, name)}
    if not any(map(str.strip, texts.values())):
        raise ForebearError(f"{path}: no cell holds anything; is it the right file and sheet?")
    return {name: text for name, text in texts.items() if text.strip()}


def read_sheets(raw: bytes, path: Path, wanted: str | None) -> dict[str, str]:
    """Returns the text of the wanted sheet, or else of each that holds anything, by name."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read_sheets(raw, path, wanted)
    except (ForebearError, MemoryError):
        raise
    except Exception:  # a damaged book fails anywhere in the zip, XML or cell parsers
        raise ForebearError(
            f"{path}: not a readable Excel workbook; save it as .xlsx or CSV"
        ) from None
