"""Whether a case's intervals hold the values that its data were simulated from."""

from pathlib import Path
from typing import NamedTuple

from forebear.cautions import Code
from forebear.posterior.records import Estimate


class Recovery(NamedTuple):
    """Rows of estimates.tsv that have a true value."""

    covered: list[Estimate]
    missed: list[Estimate]
    unlearnt: list[Estimate]  # these would cover it with no data at all, and so count as neither


def _spans_its_range(row: Estimate) -> bool:
    """True if both ends of a likelihood's interval lie at the ends of the range searched."""
    return sum(each.code in (Code.CUT_OFF, Code.AT_A_BOUND) for each in row.warnings) >= 2


def recovery(case_folder: Path) -> Recovery:
    """Sorts a case's estimates by whether their 95 % intervals hold the true values."""
    found = Recovery([], [], [])
    for row in Estimate.read(case_folder / "estimates.tsv", missing_ok=True):
        if row.truth is None:
            continue
        if not row.covers(row.truth):
            found.missed.append(row)
        elif row.is_unlearnt or _spans_its_range(row):
            found.unlearnt.append(row)
        else:
            found.covered.append(row)
    return found
