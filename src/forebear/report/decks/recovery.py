"""Whether a case's intervals hold the values that its data were simulated from."""

from pathlib import Path
from typing import NamedTuple

from forebear.cautions import Code
from forebear.cautions.stored import warnings_of
from forebear.files.tsv import read_tsv
from forebear.report.answer.quantities import is_unlearnt
from forebear.report.decks.markdown import Row


class Recovery(NamedTuple):
    """Rows of estimates.tsv that have a true value."""

    covered: list[Row]
    missed: list[Row]
    unlearnt: list[Row]  # these would cover it with no data at all, and so count as neither


def _spans_its_range(row: Row) -> bool:
    """The likelihood's counterpart of a posterior that is only its prior."""
    return sum(each.code in (Code.CUT_OFF, Code.AT_A_BOUND) for each in warnings_of(row)) >= 2


def recovery(case_folder: Path) -> Recovery:
    found, path = Recovery([], [], []), case_folder / "estimates.tsv"
    for row in (row for row in (read_tsv(path) if path.exists() else ()) if row.get("truth")):
        if not float(row["lower"]) <= float(row["truth"]) <= float(row["upper"]):
            found.missed.append(row)
        elif is_unlearnt(row) or _spans_its_range(row):
            found.unlearnt.append(row)
        else:
            found.covered.append(row)
    return found
