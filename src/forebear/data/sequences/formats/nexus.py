"""NEXUS, through Biopython, with the populations of DnaSP's taxon sets or of PopART's traits."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from forebear.cautions import Code
from forebear.data.genotypes.formats.source import Source
from forebear.data.genotypes.options import option, some
from forebear.data.sequences.formats.draft import Draft, Entry, Locus, first_lines

_COPY = re.compile(r"\.copy[0-9]*$")  # what Biopython adds to a repeated name
_TRAITS = re.compile(
    r"begin\s+traits\s*;.*?traitlabels\s+(.*?);.*?matrix\s(.*?);", re.IGNORECASE | re.DOTALL
)
# Biopython would parse the trees, and fail on other programs' blocks.
_UNUSED = re.compile(
    r"^\s*begin\s+(?!data|characters|taxa|sets)\w+\s*;.*?^\s*end(block)?\s*;",
    re.IGNORECASE | re.DOTALL | re.MULTILINE,
)
_COMMENT = re.compile(r"\[[^\]]*\]")
_MATRIX = re.compile(r"^\s*begin\s+(data|characters)\s*;", re.IGNORECASE | re.MULTILINE)
_TRANSPOSED = re.compile(r"\bformat\s[^;]*\btranspose\b(?!\s*=\s*no)", re.IGNORECASE)
_EXCLUDED = re.compile(
    r"^\s*(?:eliminate|exclude|exset\s*\*[^=;]*=)\s*([^;]*[^;\s])", re.IGNORECASE | re.MULTILINE
)
_WORD = re.compile(r"'([^']*)'|([^\s,]+)")


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _check_commands(source: Source, text: str) -> None:
    """Those that change the sample, and that Biopython passes over in silence."""
    if len(_MATRIX.findall(text)) > 1:
        raise source.error(
            None, "it has several matrices; put each in a file, and give their folder"
        )
    if _TRANSPOSED.search(text):
        raise source.error(None, "a TRANSPOSE matrix is not read; save the alignment as FASTA")
    if (found := _EXCLUDED.search(text)) and not source.options.exclude_sites:
        source.warn(
            Code.LAYOUT_GUESSED,
            f"the sites that the file excludes ({' '.join(found[1].split()):.60}) were kept",
            f"leave them out with {option('exclude_sites')}",
        )


def _parsed(source: Source) -> Any:
    import io

    from Bio.Nexus import Nexus

    # Biopython knows (AG) but not {AG}, for either of two bases.
    text = re.sub(r"\{([ACGTUacgtu]+)\}", r"(\1)", _UNUSED.sub("", source.text))
    text = text[max(text.upper().find("#NEXUS"), 0) :]
    try:
        with warnings.catch_warnings(action="ignore"):
            nexus = Nexus.Nexus(io.StringIO(text))
    except Exception as fault:  # it raises whatever its parser happens to meet
        raise source.error(
            None,
            f"not a whole NEXUS file ({' '.join(str(fault).split()):.150}); correct that, or save "
            "the alignment as FASTA",
        ) from None
    if nexus.datatype == "protein":
        raise source.error(None, "these are protein sequences; give the DNA that codes for them")
    if not nexus.matrix or nexus.datatype not in ("dna", "rna", "nucleotide"):
        raise source.error(None, "it has no matrix of DNA; give one with DATATYPE=DNA")
    return nexus


def _by_traits(source: Source, entries: list[Entry], labels: str, matrix: str) -> list[Entry]:
    names, known, counted = _words(labels), {each.name: each for each in entries}, []
    for name, *cells in filter(None, map(_words, matrix.split("\n"))):
        if name not in known or len(cells) != len(names) or not all(map(str.isdecimal, cells)):
            cure = f"give each sequence one row, with its name and {len(names)} counts"
            raise source.error(None, f"the traits of {name} are not understood; {cure}")
        own = zip(names, map(int, cells), strict=True)
        entry = known.pop(name)
        counted += [entry._replace(population=x, copies=n) for x, n in own if n]
    if lacking := {each.name for each in entries} - {each.name for each in counted}:
        source.warn(
            Code.LEFT_OUT, f"left out, as the traits do not count them: {some(sorted(lacking))}"
        )
    source.notes.append("populations and numbers of copies are those of the TRAITS block")
    return sorted(counted, key=lambda each: names.index(each.population))


def _by_sets(
    source: Source, entries: list[Entry], sets: Mapping[str, Sequence[str]]
) -> list[Entry]:
    homes = {member: name for name, members in sets.items() for member in members}
    if sum(map(len, sets.values())) == len(homes) == len(entries):
        source.notes.append("populations are the file's sets of taxa")
        return [each._replace(population=homes[each.name]) for each in entries]
    if sets and not (source.options.population_table or source.options.populations_from_names):
        source.warn(
            Code.LEFT_OUT,
            f"the sets of taxa ({some(list(sets))}) overlap or leave some out, so all sequences "
            "are one population",
            f"give populations with {option('population_table')}",
        )
    return entries


def read(source: Source) -> Draft:
    _check_commands(source, text := _COMMENT.sub("", source.text))
    nexus, lines = _parsed(source), first_lines(source)
    marks = str.maketrans({nexus.missing: "?", nexus.gap: "-"})
    entries = []
    for label in nexus.taxlabels:
        name = label if label in source.text else _COPY.sub("", label)
        entries.append(Entry(lines.get(name), name, str(nexus.matrix[label]).translate(marks)))
    if traits := _TRAITS.search(text):
        entries = _by_traits(source, entries, traits[1], traits[2])
    else:
        entries = _by_sets(source, entries, next(iter(nexus.taxpartitions.values()), nexus.taxsets))
    return Draft([Locus(source.path.stem, entries)], bool(traits), dict(nexus.charsets))
