"""estimates.tsv as people read it, in the report and in the terminal."""

from collections.abc import Mapping

from forebear.methods.shared.statements import Rows
from forebear.posterior.meaning import PROBABILITY
from forebear.report.answer.quantities import centre, is_unlearnt
from forebear.report.wording import number, three_digits


def quantity_rows(estimates: Rows) -> list[dict[str, str]]:
    """Medians, or for methods with no posterior their point estimates."""
    found = []
    for row in (row for row in estimates if row["unit"] != PROBABILITY):
        label = row["label"] if row["label"] != row["parameter"] else ""
        head = {"analysis": row["analysis"], "parameter": row["parameter"], "meaning": label}
        error = row.get("median_mc_error") or row.get("mc_error")
        found.append(
            head
            | {
                "estimate": three_digits(centre(row)),
                "95 % interval": f"{three_digits(row['lower'])} to {three_digits(row['upper'])}",
                "unit": row["unit"],
                "truth": number(row.get("truth")),
                "Monte Carlo error": f"± {number(float(f'{float(error):.1g}'))}" if error else "",
                "note": "as in the prior" * is_unlearnt(row),
            }
        )
        if row.get("years"):
            ends = f"{three_digits(row['years_lower'])} to {three_digits(row['years_upper'])}"
            years = {"estimate": three_digits(row["years"]), "95 % interval": ends, "unit": "years"}
            found.append(dict.fromkeys(found[-1], "") | head | {"meaning": "the same"} | years)
    return found


def _error_of_probability(row: Mapping[str, str]) -> str:
    """A share of 0 or 1 has no standard error, but is not certain."""
    if error := float(row["mc_error"]):
        return f"± {error:.1g}"
    return f"up to {float(row['upper']) - float(row['lower']):.1g}"


def probability_rows(estimates: Rows) -> list[dict[str, str]]:
    """With no interval, since theirs is only Monte Carlo error."""
    return [
        {
            "analysis": row["analysis"],
            "parameter": row["parameter"],
            "meaning": row["label"],
            "probability": three_digits(row["estimate"]),
            "Monte Carlo error": _error_of_probability(row),
            "before the data": three_digits(row.get("prior_probability")),
        }
        for row in estimates
        if row["unit"] == PROBABILITY
    ]
