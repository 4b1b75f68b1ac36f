"""Long tables, with a row for each individual and locus: GeneMapper, GeneMarker and BayesAss."""

import math
import re
from collections import Counter
from functools import partial
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.groupings import Labels, choose_grouping, named_with_sizes
from forebear.data.headings import find_column, role
from forebear.data.options import some
from forebear.data.source import ONE_POPULATION, Genotype, Source, index_of
from forebear.files.delimited import DELIMITERS, Row
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_MARKER = re.compile(r"(markers?|locus|loci|locusname|markername|locusid)")
_ALLELE = re.compile(r"(allele|al?)[0-9]*|genotype")
_SIZE = re.compile(r"size[0-9]*")
_OF_THE_TRACE = re.compile(
    r"(size|height|peakarea|area|datapoint|score|mutation|ae|aecomment|quality)[0-9]*|dye|panel|"
    r"(sample)?file(name)?|runname|ado|gq|os|shp|oba|spa|bin|phr|lph|spu|an|bd|cc|ovl|xtlk"
)
_CONTROL = re.compile(
    r"(allelic)?ladder.*|(neg|pos)(ative|itive)?(control|ctrl)?\d*|ntc\d*|blank\d*"
)


class Layout(NamedTuple):
    """The positions of a long table's columns. BayesAss's files have no header."""

    delimiter: str
    header: Row | None
    name: int
    population: int | None
    marker: int
    alleles: list[int]


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.lower())


def _by_headings(source: Source, delimiter: str, header: Row) -> Layout | None:
    """Returns the layout, if this row has headings for individuals, one marker and alleles."""

    def having(pattern: re.Pattern[str]) -> list[int]:
        return [n for n, cell in enumerate(header.cells) if pattern.fullmatch(_plain(cell))]

    def column(name: str) -> int | None:
        if (given := getattr(source.options, name)) is not None:
            return find_column(source, name, given, header.cells)
        roles = enumerate(map(role, header.cells))
        ranked = [(found[1], n) for n, found in roles if found and found[0] == name]
        return min(ranked)[1] if ranked else None

    markers, alleles = having(_MARKER), having(_ALLELE) or having(_SIZE)
    if len(markers) != 1 or not alleles:
        return None
    name = column("id_column")
    name = next(iter(having(re.compile("sample.*|file.*"))), None) if name is None else name
    if name is None:
        return None
    return Layout(delimiter, header, name, column("population_column"), markers[0], alleles)


def _first_individual_recurs(source: Source, rows: list[Row]) -> bool:
    """True if the first individual has a row at another locus, anywhere in the file.

    In a file sorted by locus, such rows lie beyond the first lines.
    """
    name, population, locus = map(re.escape, rows[0].cells[:3])
    again = rf"^{name}[\s,;]+{population}[\s,;]+(?!{locus}[\s,;])"
    return bool(re.search(again, source.text, re.MULTILINE))


def _is_bayesass(source: Source, rows: list[Row]) -> bool:
    """True for rows of individual, population, locus and two alleles, with several loci each."""
    if len(rows) < 4 or any(len(row.cells) != 5 for row in rows):
        return False
    if any(source.value(cell) is None for row in rows for cell in row.cells[3:]):
        return False
    pairs = Counter((row.cells[0], row.cells[1], row.cells[2]) for row in rows)
    loci = {row.cells[2] for row in rows}
    names = Counter((row.cells[0], row.cells[1]) for row in rows)
    worded = all(source.value(locus) is None for locus in loci)
    # In STRUCTURE's two rows an individual, the third column would be an allele.
    repeated = max(names.values()) == len(loci) > (1 if worded else 2)
    return max(pairs.values()) == 1 and (
        repeated or (worded and _first_individual_recurs(source, rows))
    )


def _layout(source: Source) -> Layout | None:
    for delimiter in (mark for mark in DELIMITERS if mark in source.head):
        rows = source.first_rows(delimiter)
        for header in rows[:30]:
            if found := _by_headings(source, delimiter, header):
                return found
        if _is_bayesass(source, rows):
            return Layout(delimiter, None, 0, 1, 2, [3, 4])
    return None


def recognises(source: Source) -> bool:
    return _layout(source) is not None


# By population and individual, then locus: the line, and the alleles as written.
Calls = dict[tuple[str, str], dict[str, tuple[int, tuple[str, ...]]]]


def _check_columns(source: Source, layout: Layout, rows: list[Row]) -> None:
    """Checks the choice of the column of populations, and names the columns that are left out."""
    if not (header := layout.header):
        return
    body = [row for row in rows if row.line > header.line and row.cells != header.cells]
    width = max(len(row.cells) for row in (header, *body))
    by_name = {tuple(row.cells[layout.name : layout.name + 1]): row for row in body[::-1]}
    firsts = list(by_name.values())[::-1]  # each individual's first row
    known = (layout.name, layout.marker, *layout.alleles)
    columns = {
        n: Labels(header.cell(n) or str(n + 1), header.cell(n), [row.cell(n) for row in firsts])
        for n in range(width)
        if n not in known and any(row.cell(n) for row in body)
    }
    if source.options.population_column is None and firsts:
        headed = [each for each in columns.values() if each.has_population_heading]
        choose_grouping(headed, partial(source.error, None), rows_are_individuals=False)
    unused = [each for n, each in columns.items() if n != layout.population]
    if doubtful := [x for x in unused if not _OF_THE_TRACE.fullmatch(_plain(x.heading))]:
        message = f"columns left out: {some(list(map(named_with_sizes, doubtful)), 30)}"
        source.warn(Code.LEFT_OUT, message, "--population-column can name one of populations")
    if of_traces := [each.name for each in unused if each not in doubtful]:
        source.notes.append(f"columns about the traces were left out: {some(of_traces, 30)}")


