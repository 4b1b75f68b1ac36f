"""Arlequin projects: `Key=value` settings, and a block in braces for each sample."""

import re
from collections.abc import Iterator

from forebear.files.delimited import Row
from forebear.genotypes.container import numbered_loci
from forebear.genotypes.readers.source import Draft, Individual, Source

_SETTING = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|[^\s{]*)""")
_BLOCK = re.compile(r"\b(SampleData|HaplList)\s*=", re.IGNORECASE)
_COMMENT = re.compile(r"""("[^"]*"|'.')|#.*""")

Settings = dict[str, str]


def recognises(source: Source) -> bool:
    return any(line.lower().startswith("[profile]") for _, line in source.lines)


def _blocks(source: Source) -> Iterator[tuple[str, int, Settings, list[Row]]]:
    """Each block's kind, first line and rows, with the settings in force at its end."""
    settings: Settings = {}
    kind, start = "", 0
    rows: list[Row] = []
    for number, written in source.lines:
        line = _COMMENT.sub(lambda found: found[1] or "", written)
        if not kind:
            for key, value in _SETTING.findall(line):
                settings[key.lower()] = value.strip("\"'")
            if not (opening := _BLOCK.search(line)):
                continue
            kind, start, rows, line = opening[1].lower(), number, [], line[opening.end() :]
        if re.match(r"\s*\{?\s*EXTERN\b", line):
            raise source.error(number, "the data are in another file; paste them between braces")
        inside, closed, _ = line.partition("}")
        if cells := re.findall(r'"[^"]*"|[^\s,;{]+', inside):
            rows.append(Row(number, cells))
        if closed:
            yield kind, start, settings, rows
            kind = ""
            settings.pop("samplename", None)
            settings.pop("samplesize", None)
    if kind:
        raise source.error(start, "this block never ends; close it with }")


def _check_profile(source: Source, settings: Settings) -> None:
    for key, allowed in (("DataType", ("MICROSAT", "STANDARD")), ("Frequency", ("ABS",))):
        if (value := settings.get(key.lower(), allowed[0])).upper() not in allowed:
            raise source.error(None, f"{key}={value} is not read; export with {key}={allowed[0]}")


def _entries(
    source: Source, rows: list[Row], copies: int, leading: int
) -> Iterator[tuple[Row, list[list[str]]]]:
    """Each entry's first row, and the alleles of each of its copies."""
    position = 0
    while position < len(rows):
        first = rows[position]
        alleles = [first.cells[leading:]]
        if copies == 2 and alleles[0]:
            position += 1
            second = rows[position] if position < len(rows) else Row(first.line, [])
            source.check_width(second.line, len(second.cells), len(alleles[0]), "second alleles")
            alleles.append(second.cells)
        yield first, alleles
        position += 1


def read(source: Source) -> Draft:
    draft = Draft([], [], [])
    listed: dict[str, list[list[str]]] = {}
    settings: Settings = {}
    for kind, start, settings, rows in _blocks(source):
        _check_profile(source, settings)
        if kind == "hapllist":
            listed |= {row.cells[0]: alleles for row, alleles in _entries(source, rows, 1, 1)}
            continue
        copies, size = 2 if settings.get("genotypicdata") == "1" else 1, 0
        untyped = settings.get("missingdata", "?")
        for (line, cells), alleles in _entries(source, rows, copies, 2):
            count = source.count("".join(cells[1:2]), line, "the number of individuals")
            if not alleles[0]:
                if cells[0] not in listed or copies == 2:
                    raise source.error(line, f"{cells[0]} has no alleles; add them after the count")
                alleles = listed[cells[0]]
            draft.loci = draft.loci or numbered_loci(len(alleles[0]))
            source.check_width(line, len(alleles[0]), len(draft.loci), "alleles")
            genotypes = [
                tuple(source.allele("" if text == untyped else text, line, locus) for text in texts)
                for locus, *texts in zip(draft.loci, *alleles, strict=True)
            ]
            name, population = cells[0].strip('"'), len(draft.populations)
            draft.individuals.append(Individual(line, name, population, genotypes, count))
            size += count
        if "samplesize" in settings:
            announced = source.count(settings["samplesize"], start, "the SampleSize")
            if announced != size * copies:  # some programs count genes
                source.check_announced(start, announced, size, "individuals")
        draft.populations.append(settings.get("samplename", ""))
    if "nbsamples" in settings:
        announced = source.count(settings["nbsamples"], 1, "NbSamples")
        source.check_populations(announced, len(draft.populations))
    return draft
