"""estimates.tsv as people read it, in the report and in the terminal."""

from collections.abc import Sequence

from forebear.posterior.records import Estimate
from forebear.report.wording import number, table_interval, three_digits


def quantity_rows(estimates: Sequence[Estimate]) -> list[dict[str, str]]:
    """Returns a table of medians or point estimates, with a second row for a time in years."""
    found = []
    for row in (row for row in estimates if not row.is_probability):
        head = {"analysis": row.analysis, "parameter": row.parameter}
        error = row.mc_error if row.median_mc_error is None else row.median_mc_error
        shown = {
            "meaning": row.label if row.label != row.parameter else "",
            "estimate": three_digits(row.centre),
            "95 % interval": table_interval(row.lower, row.upper),
            "unit": row.unit,
            "truth": number(row.truth),
            "Monte Carlo error": "" if error is None else f"± {number(f'{error:.1g}')}",
            "note": "as in the prior" if row.is_unlearnt else "",
        }
        found.append(head | shown)
        if row.years is not None:
            ends = table_interval(row.years_lower, row.years_upper)
            years = {"estimate": three_digits(row.years), "95 % interval": ends, "unit": "years"}
            found.append(head | dict.fromkeys(shown, "") | {"meaning": "the same"} | years)
    return found


def _error_of_probability(row: Estimate) -> str:
    """Returns a Monte Carlo error in words. A share of 0 or 1 has none, but is not certain."""
    return f"± {row.mc_error:.1g}" if row.mc_error else f"up to {row.upper - row.lower:.1g}"


def probability_rows(estimates: Sequence[Estimate]) -> list[dict[str, str]]:
    """Returns a table of the probabilities, without intervals: theirs is only Monte Carlo error."""
    return [
        {
            "analysis": row.analysis,
            "parameter": row.parameter,
            "meaning": row.label,
            "probability": three_digits(row.estimate),
            "Monte Carlo error": _error_of_probability(row),
            "before the data": three_digits(row.prior_probability),
        }
        for row in estimates
        if row.is_probability
    ]
