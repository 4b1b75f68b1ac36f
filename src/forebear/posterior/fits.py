"""Point estimates, such as maximum-likelihood ones, as rows of the same tables as posteriors."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from scipy import special

from forebear.files.tsv import Row
from forebear.posterior.warning_cells import join_warnings

Fit = Mapping[str, Any]
_DIAGNOSTICS = ("log_likelihood", "standard_error", "effective_size", "histories")
_UNLIKE = "kam counts alleles its own way for each K; compare AIC only between like models"


def read_fits(entries: Sequence[Mapping[str, Any]]) -> list[Fit]:
    return [
        {**entry, **json.loads(Path(entry["fit"]).read_text(encoding="utf-8"))} for entry in entries
    ]


def fit_rows(fits: Sequence[Fit]) -> Iterator[Row]:
    for fit in fits:
        # A likelihood at fixed values estimates nothing but itself.
        rows = fit["parameters"] or {"log_likelihood": _itself(fit)}
        for name, found in rows.items():
            warnings = join_warnings(fit["warnings"] + found["warnings"])
            yield {
                "analysis": fit["name"],
                "parameter": name,
                **found,
                "truth": fit.get("truth", {}).get(name),
                "warnings": warnings,
            }


def _itself(fit: Fit) -> Row:
    value, error = fit["log_likelihood"], fit["standard_error"]
    return {
        "estimate": value,
        "lower": value - 1.96 * error,
        "upper": value + 1.96 * error,
        "mc_error": error,
        "warnings": [],
    }


def fit_diagnostics(fits: Sequence[Fit]) -> Iterator[Row]:
    for fit in fits:
        yield {"analysis": fit["name"], "method": fit["method"]} | {
            key: fit[key] for key in _DIAGNOSTICS if key in fit
        }


def ratio_rows(fits: Sequence[Fit]) -> Iterator[Row]:
    """Histories compared by AIC, and by a likelihood-ratio test where one is named as simpler."""
    by_name = {fit["name"]: fit for fit in fits}
    aic = {
        name: 2 * (len(fit["parameters"]) - fit["log_likelihood"]) for name, fit in by_name.items()
    }
    unlike = len({fit.get("states") for fit in fits}) > 1
    for name, fit in by_name.items():
        warnings = [_UNLIKE] * unlike
        row: Row = {
            "analysis": name,
            "parameters": len(fit["parameters"]),
            "log_likelihood": fit["log_likelihood"],
            "standard_error": fit["standard_error"],
            "delta_aic": aic[name] - min(aic.values()),
        }
        if simpler := by_name.get(fit["against"]):
            statistic = 2 * (fit["log_likelihood"] - simpler["log_likelihood"])
            freedom = len(fit["parameters"]) - len(simpler["parameters"])
            error = 2 * math.hypot(fit["standard_error"], simpler["standard_error"])
            if statistic < -1 - 3 * error:
                warnings.append(
                    f"it fits worse than {simpler['name']}, so that is no special case of it, or "
                    "the search failed; widen the ranges, or raise rounds"
                )
            if fit["warnings"] or simpler["warnings"]:
                warnings.append("the test rests on a fit that has a warning of its own")
            row |= {
                "against": simpler["name"],
                "ratio_statistic": statistic,
                "ratio_mc_error": error,
                "degrees_of_freedom": freedom,
                "approximate_p": float(special.chdtrc(freedom, max(statistic, 0))),
            }
        yield row | {"warnings": join_warnings(warnings)}
