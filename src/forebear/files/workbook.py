"""A sheet of an Excel workbook as tab-separated text, so that text readers serve for both."""

import csv
import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from forebear.errors import ForebearError, suggest
from forebear.files.text import LARGEST_FILE, decode

_MOST_CELLS = 10**7
_CURE = "save it as .xlsx or CSV"


def is_workbook(raw: bytes) -> bool:
    """Zip archives and Office's older binary files both count: neither is text."""
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _as_text(sheet: Any, path: Path) -> str:
    sheet.reset_dimensions()  # the stored ones are often wrong
    text, cells = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        if cells > _MOST_CELLS:
            raise ForebearError(f"{path}: over {_MOST_CELLS:,} cells; copy the data to a new book")
        shown = (f"{value:.12g}" if isinstance(value, float) else value for value in row)
        writer.writerow("" if value is None else " ".join(str(value).split()) for value in shown)
    return decode(text.getvalue().encode(), path)


def _read_sheet(raw: bytes, path: Path, wanted: str | None) -> tuple[str, str]:
    import openpyxl

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > LARGEST_FILE:
        raise ForebearError(f"{path}: too large once unpacked; save the data sheet as CSV")
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    if wanted is not None and wanted not in book.sheetnames:
        raise ForebearError(f"{path}: no sheet {wanted!r}; {suggest(wanted, book.sheetnames)}")
    for sheet in book.worksheets:
        if wanted in (None, sheet.title) and (text := _as_text(sheet, path)).strip():
            return sheet.title, text
    raise ForebearError(f"{path}: no cell holds anything; is it the right file and sheet?")


def read_sheet(raw: bytes, path: Path, wanted: str | None) -> tuple[str, str]:
    """The name and text of the wanted sheet, or of the first that holds anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read_sheet(raw, path, wanted)
    except ForebearError:
        raise
    except Exception:  # a damaged book fails anywhere in the zip, XML or cell parsers
        raise ForebearError(f"{path}: not a readable .xlsx workbook; {_CURE}") from None
