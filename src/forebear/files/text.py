"""Turn a saved file into text. Every reader starts here."""

import codecs
import re
from pathlib import Path
from typing import Any

from forebear.errors import ForebearError

LARGEST_FILE = 200 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x1A: None}


def read_bytes(path: Path, limit: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(limit + 1)
    except OSError as fault:
        raise ForebearError(f"{path}: {fault.strerror}; check the path") from None
    if len(raw) > limit:
        raise ForebearError(f"{path}: larger than {limit // 2**20} MB; is it the right file?")
    return raw


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def is_unicode(raw: bytes) -> bool:
    """False if `decode` has to assume a code page."""
    try:
        raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        return False
    return True


def _as_windows(fault: Any) -> tuple[str, int]:
    """Numbers and keywords read the same in every code page; only accents in names can differ."""
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error("forebear-windows", _as_windows)


def decode(raw: bytes, path: Path) -> str:
    """The text with plain spaces and \\n line ends."""
    text = raw.decode(_encoding(raw), errors="forebear-windows")
    if "\0" in text:
        raise ForebearError(f"{path}: not a text file; save it as plain text or CSV")
    return re.sub(r"\r+\n|\r", "\n", text).translate(_INVISIBLE)


def read_text(path: Path, limit: int = LARGEST_FILE) -> str:
    return decode(read_bytes(path, limit), path)
