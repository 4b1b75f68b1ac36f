"""Whether a table's lone columns of whole numbers each hold two alleles run together."""

from collections.abc import Sequence

import numpy as np

from forebear.data.options import option, some
from forebear.data.source import Source
from forebear.markers.microsatellites.formats.table.column import Column

_WIDEST_SPAN_OF_HALVES = {1: 9, 2: 99, 3: 300}  # by the digits of an allele


def halves_agree(column: Column, digits: int) -> bool:
    """True if the two halves of the column's numbers, of so many digits, could share a ladder."""
    if not column.widths or max(column.widths) > 2 * digits or min(column.widths) <= digits:
        return False
    first, second = (half[half > 0] for half in np.divmod(column.values, 10**digits))
    if not (first.size and second.size):
        return False
    gap = max(first.min() - second.max(), second.min() - first.max())
    span = max(first.max(), second.max()) - min(first.min(), second.min())
    near = 4 * digits if column.typed.total() >= 10 else 10 * digits
    return gap <= (1 if digits == 1 else near) and span <= _WIDEST_SPAN_OF_HALVES[digits]


def could_be_single_digits(column: Column) -> bool:
    """True if a column's numbers, such as 11, 12 and 22, look like two alleles of one digit.

    As single alleles they would leave a gap of ten repeats; and 20 cannot be two.
    """
    tens, units = np.divmod(column.values, 10)
    return bool(
        column.widths == {2}
        and halves_agree(column, 1)
        and units.all()
        and np.ptp(tens) > 0
        and np.ptp(column.values) > 8
    )


def packed_digits(source: Source, columns: Sequence[Column]) -> dict[int, int]:
    """Returns the digits of one allele, by the position of each column that is packed."""
    ploidy = source.options.ploidy
    if ploidy == 1:
        return {}
    # No allele has five digits, and hardly any has four in every individual.
    found = {
        each.position: 3 if min(each.widths) > 4 else 2
        for each in columns
        if each.widths and (each.widths <= {5, 6} or each.widths == {4})
    }
    rest = [each for each in columns if each.position not in found and halves_agree(each, 2)]
    # Leading zeros may be lost, so that 0911 is written 911.
    if ploidy == 2 or 2 in found.values() or any(4 in each.widths for each in rest):
        found |= {each.position: 2 for each in rest}
    if 3 in found.values():
        found |= {
            each.position: 3 for each in columns if each.widths - {4} and halves_agree(each, 3)
        }
    two_digits = [each for each in columns if each.widths == {2}]
    likely = [each.name for each in two_digits if could_be_single_digits(each)]
    if ploidy is None and not found and 2 * len(likely) > len(columns):
        raise source.error(
            None,
            f"at {some(likely)} a number such as 12 could be one allele, or the alleles 1 and 2; "
            f"set {option('ploidy')} to 1 for the first, or to 2 for the second",
        )
    if ploidy == 2 and not found and 2 * len(likely) > len(columns):
        found = {each.position: 1 for each in two_digits}
    return found
