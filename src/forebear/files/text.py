"""Turn a saved file into text. Every reader starts here."""

import re
import stat
from pathlib import Path
from typing import NamedTuple

from charset_normalizer import CharsetMatch, from_bytes

from forebear.errors import ForebearError

LARGEST_FILE = 200 * 2**20

# The first that gives sensible text is taken. Numbers and keywords read the same in every code
# page, so only accents in names can differ. Latin-1 has the bytes that Windows-1252 lacks.
_ENCODINGS = ["utf_32", "utf_16", "utf_8", "cp1252", "latin_1", "utf_16_le", "utf_16_be"]
_CODE_PAGES = ("cp1252", "latin_1")
_MOST_CHAOS = 2  # charset-normalizer's measure; its default suits prose, and refuses data
_INVISIBLE = {"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\x1a": ""}


def read_bytes(path: Path, limit: int = LARGEST_FILE) -> bytes:
    """Returns a file's bytes. Refuses a pipe, a device, or a file of over `limit` bytes."""
    try:
        found = path.stat()
        # A pipe or a terminal can block for ever, and a run reads its files more than once.
        if not (stat.S_ISREG(found.st_mode) or stat.S_ISDIR(found.st_mode)):
            raise ForebearError(f"{path}: a pipe or a device; save its contents to a file")
        if found.st_size <= limit:
            return path.read_bytes()
    except OSError as fault:
        raise ForebearError(f"{path}: {fault.strerror}; check the path") from None
    raise ForebearError(f"{path}: larger than {limit // 2**20} MB; is it the right file?")


class DecodedText(NamedTuple):
    text: str  # with plain spaces and \n line ends
    is_unicode: bool  # if not, a code page was assumed


def with_plain_spaces(text: str) -> str:
    """Returns the text with plain spaces and \\n line ends, and without invisible characters."""
    text = re.sub(r"\r(?<!\r\r)\r*+\n", "\n", text).replace("\r", "\n")
    for mark, plain in _INVISIBLE.items():
        text = text.replace(mark, plain)
    return text


def _rank(match: CharsetMatch) -> int:
    """Returns the earliest position in `_ENCODINGS` of those that give this text."""
    return min(map(_ENCODINGS.index, match.could_be_from_charset))


def decode(raw: bytes, path: Path) -> DecodedText:
    """Returns the text of a file's bytes. `path` is for the message, should they be no text."""
    matches = from_bytes(
        raw,
        cp_isolation=_ENCODINGS,
        threshold=_MOST_CHAOS,
        preemptive_behaviour=False,
        enable_fallback=False,
    )
    match = min(matches, key=_rank, default=None)
    if match is None or "\0" in str(match):
        raise ForebearError(f"{path}: not a text file; save it as plain text or CSV")
    return DecodedText(with_plain_spaces(str(match)), _ENCODINGS[_rank(match)] not in _CODE_PAGES)


def read_text(path: Path, limit: int = LARGEST_FILE) -> str:
    """Returns a file's text, whatever its encoding. `limit` is in bytes."""
    return decode(read_bytes(path, limit), path).text
