"""Which format of alignment a text is in, if any. Every file is tried, so this is quick."""

import re
from itertools import pairwise

from forebear.data.source import Source
from forebear.markers.microsatellites.formats import ima

FORMATS = ("fasta", "nexus", "phylip", "clustal", "mega", "ldhat", "genetree")
CLUSTAL_HEADINGS = ("CLUSTAL", "PROBCONS", "MUSCLE", "MSAPROBS", "Kalign", "Biopython")
_ARLEQUIN_DNA = re.compile(r"^[^#\n]*\bDataType\s*=\s*[\"']?DNA\b", re.IGNORECASE | re.MULTILINE)
_TWO_COUNTS = re.compile(r"(?:[sn]\s+)?[0-9]+\s+[0-9]+(\s.*)?", re.IGNORECASE)
_SITES_OF_LOCI = re.compile(r"[\s0-9]+|([\s(\[,]*[sn][0-9]+[\s)\],]*)+", re.IGNORECASE)
_BASES = re.compile(r"[ACGTUNRYKMSW? -]{10,}", re.IGNORECASE)
_MOST_TITLES = 10  # lines that may stand above the data
_LETTERS = re.compile(r"[A-Za-z?*.~-]+")


def _ends_in_letters(line: str) -> bool:
    return bool(_LETTERS.fullmatch(line[-4:].replace(" ", "")))


def _is_genetree(lines: list[str]) -> bool:
    """True if these are rows of 0 and 1, each with a count: before a colon, or else last."""
    rows = [line.partition(":")[2].split() or line.split()[:-1] for line in lines]
    return (
        len(rows) > 1
        and len(set(map(len, rows))) == 1
        and {cell for row in rows for cell in row} == {"0", "1"}
        and all(":" in line or re.fullmatch("[1-9][0-9]*", line.split()[-1]) for line in lines)
    )


def sequence_format(source: Source) -> str | None:
    """Returns the name of the format of alignment that the text starts like, or None."""
    head = (line.rstrip(" \t,;").strip() for line in source.head.split("\n"))
    lines = [line for line in head if line and not line.startswith(";")]
    first = "".join(lines[:1]).upper()
    if first.startswith(">"):
        return "fasta"
    has_heading = first.startswith(tuple(map(str.upper, CLUSTAL_HEADINGS))) and "ALIGNMENT" in first
    if has_heading or first.startswith("CLUSTAL"):
        return "clustal"
    for name in ("nexus", "mega"):
        if any(re.match(rf"(?i)#{name}\b", line) for line in lines[:_MOST_TITLES]):
            return name
    lines = [line for line in lines if not line.startswith("#")]
    if len(lines) > 1 and _TWO_COUNTS.fullmatch(lines[0]):
        if lines[1].startswith(">"):
            return "ldhat"
        if _SITES_OF_LOCI.fullmatch(lines[1]) and any(map(_ends_in_letters, lines[3:4])):
            return "migrate"
        counts = re.fullmatch(r"[0-9]+\s+[0-9]+(\s+[IS])?", lines[0], re.IGNORECASE)
        if counts and (
            all(map(_ends_in_letters, lines[1:3])) or any(map(_BASES.fullmatch, lines[2:3]))
        ):
            return "phylip"
    for name, bases in pairwise(lines[:_MOST_TITLES]):  # the reader will name what is above
        if name.startswith(">") and _BASES.fullmatch(bases):
            return "fasta"
    if _ARLEQUIN_DNA.search(source.head):
        return "arlequin"
    if "<[" in source.head:
        return "genepop"
    if _is_genetree(lines):
        return "genetree"
    return "ima" if ima.recognises(source) and ima.kinds(source) - {"S"} else None


def has_genotypes_too(source: Source, name: str) -> bool:
    """True if this file, whose format is called `name`, has microsatellites beside sequences."""
    if name == "ima":
        return "S" in ima.kinds(source)
    first = next((line for _, line in source.lines if "<[" in line), "")
    return name == "genepop" and any(map(str.isdecimal, first.partition(",")[2].split()))


def has_only_sequences(source: Source) -> bool:
    """True if the file is stated or recognised to be an alignment, with no other marker."""
    stated, found = (source.options.format or "").lower(), sequence_format(source)
    if not found or stated not in ("", found):
        return stated in FORMATS
    return not has_genotypes_too(source, found)
