"""Which neighbouring columns of numbers are the two alleles of one locus.

Headings often say so. Where they do not, two readings of the whole table are weighed: that every
column is a haploid locus, and that the columns pair up. The alleles of one locus share a ladder,
and different loci seldom do.
"""

import math
import re
from collections.abc import Sequence
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

import numpy as np

from forebear.data.headings import multicopy_marker, shared_stem, suffixed_pairs
from forebear.data.labels import shared_start
from forebear.data.options import option
from forebear.data.source import Source
from forebear.markers.microsatellites.formats.table.column import Column, Content
from forebear.markers.microsatellites.formats.table.packing import could_be_single_digits

# Log odds for pairs against haploid loci.
_PRIOR, _DECISIVE = -2.0, 2.0
_IN_ORDER, _NO_SHARED_LADDER, _MATCHING_HEADINGS = 2, -4, 4

_SUFFIX = re.compile(r"(?i)[._ -]+(allele|a)?[._ -]*[0-9a-h]$|(?<=\d)[a-h]$")
_MOST_COMPARED = 40  # columns, to learn how often different loci share a ladder


class LocusColumns(NamedTuple):
    """A locus's name, and the columns that hold its alleles."""

    name: str
    columns: list[Column]


def _refuse_polyploids(source: Source, columns: Sequence[Column]) -> None:
    stems, stem = [], ""
    for column in columns:
        stem = _SUFFIX.sub("", column.heading) or stem
        stems.append(stem)
    placed = zip(stems, columns, strict=True)
    runs = [[column for _, column in run] for _, run in groupby(placed, key=lambda each: each[0])]
    wide = [
        run
        for run in runs
        if 2 < len(run) <= 8
        and run[2].typed
        and (run[0].shares_a_ladder(run[2]) or run[1].shares_a_ladder(run[2]))
        and not multicopy_marker(run[0].heading)
    ]
    # `L_1`, `L_2`, `L_3` alone may as well be three haploid loci.
    if 2 * len(wide) > len(runs) and (len(runs) > 1 or not all(each.heading for each in wide[0])):
        raise source.error(
            None,
            f"{wide[0][0].name} is the first of {len(wide[0])} columns for one locus, and "
            "polyploids are not read; give one or two alleles at each locus",
        )


def _by_headings(source: Source, columns: Sequence[Column]) -> list[LocusColumns]:
    """Groups the columns into loci as far as their headings say so, as `A_1` and `A_2` do."""
    plain = [each.heading for each in columns if not multicopy_marker(each.heading)]
    suffixed = source.options.ploidy != 1 and suffixed_pairs(plain)
    loci: list[LocusColumns] = []
    for column in columns:
        name, marker = column.heading, multicopy_marker(column.heading)
        last, held = loci[-1] if loci else ("", [])
        follows = [each.position for each in held] == [column.position - 1]
        stem = shared_stem(last, name) if follows else None
        if marker and marker == last:
            held.append(column)
        elif stem and (name == last or suffixed or (not name and any(column.cells))):
            loci[-1] = LocusColumns(stem, [*held, column])
        elif name:
            loci.append(LocusColumns(marker or name, [column]))
        elif any(column.cells):
            raise source.error(
                None,
                f"column {column.position + 1} has no heading; add one, or give "
                f"{column.position + 1} to {option('ignore_columns')}",
            )
    return loci


def _difference(first: str, second: str) -> tuple[str, str, str]:
    """Returns what two headings share, and what is left of each."""
    start = len(shared_start([first, second]))
    end = len(shared_start([first[start:][::-1], second[start:][::-1]]))
    shared = max(first[:start], first[len(first) - end :], key=len).strip("._ -")
    return shared, first[start : len(first) - end], second[start : len(second) - end]


def _is_sorted(first: Column, second: Column) -> bool:
    """True if the first column never exceeds the second, is often less, and sometimes equal.

    People write the shorter allele first. Two loci are in order in every row only by luck.
    """
    gaps = second.numbers - first.numbers
    return bool(not (gaps < 0).any() and np.count_nonzero(gaps > 0) >= 3 and (gaps == 0).any())


def _odds_of_pairs(columns: Sequence[Column]) -> float:
    """Returns the log odds that the columns pair up in turn, against each being a haploid locus."""
    pairs = list(zip(columns[::2], columns[1::2], strict=True))
    unpaired = [
        a.shares_a_ladder(b)
        for (m, a), (n, b) in combinations(enumerate(columns[:_MOST_COMPARED]), 2)
        if m // 2 != n // 2
    ]
    by_chance = (sum(unpaired) + 1) / (len(unpaired) + 2)
    odds = _PRIOR
    for first, second in pairs:
        if first.shares_a_ladder(second):
            odds += (_IN_ORDER if _is_sorted(first, second) else 0) - math.log(by_chance)
        else:
            odds += _NO_SHARED_LADDER
    differences = {_difference(a.heading, b.heading)[1:] for a, b in pairs}
    return odds + _MATCHING_HEADINGS if len(pairs) > 1 and len(differences) == 1 else odds


