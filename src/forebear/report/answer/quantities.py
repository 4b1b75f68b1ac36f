"""What the estimates say: the best-known quantities, and those of which nothing was learnt."""

import math
import re
from collections.abc import Iterator, Mapping
from statistics import median

from forebear.cautions import Code, has_code
from forebear.cautions.stored import warnings_of
from forebear.methods.shared.statements import Rows
from forebear.posterior.learning import NOTHING_LEARNT
from forebear.posterior.meaning import PROBABILITY, Meaning
from forebear.report.wording import capital, probability, rough

Row = Mapping[str, str]
_MOST_QUANTITIES = 4
_SAME_FOLD = 1.5


def centre(row: Row) -> float:
    """A posterior's mean is mostly its upper tail, when that spans powers of ten."""
    return float(row.get("median") or row["estimate"])


def interval(row: Row, lower: str = "lower", upper: str = "upper") -> str:
    return f"{rough(float(row[lower]))} to {rough(float(row[upper]))}"


def is_unlearnt(row: Row) -> bool:
    return float(row.get("prior_overlap") or 0) >= NOTHING_LEARNT


def _fold(log10: float) -> str:
    if 10 ** abs(log10) < _SAME_FOLD:
        return "much the same"
    return f"{rough(10 ** abs(log10))} times {'larger' if log10 > 0 else 'smaller'}"


def named(row: Row) -> str:
    """With an article, unless its label is only a name or an expression."""
    is_bare = row["label"] == row["parameter"] or re.search(r"[*/+] | - ", row["label"])
    return row["label"] if is_bare else f"the {row['label']}"


def _set_by_prior(row: Row, lower: str = "lower", upper: str = "upper") -> str:
    limits = {
        "lower": f"the {lower} limit",
        "upper": f"the {upper} limit",
        "lower and upper": "both limits",
    }.get(row.get("set_by_prior", ""))
    return f", {limits} set by the prior" if limits else ""


def _in_words(row: Row, meaning: Meaning) -> str:
    if meaning.is_change_of_size:
        ends = " to ".join(_fold(float(row[end])) for end in ("lower", "upper"))
        ends += _set_by_prior(row, "first", "second")  # a fall's lower limit is the larger number
        return f"the present size is {_fold(centre(row))} than the ancestral one ({ends})".replace(
            "same than", "same as"
        )
    unit = f" {row['unit']}" * bool(row["unit"])
    if centre(row) == math.inf:
        return (
            f"{named(row)} is too large to estimate (at least {rough(float(row['lower']))}{unit})"
        )
    is_cut_short = has_code(warnings_of(row), Code.AT_A_BOUND, Code.CUT_OFF, Code.PILED_UP)
    caveat = ", cut short by the prior's range" if is_cut_short else _set_by_prior(row)
    text = f"{named(row)} is {rough(centre(row))}{unit} ({interval(row)}{caveat})"
    if row.get("years"):
        ends = interval(row, "years_lower", "years_upper")
        text += f", or {rough(float(row['years']))} years ({ends})"
    return text


def _many_alike(analysis: str, rows: Rows) -> str:
    values = [centre(row) for row in rows]
    return (
        f"The {len(rows)} estimates of {analysis} run from {rough(min(values))} to "
        f"{rough(max(values))}, around {rough(median(values))}; the table has their intervals."
    )


def sentences(
    analysis: str, rows: Rows, meanings: Mapping[str, Meaning], supposing: str | None
) -> Iterator[str]:
    def meaning(row: Row) -> Meaning:
        return meanings.get(row["parameter"], Meaning(row["parameter"]))

    def interest(row: Row) -> tuple[bool, bool]:
        return not meaning(row).is_change_of_size, meaning(row).is_of_mutation

    quantities = [row for row in rows if row["unit"] != PROBABILITY]
    learnt = sorted((row for row in quantities if not is_unlearnt(row)), key=interest)
    if len(learnt) > _MOST_QUANTITIES and not meanings:
        yield _many_alike(analysis, learnt)
    elif learnt:
        kind = "medians" if learnt[0].get("median") else "estimates"
        start = f"supposing {supposing}, " * bool(supposing)
        found = "; ".join(_in_words(row, meaning(row)) for row in learnt[:_MOST_QUANTITIES])
        yield f"{capital(start + 'analysis')} {analysis} finds ({kind}, 95 % intervals): {found}."
    for row in (row for row in rows if row["unit"] == PROBABILITY):
        before = row.get("prior_probability")
        prior = f", where the prior gave {probability(float(before))}" if before else ""
        chance = probability(float(row["estimate"]))
        yield f"By analysis {analysis}, the {row['label']} is {chance}{prior}."
    if unlearnt := [named(row) for row in quantities if is_unlearnt(row)]:
        about = "; nor about ".join(unlearnt) if learnt else "any parameter"
        # Another method may learn more: ABC sees only its statistics.
        yield (
            f"In analysis {analysis}, the data taught next to nothing beyond the prior about "
            f"{about}."
        )
