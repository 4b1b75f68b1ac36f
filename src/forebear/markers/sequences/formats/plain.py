"""FASTA, PHYLIP and Clustal, through Biopython: names and sequences, and no populations."""

import io
import re
from collections import Counter

from forebear.data.source import Source, is_whole
from forebear.markers.sequences.formats.draft import (
    COMMENT_MARKS,
    AlignmentDraft,
    DraftLocus,
    Entry,
    first_lines,
    uncommented,
)
from forebear.markers.sequences.reading.recognition import CLUSTAL_HEADINGS


def fasta_entries(source: Source, skipped: int = 0) -> list[Entry]:
    """Returns the FASTA records that follow the first `skipped` lines, comments aside.

    A name is its line's first word. If any of those repeats, names are the whole lines.
    """
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    lines = uncommented(source)[skipped:]
    numbers = [number for number, line in lines if line.startswith(">")]
    if not numbers or numbers[0] != lines[0][0]:
        line = lines[0][0] if lines else 1
        raise source.error(line, "begin each sequence with a line like >name")
    records = list(SimpleFastaParser(io.StringIO("\n".join(line for _, line in lines))))
    titles = [title.strip() for title, _ in records]
    words = ["".join(title.split()[:1]) for title in titles]
    names = words if max(Counter(words).values()) == 1 else titles
    source.report_comments(COMMENT_MARKS)
    return [
        Entry(number, name, text, description=title.strip().removeprefix(name))
        for number, name, (title, text) in zip(numbers, names, records, strict=True)
    ]


def read_fasta(source: Source) -> AlignmentDraft:
    """Reads a FASTA file as one locus, named after the file."""
    return AlignmentDraft([DraftLocus(source.path.stem, fasta_entries(source))])


def _alignments(text: str, dialect: str) -> list[list[tuple[str, str]]]:
    """Returns the names and letters of each alignment that Biopython finds in a text."""
    from Bio import AlignIO

    found = AlignIO.parse(io.StringIO(text), dialect)
    return [[(record.id, str(record.seq)) for record in alignment] for alignment in found]


def _loci(source: Source, alignments: list[list[tuple[str, str]]]) -> list[DraftLocus]:
    lines, stem = first_lines(source), source.path.stem
    return [
        DraftLocus(
            f"{stem}_{n}" if len(alignments) > 1 else stem,
            [Entry(lines.get(name), name, text) for name, text in records],
        )
        for n, records in enumerate(alignments, 1)
    ]


def _in_turn(lines: list[tuple[int, str]], count: int, sites: int) -> list[Entry] | None:
    """Reads a name of any length and then its bases, over any number of lines, as PAML does.

    Returns None unless that gives `count` sequences of `sites` sites.
    """
    entries: list[Entry] = []
    for number, line in lines:
        words = line.split()
        if not entries or len(entries[-1].text) >= sites:
            entries.append(Entry(number, words.pop(0), ""))
        entries[-1] = entries[-1]._replace(text=entries[-1].text + "".join(words))
    is_as_announced = len(entries) == count and all(len(each.text) == sites for each in entries)
    return entries if is_as_announced else None


def _is_all_read(text: str, alignments: list[list[tuple[str, str]]]) -> bool:
    """True if nothing is left over: Biopython stops at the announced number of sequences."""
    read = [name + bases for records in alignments for name, bases in records]
    read += [f"{len(records)}{len(records[0][1])}" for records in alignments]
    return len("".join("".join(read).split())) == len("".join(text.split()))


def read_phylip(source: Source) -> AlignmentDraft:
    """Reads a PHYLIP file, with a locus for each of its alignments.

    Its dialects can be told apart only by which one gives the announced lengths.
    """
    (start, first), *lines = uncommented(source) or [(1, "")]
    if len(header := first.split()[:2]) < 2 or not all(map(is_whole, header)):
        cure = "start with the numbers of sequences and of sites, as in `20 600`"
        raise source.error(start, cure)
    source.report_comments(COMMENT_MARKS)
    text = "\n".join([" ".join(x.lstrip("0") for x in header), *(line for _, line in lines), ""])
    text = text.replace(".", "\0")  # Biopython refuses the dot that means "as in the first"
    count, sites = (int(each[:9]) for each in header)
    for dialect in ("phylip-relaxed", "phylip", "phylip-sequential"):
        try:
            found = _alignments(text, dialect)
        except (ValueError, IndexError, AssertionError):
            continue
        if found and len(found[0][0][1]) == sites and _is_all_read(text, found):
            dotted = [[(a.replace("\0", "."), b.replace("\0", ".")) for a, b in x] for x in found]
            return AlignmentDraft(_loci(source, dotted))
    if entries := _in_turn(lines, count, sites):
        return AlignmentDraft([DraftLocus(source.path.stem, entries, sites)])
    rows = {number: line.split(None, 1) for number, line in lines}
    if len(rows) == count and all(len(row) == 2 for row in rows.values()):  # the fault has a place
        entries = [Entry(number, name, text) for number, (name, text) in rows.items()]
        return AlignmentDraft([DraftLocus(source.path.stem, entries, sites)])
    raise source.error(
        start,
        f"{count} sequences of {sites} sites are announced, and the {len(lines)} lines that follow "
        "do not hold just those; correct the numbers, or save the alignment as FASTA",
    )


def read_clustal(source: Source) -> AlignmentDraft:
    """Reads a Clustal file, with a locus for each of its alignments."""
    number, last = source.lines[-1]
    if last.split()[0] in CLUSTAL_HEADINGS:  # Biopython would wait for ever for a sequence
        raise source.error(number, "no sequence follows this heading; restore them, or remove it")
    # Biopython wants the marks of conservation exactly under their sites, and they say nothing new.
    text = re.sub(r"(?m)^[ \t]+[*:.][*:. \t]*$", "", source.text.lstrip())
    try:
        return AlignmentDraft(_loci(source, _alignments(text, "clustal")))
    except (ValueError, IndexError, AssertionError) as fault:
        why = " ".join(str(fault).split()) or "its columns are out of line"
        cure = "save the alignment as FASTA"
        raise source.error(None, f"not a whole Clustal file ({why:.80}); {cure}") from None
