"""From a locus's letters to its bases, refusing what is no alignment of DNA."""

from collections import Counter

import numpy as np

from forebear.arrays import Bases
from forebear.data.source import Source
from forebear.markers.sequences.container import GAP, LETTERS, UNKNOWN
from forebear.markers.sequences.formats.draft import DraftLocus, Entry

_AS_THE_FIRST, _INVALID = 16, 255  # codes, beyond those of bases, for a dot and for a fault
_ONLY_IN_PROTEINS = frozenset("EFILPQZ*")


def _table(codes: dict[str, int]) -> bytes:
    """Returns a table for `bytes.translate`, with these codes and those that all formats share."""
    every = codes | {"?": UNKNOWN, "N": UNKNOWN, "-": GAP, "~": GAP, ".": _AS_THE_FIRST}
    return bytes(every.get(chr(byte).upper(), _INVALID) for byte in range(128)).ljust(256, b"\xff")


_DNA = _table({letter: bits for bits, letter in enumerate(LETTERS)} | {"U": 8, "X": UNKNOWN})
_BINARY = _table({"0": 1, "1": 2})


def _check_letters(source: Source, entry: Entry, text: str, coded: bytes) -> None:
    if (site := coded.find(_INVALID)) < 0:
        return
    if sum(letter in _ONLY_IN_PROTEINS for letter in text.upper()) > max(len(text) / 10, 1):
        raise source.error(entry.line, f"{entry.name} is a protein; give the DNA that codes for it")
    raise source.error(
        entry.line,
        f"{entry.name} has {text[site]!r} at site {site + 1}, which is no base; correct it, or "
        "write N if it is unknown",
    )


def encode(source: Source, locus: DraftLocus) -> Bases:
    """Returns the locus's bases, as (entry, site), and refuses odd letters or lengths."""
    texts = ["".join(each.text.split()) for each in locus.entries]
    table = _BINARY if locus.is_binary else _DNA
    rows = [text.encode("latin-1", "replace").translate(table) for text in texts]
    usual = locus.length or Counter(map(len, texts)).most_common(1)[0][0]
    for entry, text, row in zip(locus.entries, texts, rows, strict=True):
        # Latin-1 puts a ? for what it lacks, which must not pass for an unknown base.
        coded = row if text.isascii() else bytes(0 if x.isascii() else _INVALID for x in text)
        _check_letters(source, entry, text, coded)
        if not text:
            raise source.error(entry.line, f"{entry.name} has no bases; give them, or remove it")
        if len(text) != usual:
            others = "are announced" if locus.length else "is usual"
            raise source.error(
                entry.line,
                f"{entry.name} has {len(text)} sites where {usual} {others}; align the sequences "
                "first, as MAFFT or MUSCLE do, so that all have one length",
            )
    bases = np.frombuffer(b"".join(rows), dtype=np.uint8).reshape(len(rows), usual)
    if _AS_THE_FIRST in bases[0]:
        first = locus.entries[0]
        cure = "write - for a gap, or N for an unknown base"
        raise source.error(first.line, f"a dot means the base of the first sequence; in it, {cure}")
    return np.where(bases == _AS_THE_FIRST, bases[0], bases)
