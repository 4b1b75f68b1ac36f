"""The sequences of a NEXUS file: one after another, wrapped or not, or interleaved."""

import re

from forebear.data.source import Source
from forebear.markers.sequences.container import LETTERS
from forebear.markers.sequences.formats.draft import Entry
from forebear.markers.sequences.formats.nexus.blocks import NexusBlock, NexusCommand

_EITHER = re.compile(r"[({]([ACGTU, ]+)[)}]", re.IGNORECASE)
_BASES = re.compile(r"[ACGTUNRYKMSWBDHVX?.~-]+", re.IGNORECASE)
_BITS = {"A": 1, "C": 2, "G": 4, "T": 8, "U": 8}


def _as_one_letter(found: re.Match[str]) -> str:
    """Returns the ambiguity code for a set of bases such as {AG}."""
    return LETTERS[sum({_BITS.get(base, 0) for base in found[1].upper()})]


def _matrix_block(source: Source, blocks: list[NexusBlock]) -> tuple[NexusBlock, NexusCommand]:
    """Returns the file's one matrix of DNA, after the block that holds it."""
    found = [
        (block, command)
        for block in blocks
        for command in block.commands
        if block.name in ("data", "characters") and command.name == "matrix"
    ]
    if found[1:]:
        cure = "put each in a file, and give their folder"
        raise source.error(None, f"it has several matrices; {cure}")
    form = found[0][0].settings("format") if found else {}
    if form.get("datatype", "").lower() == "protein":
        raise source.error(None, "these are protein sequences; give the DNA that codes for them")
    if form.get("datatype", "").lower() not in ("dna", "rna", "nucleotide"):
        raise source.error(None, "it has no matrix of DNA; give one with DATATYPE=DNA")
    if form.get("transpose", "no").lower() != "no" or "nolabels" in form:
        cure = "save the alignment as FASTA"
        raise source.error(None, f"a TRANSPOSE or NOLABELS matrix is not read; {cure}")
    return found[0]


def _entries(matrix: NexusCommand, sites: int, form: dict[str, str]) -> list[Entry]:
    """Returns the sequences of a matrix, given the settings of its FORMAT command.

    A word is a name or more bases, by its letters, its place in the line, and whether the current
    sequence has all its sites.
    """
    marks = {"missing": "?", "gap": "-", "matchchar": "."}
    table = str.maketrans({form[k][0]: mark for k, mark in marks.items() if k in form})
    is_interleaved = form.get("interleave", "no").lower() != "no"
    entries: list[Entry] = []
    unfinished: dict[str, int] = {}
    current, awaits_bases = None, False
    for line, words in matrix._replace(text=_EITHER.sub(_as_one_letter, matrix.text)).rows():
        for position, word in enumerate(words):
            is_bases = bool(_BASES.fullmatch(word.translate(table)))
            is_full = current is None or len(entries[current].text) >= sites
            if position:
                is_name = is_full and not is_bases
            else:
                is_name = not awaits_bases and (is_full or is_interleaved or not is_bases)
            if is_name or current is None:
                current = unfinished.setdefault(word, len(entries))
                if current == len(entries):
                    entries.append(Entry(line, word, ""))
                awaits_bases = True
                continue
            entry = entries[current]
            entries[current] = entry = entry._replace(text=entry.text + word.translate(table))
            awaits_bases = False
            if len(entry.text) >= sites:
                unfinished.pop(entry.name, None)
    return entries


def read_matrix(source: Source, blocks: list[NexusBlock]) -> tuple[NexusBlock, list[Entry], int]:
    """Returns the block that has the matrix, its sequences, and their announced length."""
    block, matrix = _matrix_block(source, blocks)
    sizes = {k: v for x in blocks if x.name == "taxa" for k, v in x.settings("dimensions").items()}
    sizes |= block.settings("dimensions")
    if "nchar" not in sizes or not matrix.is_closed:
        cure = (
            "give DIMENSIONS NCHAR before the matrix and ; after it, or save the alignment as FASTA"
        )
        raise source.error(matrix.line, f"not a whole NEXUS file; {cure}")
    sites = int(sizes["nchar"]) if sizes["nchar"].isdecimal() and len(sizes["nchar"]) < 10 else 0
    length = sites or source.count(sizes["nchar"], matrix.line, "NCHAR")
    entries = _entries(matrix, length, block.settings("format"))
    if "ntax" in sizes and all(len(each.text) == sites for each in entries):
        announced = source.count(sizes["ntax"], matrix.line, "NTAX")
        source.check_announced(matrix.line, announced, len(entries), "sequences")
    return block, entries, sites
