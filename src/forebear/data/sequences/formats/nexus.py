"""NEXUS, through Biopython, with the populations of DnaSP's taxon sets or of PopART's traits."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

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


def _parsed(source: Source) -> Any:
    import io

    from Bio.Nexus import Nexus

    try:
        with warnings.catch_warnings(action="ignore"):
            nexus = Nexus.Nexus(io.StringIO(_UNUSED.sub("", source.text.lstrip())))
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
    names, known, counted = labels.split(), {each.name: each for each in entries}, []
    for name, *cells in filter(None, (re.findall(r"[^\s,]+", row) for row in matrix.split("\n"))):
        if name not in known or len(cells) != len(names) or not all(map(str.isdecimal, cells)):
            cure = f"give a sequence's name and {len(names)} counts"
            raise source.error(None, f"the traits of {name} are not understood; {cure}")
        own = zip(names, map(int, cells), strict=True)
        counted += [known[name]._replace(population=x, copies=n) for x, n in own if n]
    if lacking := known.keys() - {each.name for each in counted}:
        source.warnings.append(
            f"left out, as the traits do not count them: {some(sorted(lacking))}"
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
        source.warnings.append(
            f"the sets of taxa ({some(list(sets))}) overlap or leave some out, so all sequences "
            f"are one population; give populations with {option('population_table')}"
        )
    return entries


def read(source: Source) -> Draft:
    nexus, lines = _parsed(source), first_lines(source)
    marks = str.maketrans({nexus.missing: "?", nexus.gap: "-"})
    entries = []
    for label in nexus.taxlabels:
        name = label if label in source.text else _COPY.sub("", label)
        entries.append(Entry(lines.get(name), name, str(nexus.matrix[label]).translate(marks)))
    if traits := _TRAITS.search(re.sub(r"\[[^\]]*\]", "", source.text)):
        entries = _by_traits(source, entries, traits[1], traits[2])
    else:
        entries = _by_sets(source, entries, next(iter(nexus.taxpartitions.values()), nexus.taxsets))
    return Draft([Locus(source.path.stem, entries)], bool(traits), dict(nexus.charsets))
