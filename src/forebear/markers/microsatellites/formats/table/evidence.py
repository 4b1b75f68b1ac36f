"""Whether a lone column of numbers is a locus, or a label, a measurement or a coordinate.

Each piece of evidence adds to the log odds that it is a locus. Where they come out about even the
table is refused, since a wrong guess would change every statistic.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from forebear.data.headings import multicopy_marker, names_a_measurement
from forebear.data.options import option, some
from forebear.data.source import LARGEST_ALLELE, SHORTEST_FRAGMENT, Source
from forebear.markers.microsatellites.formats.table.column import Column, Content
from forebear.markers.microsatellites.formats.table.packing import halves_agree
from forebear.markers.microsatellites.formats.table.pairing import LocusColumns
from forebear.markers.microsatellites.ladder import common_divisor
from forebear.markers.microsatellites.reading.suspects import (
    fits_no_ladder,
    mirrors_groups,
    rises_by_row,
)

_UNDECIDED = 1.0  # log odds nearer than this to 0 settle nothing
_NEIGHBOURS = 3  # columns on either side, of which a column may be a sum
_MUCH_UNTYPED = 0.25
_FRACTION = re.compile(r"-?[0-9]*[.,][0-9]{2,}")


class Evidence(NamedTuple):
    log_odds: float  # for a locus
    reason: str = ""  # in words, if it is against


def _is_marker_name(heading: str) -> bool:
    """True if the heading has a letter beside a digit, as most markers' names do."""
    return bool(re.fullmatch(r"[\w.-]*([A-Za-z][_.-]?\d|\d[A-Za-z])[\w.-]*", heading))


def _is_derived(column: Column, others: Sequence[Column]) -> bool:
    """True if the column is the sum of two neighbours. DYS389II is one, and still a locus."""
    if column.values.size < 3 or re.search(r"(?i)389", column.heading):
        return False
    near = [each for each in others if 0 < abs(each.position - column.position) <= _NEIGHBOURS]
    for a, b in combinations((each.numbers for each in near if each.values.size > 1), 2):
        gaps = (a + b - column.numbers)[~np.isnan(a + b + column.numbers)]
        if gaps.size >= 5 and not gaps.any():
            return True
    return False


def _from_content(column: Column, digits: int | None, groups: Column | None) -> Iterator[Evidence]:
    """Yields what the column's numbers say. `digits` are those of an allele, if it is packed."""
    values = column.values
    if rises_by_row(column.numbers):
        yield Evidence(-8, "it rises from row to row")
    if groups and mirrors_groups(column.numbers, np.unique(groups.cells, return_inverse=True)[1]):
        yield Evidence(-3, "it has one value in each population")
    if digits:
        if not halves_agree(column, digits):
            reason = "its halves are not two alleles of one locus"
            yield Evidence(-8 if values.size > 1 else -3, reason)
    elif values[-1] > LARGEST_ALLELE and np.median(values) > LARGEST_ALLELE:
        yield Evidence(-12, "its numbers are too large for alleles")
    elif fits_no_ladder(column.numbers):
        yield Evidence(-5, "it fits no ladder")
    elif values.size > 2 and values[0] >= SHORTEST_FRAGMENT and 1 < common_divisor(values) <= 6:
        yield Evidence(2)


def _weigh(
    column: Column, loci: Sequence[LocusColumns], packed: Mapping[int, int], groups: Column | None
) -> Iterator[Evidence]:
    """Yields all the evidence: from the column's numbers, the other loci, and its heading."""

    def is_diploid(locus: LocusColumns) -> bool:
        first = locus.columns[0]
        several = len(locus.columns) > 1 or first.content is Content.GENOTYPES
        return (several and not multicopy_marker(locus.name)) or first.position in packed

    yield from _from_content(column, packed.get(column.position), groups)
    others = [each for each in loci if column not in each.columns]
    if _is_derived(column, [each for locus in others for each in locus.columns]):
        yield Evidence(-12, "it is the sum of two other columns")
    diploid = [each for each in others if is_diploid(each)]
    if 2 * len(diploid) <= len(others) or column.position in packed:
        yield Evidence(3)
    else:
        in_pairs = 2 * sum(len(each.columns) > 1 for each in diploid) > len(diploid)
        yield Evidence(-3 if in_pairs else -2, "it has one number where the loci have two")
        positions = [each.columns[0].position for each in diploid]
        if min(positions) < column.position < max(positions):
            yield Evidence(1.5)
    is_words = re.fullmatch(r"[A-Z]?[a-z]{3,}([ _][A-Za-z]+)*", column.heading)
    if re.fullmatch(r"(?i)locus[_ ]?\d+", column.heading):
        yield Evidence(20)
    elif names_a_measurement(column.heading):
        yield Evidence(-8, "its heading names a measurement")
    elif _is_marker_name(column.heading):
        yield Evidence(3.5)
    elif is_words and 3 * sum(_is_marker_name(each.name) for each in others) > 2 * len(others):
        yield Evidence(-2.5, "its heading is unlike those of the loci")


def reason_to_leave_out(
    source: Source,
    locus: LocusColumns,
    loci: Sequence[LocusColumns],
    packed: Mapping[int, int],
    groups: Column | None,
) -> str | None:
    """Returns why a seeming locus is none, or None if it is one. Refuses a doubtful case.

    Args:
        source: The file, with its options.
        locus: The one to judge.
        loci: All the seeming loci, with this one.
        packed: The digits of an allele, by the position of each column that is packed.
        groups: The column that most likely holds the populations, if any.
    """
    column, *more = locus.columns
    if more or column.content is not Content.NUMBERS or not column.values.size:
        return None
    if locus.name in (source.options.loci or ()):
        return None
    evidence = list(_weigh(column, loci, packed, groups))
    odds = sum(each.log_odds for each in evidence)
    if odds >= _UNDECIDED:
        return None
    reason = min(evidence).reason
    if odds > -_UNDECIDED and not source.options.loci:
        raise source.error(
            None,
            f"{column.name} could be a locus, or something else, since {reason}; leave it out with "
            f"{option('ignore_columns')}, or name every locus with --loci",
        )
    return reason


def refuse_unless_genotypes(
    source: Source, loci: Sequence[LocusColumns], left_out: Sequence[Column]
) -> None:
    """Refuses a table of results, whose ranks and counts could pass for a few haploid loci."""
    columns = [each.columns[0] for each in loci if len(each.columns) == 1]
    options = source.options
    if not columns or len(columns) < len(loci) or options.loci or options.ploidy:
        return
    if any(x.content is Content.GENOTYPES or re.search("[0-9]", x.heading) for x in columns):
        return
    are_small = all(each.values.max(initial=0) < SHORTEST_FRAGMENT for each in columns)
    fractions = sum(any(_FRACTION.fullmatch(cell) for cell in each.typed) for each in left_out)
    untyped = np.mean([np.isnan(each.numbers).mean() for each in columns])
    if are_small and (fractions >= len(columns) or (fractions and untyped > _MUCH_UNTYPED)):
        raise source.error(
            None,
            f"it seems to hold results and no genotypes, as only {some([x.name for x in columns])} "
            f"could be loci; give the file of genotypes, or if these are, name them with "
            f"{option('loci')}",
        )