def _in_one_spelling(source: Source, calls: Calls) -> Calls:
    """Joins individuals whose names differ only in letter case, if no locus is typed in both."""
    merged: Calls = {}
    firsts: dict[tuple[str, str], tuple[str, str]] = {}
    respelt, apart = [], []
    for key, own in calls.items():
        first = firsts.setdefault((key[0].casefold(), key[1].casefold()), key)
        if first == key or own.keys() & merged[first].keys():
            merged[key] = own
            if first[1] != key[1]:
                apart.append(f"{first[1]} and {key[1]}")
        else:
            merged[first] |= own
            change = f"{' '.join(key)} as {' '.join(first)}"
            respelt.append(change.replace(f"{ONE_POPULATION} ", ""))
    if respelt:
        message = f"names that differ only in letter case were read as one: {some(respelt)}"
        source.warn(Code.SIMILAR_NAMES, message, "rename them if they are two individuals")
    if apart:
        message = f"names that differ only in letter case were kept apart: {some(apart)}"
        source.warn(Code.SIMILAR_NAMES, message, "spell them alike if they are one individual")
    return merged


def _calls(source: Source, layout: Layout) -> Calls:
    """Gathers each individual's alleles at each locus, and refuses calls that disagree."""
    calls: Calls = {}
    known: dict[tuple[str, ...], tuple[str, ...]] = {}
    header = layout.header
    rows = source.rows(layout.delimiter)
    source.report_comments("# ", {row.line for row in rows})
    if header and rows[0].line < header.line:
        source.notes.append(f"the headings are on line {header.line}; lines above were skipped")
    repeats = []
    spellings: dict[str, str] = {}
    end = len(rows)
    while header and end > 1 and not any(rows[end - 1].cells[1:]):
        end -= 1
    if rows[end:]:
        source.notes.append(f"lines from {rows[end].line} on were taken as notes under the table")
    _check_columns(source, layout, rows[:end])
    for line, cells in rows[:end]:
        if header and (line <= header.line or cells == header.cells):
            continue
        if not header or layout.delimiter == " ":
            source.check_width(line, len(cells), len(header.cells) if header else 5, "cells")
        if header:
            cells += [""] * len(header.cells)
        name = cells[layout.name]
        marker = spellings.setdefault(cells[layout.marker].casefold(), cells[layout.marker])
        group = ONE_POPULATION if layout.population is None else cells[layout.population]
        if not (name and marker and group):
            raise source.error(line, "give each row an individual, a locus and any population")
        written = ("?" if cells[n].lower() in ("n/a", "#n/a") else cells[n] for n in layout.alleles)
        texts = tuple(part for cell in written for part in cell.split("/") if part)
        own = calls.setdefault((group, name), {})
        if marker in own and len(layout.alleles) == 1:  # each allele has a row of its own
            texts = own[marker][1] + texts
        elif marker in own and not all(map(source.is_missing, own[marker][1])):
            if sorted(texts) != sorted(own[marker][1]) and not all(map(source.is_missing, texts)):
                raise source.error(
                    line,
                    f"{name} has another genotype at {marker} on line {own[marker][0]}; keep one, "
                    "or give the two samples different names",
                )
            repeats.append(str(line))
            continue
        own[marker] = line, known.setdefault(texts, texts)
    if repeats:
        source.notes.append(f"line(s) {some(repeats)} repeat an earlier call, and add nothing")
    return _in_one_spelling(source, calls)


def read(source: Source) -> GenotypeDraft:
    if not (layout := _layout(source)):
        raise source.error(None, "name the columns Sample, Marker, Allele 1 and Allele 2")
    calls = _calls(source, layout)
    controls = [key for key in calls if _CONTROL.fullmatch(_plain(key[1].removesuffix(".fsa")))]
    if controls:
        names = [name for _, name in controls]
        source.warn(Code.LEFT_OUT, f"controls were left out: {some(names)}")
        calls = {key: own for key, own in calls.items() if key not in controls}
    copies: dict[str, int] = {}
    for own in calls.values():
        for marker, (_, texts) in own.items():
            copies[marker] = max(copies.get(marker, 0), len(texts))
    if sexing := [marker for marker in copies if _plain(marker) in ("amel", "amelogenin", "sex")]:
        source.warn(Code.LEFT_OUT, f"left out as a marker of sex: {some(sexing)}")
    loci = [marker for marker in copies if marker not in sexing]
    # These programs leave the second allele of a homozygote empty.
    diploid = source.options.ploidy == 2 or 2 * sum(copies[each] > 1 for each in loci) > len(loci)
    doubled = 0
    populations: dict[str, int] = {}
    individuals = []
    for (group, name), own in calls.items():
        first = min(line for line, _ in own.values())
        genotypes: list[Genotype] = []
        for locus in loci:
            line, texts = own.get(locus, (first, ()))
            if len(texts) == 1 and (diploid or copies[locus] > 1) and not locus.startswith("DY"):
                if not source.is_missing(texts[0]):
                    doubled += 1
                texts *= 2
            genotypes.append(source.genotype(texts, line, locus) if texts else (math.nan,))
        individuals.append(DraftIndividual(first, name, index_of(populations, group), genotypes))
    if doubled:
        source.notes.append(f"{doubled} lone allele(s) were read as homozygotes")
    return GenotypeDraft(loci, list(populations), individuals, has_labels=True)
