"""LDhat's sites and positions, and GENETREE's table of haplotypes. Both list only what varies."""

import math
import re
from itertools import pairwise
from pathlib import Path

from forebear.cautions import Code
from forebear.data.options import ReadOptions, option
from forebear.data.source import ONE_POPULATION, Source
from forebear.errors import ForebearError
from forebear.files.text import read_text
from forebear.markers.sequences.formats.draft import (
    COMMENT_MARKS,
    AlignmentDraft,
    DraftLocus,
    Entry,
    uncommented,
)
from forebear.markers.sequences.formats.plain import fasta_entries

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SHAPE = re.compile("[LClc]")  # crossing over, or gene conversion


def _positions_file(source: Source) -> Path | None:
    """Returns LDhat's locs file: the one that is named, or else any beside the sites file."""
    if given := source.options.positions:
        return Path(given)
    path = source.path
    beside = path.with_name("locs".join(path.name.rsplit("sites", 1))), path.with_suffix(".locs")
    return next((each for each in beside if each != path and each.is_file()), None)


def _positions(path: Path, sites: int) -> tuple[list[float], float]:
    """Reads LDhat's locs file. Returns the sites' positions, and the length of the region."""
    lines = uncommented(Source(path, read_text(path), ReadOptions()))
    words = [(number, word) for number, line in lines for word in line.split()]
    words += [(1, "")] * (3 - len(words))
    for at, (number, word) in enumerate(words):
        if not (_SHAPE if at == 2 else _NUMBER).fullmatch(word):
            raise ForebearError(
                f"{path}, line {number}: not LDhat's positions, at {word[:40]!r}; give the number "
                "of sites, the length and L, and then each position"
            )
    count, span, *positions = (float(word) for _, word in words[:2] + words[3:])
    if not count == len(positions) == sites:
        raise ForebearError(
            f"{path}: {len(positions)} positions, of {count:g} announced, for {sites} sites; give "
            "one for each"
        )
    steps = (b - a for a, b in pairwise([0, *positions, span]))
    if not (0 < span < math.inf and all(step >= 0 for step in steps)):
        raise ForebearError(f"{path}: make the positions rise from 0 to the length, {span:g}")
    return positions, span


def read_ldhat(source: Source) -> AlignmentDraft:
    """Reads LDhat's sites file, of bases or of 0 and 1, with its positions if there are any."""
    number, header = next(iter(uncommented(source)), (1, ""))
    words = [*header.split(), "1", "1"][:3]
    count, sites, *ploidy = (source.count(word, number, "a count") for word in words)
    if ploidy != [1]:
        raise source.error(number, "these are unphased genotypes; phase them, and write 1 here")
    entries = fasta_entries(source, skipped=1)
    source.check_announced(number, count, len(entries), "sequences")
    letters = (set(each.text.upper()) for each in entries)
    is_binary = any(each & {"0", "1"} and not each & set("ACGT") for each in letters)
    locus = DraftLocus(source.path.stem, entries, sites, has_every_site=False, is_binary=is_binary)
    if path := _positions_file(source):
        locus.positions, locus.span = _positions(path, sites)
        source.notes.append(f"the sites' positions are from {path.name} (--positions)")
    else:
        cure = f"name LDhat's locs file with {option('positions')}"
        source.warn(Code.LAYOUT_GUESSED, "the sites are taken as evenly spaced", cure)
    return AlignmentDraft([locus], names_may_repeat=True, is_counted=True)


def read_genetree(source: Source) -> AlignmentDraft:
    """Reads GENETREE's table. A row is `[population] copies : sites`, or else `sites copies`."""
    entries = []
    for number, line in uncommented(source):
        before, colon, after = line.partition(":")
        sites = after.split() if colon else line.split()[:-1]
        counts = before.split() if colon else line.split()[-1:]
        copies = source.count("".join(counts[-1:]), number, "the number of copies")
        population = counts[0] if len(counts) > 1 else ONE_POPULATION
        entries.append(Entry(number, f"line {number}", "".join(sites), population, copies))
    source.notes.append("0 is taken as each site's ancestral state (--ancestral none, if unknown)")
    name = source.path.stem
    locus = DraftLocus(name, entries, has_every_site=False, is_binary=True, is_rooted=True)
    source.report_comments(COMMENT_MARKS)
    return AlignmentDraft([locus], is_counted=True)
