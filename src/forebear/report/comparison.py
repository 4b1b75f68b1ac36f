"""Published values beside ours, all judged by one rule. Ours are read from the run's tables.

The verdict looks only at the size of the gap, so that a noisy number of ours cannot agree with
everything. Whether chance could explain a gap is a second question, with a column of its own.

A study file may name any column of any table as ours, so rows are taken here as text.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import numpy as np

from forebear.arrays import Floats
from forebear.cautions.stored import warnings_of
from forebear.errors import ForebearError
from forebear.files.tsv import Row
from forebear.jobs.job import STAND_IN
from forebear.random.streams import numpy_generator
from forebear.study.published import (
    AGREES,
    DIFFERS,
    MARGIN,
    NOT_JUDGED,
    ONLY_A_BOUND,
    Published,
    PublishedValue,
)

Table = Sequence[Mapping[str, str]]
_STANDARD_ERRORS = 2
_FEWEST_STAND_INS = 10
_RESAMPLES = 10_000


def _matching(table: Table, wanted: Mapping[str, str]) -> Table:
    return [row for row in table if all(row.get(key) == text for key, text in wanted.items())]


def _find(value: PublishedValue, tables: Mapping[str, Table]) -> Mapping[str, str]:
    """Returns the one row of our tables that holds our value for a published number."""
    wanted = dict(value.row)
    if value.table == "sweep" or not value.row:
        wanted["analysis"] = value.analysis
    if value.parameter:
        wanted["parameter"] = value.parameter
    found = _matching(tables[value.found_in], wanted)
    # mse.tsv leaves the MSE out where it would average unlike parameters.
    if len(found) != 1 or not (found[0].get(value.quantity) or value.found_in == "mse"):
        raise ForebearError(
            f"published: no single {value.quantity} has {wanted}; see {value.analysis}'s tables"
        )
    return found[0]


def _rounding(value: PublishedValue) -> float:
    """Returns half a unit of the last decimal that was printed, or 0 for a bound or a range."""
    if value.up_to is not None or value.at_most:
        return 0
    exponent = Decimal(repr(value.value)).as_tuple().exponent
    return 0.5 * 10.0 ** (min(int(exponent), 0) if value.decimals is None else -value.decimals)


def _published_range(value: PublishedValue) -> tuple[float, float]:
    low = -np.inf if value.at_most else value.value
    return low, value.value if value.up_to is None else value.up_to


def _nearest_published(value: PublishedValue, ours: float) -> float:
    return float(np.clip(ours, *_published_range(value)))


def _tolerance(value: PublishedValue, ours: float) -> float:
    """Returns the largest gap between ours and the published number that counts as agreement."""
    size = abs(_nearest_published(value, ours))
    if value.at_most:
        return 0
    if value.tolerance or value.relative_tolerance:
        return value.tolerance or (value.relative_tolerance or 0) * size
    return max(MARGIN * size, _rounding(value))


def _among_stand_ins(value: PublishedValue, row: Mapping[str, str], sweep: Table) -> Floats:
    """Returns our value of this quantity from each of the sweep's stand-ins; none if they are few.

    A bias or an MSE comes from a set of data sets, so there the values are those of many sets
    drawn from the stand-ins, each of the size that `row` was scored on.
    """
    wanted = {"analysis": value.among or value.analysis}
    if value.parameter:
        wanted["parameter"] = value.parameter
    if value.table == "sweep":
        wanted |= value.row
    rows = list({each["replicate"]: each for each in _matching(sweep, wanted)}.values())
    if len(rows) < _FEWEST_STAND_INS:
        return np.empty(0)
    if value.table != "sweep":
        return np.array([float(each[value.quantity]) for each in rows if each.get(value.quantity)])
    if value.quantity not in ("bias", "relative_bias", "mse"):
        return np.empty(0)
    errors, truths = (np.array([float(each[key]) for each in rows]) for key in ("error", "truth"))
    terms = errors**2 if value.quantity == "mse" else errors
    if value.quantity == "relative_bias":
        terms = errors / truths
    rng = numpy_generator(0, "sets of stand-ins")
    return rng.choice(terms, (_RESAMPLES, int(row["replicates"]))).mean(axis=1)


def _chance(value: PublishedValue, ours: float, error: str | None, spread: Floats) -> Row:
    """Returns the columns that say whether chance alone could give the published number.

    That is judged by `spread`, our values from many stand-ins, or else by our standard `error`.
    """
    if spread.size:
        lower, upper = np.quantile(spread, [0.025, 0.975]).tolist()
        low, high = _published_range(value)
        return {
            "within_chance": "yes" if low <= upper and lower <= high else "no",
            "stand_ins_lower": lower,
            "stand_ins_upper": upper,
            "stand_ins_below": float(np.mean(spread < value.value)),
        }
    if not error:
        return {}
    gap = abs(ours - _nearest_published(value, ours)) - _rounding(value)
    return {"within_chance": "yes" if gap <= _STANDARD_ERRORS * float(error) else "no"}


def _judged(value: PublishedValue, row: Mapping[str, str], sweep: Table) -> Row:
    """Returns the columns that give our value for a published number, and the verdict on it."""
    if not row.get(value.quantity):
        return {"verdict": NOT_JUDGED, "reason": "an MSE would average parameters of unlike units"}
    ours = float(row[value.quantity])
    error_column = "mc_error" if value.quantity == "estimate" else f"{value.quantity}_mc_error"
    error = row.get(error_column) or row.get(f"{value.quantity}_se")
    tolerance = _tolerance(value, ours)
    excess = ours - _nearest_published(value, ours)
    found: Row = {
        "ours": ours,
        "mc_error": error,
        "tolerance": "at most" if value.at_most else tolerance,
        "verdict": AGREES if abs(excess) <= tolerance else DIFFERS,
    }
    if row.get("lower_bound") == "True" and excess <= tolerance:
        return found | {"verdict": NOT_JUDGED, "reason": ONLY_A_BOUND}
    # On one stand-in, our Monte Carlo error leaves out the far larger chance of the data.
    has_whole_error = value.table == "sweep" or row.get("data") != STAND_IN
    spread = _among_stand_ins(value, row, sweep)
    return found | _chance(value, ours, error if has_whole_error else None, spread)


def comparison_rows(
    tables: Mapping[str, Table], published: Published, varied: Sequence[str] = ()
) -> Iterator[Row]:
    """Yields the rows of comparison.tsv, one for each published number.

    Args:
        tables: Our tables, by path without the suffix. They include "sweep" if that repeats the
            analyses on other stand-ins.
        published: The numbers to judge.
        varied: The settings that the sweep varies. A number is placed among the stand-ins only if
            its `row` says what each of these was.
    """
    for value in published.values:
        row = _find(value, tables)
        named = [f"{key} {text}" if value.table else text for key, text in value.row.items()]
        sweep = tables.get("sweep", []) if value.row.keys() >= set(varied) else []
        judged = _judged(value, row, sweep)
        if judged["verdict"] != DIFFERS:  # only a gap needs explaining
            judged.pop("within_chance", None)
        yield {
            "analysis": value.analysis,
            "parameter": ", ".join(filter(None, [value.parameter, *named])),
            "quantity": value.quantity,
            "published": value.value,
            **{key: judged.get(key) for key in ("ours", "mc_error", "tolerance", "verdict")},
            "warnings": warnings_of(row) if "warnings" in row else [],
            "published_up_to": value.up_to,
            **{key: judged.get(key) for key in ("within_chance", "reason")},
            **judged,
        }