def _is_no_pair(first: Column, second: Column) -> bool:
    shared = _difference(first.heading, second.heading)[0]
    return len(shared) < 2 and not first.shares_a_ladder(second)


def _by_endings(source: Source, lone: list[Column]) -> list[LocusColumns] | None:
    """Pairs columns whose headings differ in one way at most loci, as A_short and A_long do.

    Returns None if they do not.
    """
    found: dict[tuple[str, str], list[LocusColumns]] = {}
    for first, second in pairwise(lone):
        stem, one, other = _difference(first.heading, second.heading)
        if stem and first.shares_a_ladder(second) and not (one + other).isdecimal():
            found.setdefault((one, other), []).append(LocusColumns(stem, [first, second]))
    loci = max(found.values(), key=len, default=[])
    paired = {column for locus in loci for column in locus.columns}
    if len({locus.name for locus in loci}) < max(len(loci), 2) or 2 * len(paired) <= len(lone):
        return None
    source.notes.append("neighbouring columns with matching headings are one locus (--ploidy)")
    loci += [LocusColumns(each.heading, [each]) for each in lone if each not in paired]
    return sorted(loci, key=lambda locus: locus.columns[0].position)


def _by_ladders(source: Source, lone: list[Column]) -> list[LocusColumns] | None:
    """Pairs neighbouring columns that share a ladder, or returns None if they do not pair up.

    A few columns at either end may be something else.
    """
    parts = (lone[start : len(lone) - end] for start in range(4) for end in range(4))
    readings = [each for each in parts if len(each) % 2 == 0 and 3 * len(each) >= 2 * len(lone)]
    odds, columns = max(((_odds_of_pairs(each), each) for each in readings), key=lambda x: x[0])
    pairs = list(zip(columns[::2], columns[1::2], strict=True))
    may_be_packed = 2 * sum(map(could_be_single_digits, lone)) > len(lone)
    if (
        source.options.ploidy == 2
        and not may_be_packed
        and all(a.shares_a_ladder(b) for a, b in pairs)
    ):
        odds += 2 * _DECISIVE
    if odds <= 0 or not pairs:
        return None
    if odds < _DECISIVE and source.options.ploidy is None:
        raise source.error(
            None,
            f"{columns[0].name} and {columns[1].name} could be two haploid loci, or the two "
            f"alleles of one locus; set {option('ploidy')} to 1 for the first, or to 2",
        )
    while len(pairs) > 1 and (odd := [p for p in (pairs[0], pairs[-1]) if _is_no_pair(*p)]):
        pairs.remove(odd[0])
    columns = [column for pair in pairs for column in pair]
    stems = [_difference(a.heading, b.heading)[0] for a, b in pairs]
    named = all(stems) and len(set(stems)) == len(stems)
    loci = [
        LocusColumns(stem if named else pair[0].heading, list(pair))
        for stem, pair in zip(stems, pairs, strict=True)
    ]
    source.notes.append("neighbouring columns with a ladder in common are one locus (--ploidy)")
    loci += [LocusColumns(each.heading, [each]) for each in lone if each not in columns]
    return sorted(loci, key=lambda locus: locus.columns[0].position)


def group_columns(
    source: Source, columns: Sequence[Column], one_row_each: bool
) -> list[LocusColumns]:
    """Groups the columns into loci: by their headings, or failing that by their ladders.

    `one_row_each` says that an individual has one row. If not, only headings can pair columns.
    """
    _refuse_polyploids(source, columns)
    loci = _by_headings(source, columns)
    if any(len(held) > 1 and not multicopy_marker(name) for name, held in loci):
        source.notes.append("neighbouring columns with matching headings are one locus (--ploidy)")
        return loci
    lone = [held[0] for _, held in loci]
    unlike = [each for each in lone if max(each.widths, default=0) >= 4]
    on_the_y = any(each.heading.upper().startswith("DY") for each in lone)
    whole_genotypes = any(each.content is Content.GENOTYPES for each in lone)
    # A year or a coordinate has four digits too, but most columns do only if they are packed.
    could_pair = not (on_the_y or whole_genotypes) and 3 * len(unlike) < len(lone)
    if could_pair and one_row_each and len(lone) > 1 and source.options.ploidy != 1:
        return _by_endings(source, lone) or _by_ladders(source, lone) or loci
    return loci
