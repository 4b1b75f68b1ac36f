"""Arlequin projects: `Key=value` settings, and a block in braces for each sample."""

import re
import sys
from collections.abc import Container, Iterable, Iterator

from forebear.cautions import Code
from forebear.data.naming import numbered_loci
from forebear.data.options import some
from forebear.data.source import Source
from forebear.files.delimited import Row
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_SETTING = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|[^\s{]*)""")
_BARE_NAME = re.compile(r"""(\bSampleName\s*=)\s*([^\s="'][^="']*)$""", re.IGNORECASE)
_PROFILE = re.compile(r"\[profile\]\s*($|#|\w+\s*=)", re.IGNORECASE)
_BLOCK = re.compile(r"\b(SampleData|HaplList)\s*=", re.IGNORECASE)
_COMMENT = re.compile(r"""("[^"]*"|=\s*'[^']*')|#.*""")
_OTHER_SECTION = re.compile(r"\[\[(Structure|DistanceMatrix|Mantel)\]\]", re.IGNORECASE)

Settings = dict[str, str]


def recognises(source: Source) -> bool:
    return any(_PROFILE.match(line) for _, line in source.lines)


def blocks(source: Source) -> Iterator[tuple[str, int, Settings, list[Row]]]:
    """Yields each block's kind, first line, the settings in force at its end, and its rows.

    The kind is `sampledata` or `hapllist`, and the settings' keys are in lower case.
    """
    settings: Settings = {}
    kind, start = "", 0
    rows: list[Row] = []
    for number, written in source.lines:
        line = _COMMENT.sub(lambda found: found[1] or "", written)
        if not kind:
            for key, value in _SETTING.findall(_BARE_NAME.sub(r'\1"\2"', line.rstrip())):
                settings[key.lower()] = value.strip("\"'")
            if not (opening := _BLOCK.search(line)):
                continue
            kind, start, rows = opening[1].lower(), number, []  # a new block
            line = line[opening.end() :]
        if re.match(r"\s*\{?\s*EXTERN\b", line):
            raise source.error(
                number,
                "the data are in another file; paste them between braces, in place of EXTERN",
            )
        inside, closed, _ = line.partition("}")
        if cells := re.findall(r'"[^"]*"|[^\s,;{]+', inside):
            rows.append(Row(number, list(map(sys.intern, cells))))
        if closed:
            yield kind, start, settings, rows
            kind = ""
            settings.pop("samplename", None)
            settings.pop("samplesize", None)
    if kind:
        raise source.error(start, "this block never ends; close it with }")


def report_unused(source: Source, listed: Iterable[str], used: Container[str]) -> None:
    """Tells the user what lies outside the samples: groups, distances and unused haplotypes.

    `listed` has the names in the list of haplotypes, and `used` those that the samples have.
    """
    source.report_comments("#")
    if unused := [name for name in listed if name not in used]:
        source.warn(
            Code.LEFT_OUT, f"listed haplotypes that no sample has were left out: {some(unused)}"
        )
    if sections := sorted(set(_OTHER_SECTION.findall(source.text))):
        source.notes.append(f"these sections were not used: {some(sections)}")
    outside = re.sub(r"\{[^}]*\}", lambda found: "\n" * found[0].count("\n"), source.text)
    lines = enumerate((_COMMENT.sub("", line).strip() for line in outside.split("\n")), 1)
    stray = [str(n) for n, line in lines if len(line.split()) > 1 and not re.search(r"[=\[]", line)]
    if stray:
        message = f"line(s) {some(stray)} lie outside any sample's braces, and were left out"
        source.warn(Code.LEFT_OUT, message, "move them inside if they are data")


def _check_profile(source: Source, settings: Settings) -> None:
    for key, allowed in (("DataType", ("MICROSAT", "STANDARD")), ("Frequency", ("ABS",))):
        if (value := settings.get(key.lower(), allowed[0])).upper() not in allowed:
            raise source.error(None, f"{key}={value} is not read; export with {key}={allowed[0]}")
    if settings.get("recessivedata") == "1":
        raise source.error(
            None,
            "RecessiveData=1 is not read; if the markers are codominant, set it to 0 and "
            "write null alleles as missing data",
        )


def _separated(cells: list[str], settings: Settings) -> list[str]:
    """Splits cells into loci, at the LocusSeparator, or into characters if that is NONE."""
    mark = settings.get("locusseparator", "")
    if mark.upper() == "NONE" and len(cells) == 1:
        return list(cells[0])
    if len(mark) == 1:
        return [part for cell in cells for part in cell.split(mark) if part]
    return cells


def _entries(
    source: Source, settings: Settings, rows: list[Row], copies: int, leading: int
) -> Iterator[tuple[Row, list[list[str]]]]:
    """Yields each entry's first row, and the alleles of each of its copies.

    An entry has a row for each copy, and its first row starts with `leading` cells of labels.
    """
    position = 0
    while position < len(rows):
        first = rows[position]
        alleles = [_separated(first.cells[leading:], settings)]
        if copies == 2 and alleles[0]:
            position += 1
            second = rows[position] if position < len(rows) else Row(first.line, [])
            alleles.append(_separated(second.cells, settings))
            source.check_width(second.line, len(alleles[1]), len(alleles[0]), "second alleles")
        yield first, alleles
        position += 1


def _blank_if_untyped(text: str, untyped: str) -> str:
    """Returns the text, or nothing if it is the file's code for untyped.

    A letter for untyped may be repeated to an allele's width. A digit may not: 99 is a size.
    """
    return "" if text == untyped or (not untyped.isdecimal() and set(text) == {untyped}) else text


def read(source: Source) -> GenotypeDraft:
    draft = GenotypeDraft([], [], [])
    listed: dict[str, list[list[str]]] = {}
    settings: Settings = {}
    records: list[tuple[DraftIndividual, list[list[str]]]] = []
    for kind, start, settings, rows in blocks(source):
        _check_profile(source, settings)
        if kind == "hapllist":
            entries = _entries(source, settings, rows, copies=1, leading=1)
            listed |= {row.cells[0]: alleles for row, alleles in entries}
            continue
        copies = 2 if settings.get("genotypicdata") == "1" else 1
        size = 0
        for (line, cells), alleles in _entries(source, settings, rows, copies, leading=2):
            count = source.count("".join(cells[1:2]), line, "the number of individuals")
            if not alleles[0]:
                if cells[0] not in listed or copies == 2:
                    raise source.error(line, f"{cells[0]} has no alleles; add them after the count")
                alleles = listed[cells[0]]
            draft.loci = draft.loci or numbered_loci(len(alleles[0]))
            source.check_width(line, len(alleles[0]), len(draft.loci), "alleles")
            one = DraftIndividual(line, cells[0].strip('"'), len(draft.populations), [], count)
            records.append((one, alleles))
            size += count
        if "samplesize" in settings:
            announced = source.count(settings["samplesize"], start, "the SampleSize")
            if announced != size * copies:  # some programs count genes
                source.check_announced(start, announced, size, "individuals")
        draft.populations.append(settings.get("samplename", ""))
    report_unused(source, listed, {one.name for one, _ in records})
    # A short file can name a long haplotype many times.
    source.check_size(None, len(records), len(draft.loci))
    untyped = settings.get("missingdata", "?")
    for one, alleles in records:
        genotypes = [
            source.genotype((_blank_if_untyped(text, untyped) for text in texts), one.line, locus)
            for locus, *texts in zip(draft.loci, *alleles, strict=True)
        ]
        draft.individuals.append(one._replace(genotypes=genotypes))
    if untyped.strip("0"):
        source.report_zeros((text for _, rows in records for row in rows for text in row), untyped)
    if "nbsamples" in settings:
        announced = source.count(settings["nbsamples"], 1, "NbSamples")
        source.check_populations(announced, len(draft.populations))
    return draft
