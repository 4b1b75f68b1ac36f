"""Histories compared by their maximum likelihoods.

A special case is tested by `likelihoods/deviance.py`. AIC is twice the parameters less twice the
log-likelihood.
"""

import math
from collections.abc import Iterator

from forebear.cautions import Caution, Code
from forebear.files.tsv import Row
from forebear.likelihoods.deviance import NestedTest
from forebear.methods.likelihood.jobs import RatiosSpec

_UNLIKE_MODELS = Caution(
    Code.ROUGH_TEST,
    "kam counts alleles its own way for each K",
    "compare AIC only between like models",
)
_INHERITED = Caution(Code.INHERITED, "the test rests on a fit that has a warning of its own")


def ratio_rows(spec: RatiosSpec) -> Iterator[Row]:
    """Yields a row for each fit, with its AIC, and a ratio test if it names a simpler one."""
    by_name = {each.name: each.fit.read() for each in spec.candidates}
    aic = {
        name: 2 * (len(fit["parameters"]) - fit["log_likelihood"]) for name, fit in by_name.items()
    }
    unlike = len({each.allele_states for each in spec.candidates}) > 1
    for candidate in spec.candidates:
        name, fit = candidate.name, by_name[candidate.name]
        warnings = [_UNLIKE_MODELS] if unlike else []
        row: Row = {
            "analysis": name,
            "parameters": len(fit["parameters"]),
            "log_likelihood": fit["log_likelihood"],
            "standard_error": fit["standard_error"],
            "delta_aic": aic[name] - min(aic.values()),
        }
        if simpler := by_name.get(candidate.against or ""):
            statistic = 2 * (fit["log_likelihood"] - simpler["log_likelihood"])
            freedom = len(fit["parameters"]) - len(simpler["parameters"])
            error = 2 * math.hypot(fit["standard_error"], simpler["standard_error"])
            if statistic < -1 - 3 * error:
                message = (
                    f"it fits worse than {candidate.against}, so that is no special case of it, "
                    "or the search failed"
                )
                cure = "widen the ranges, or raise rounds"
                warnings.append(Caution(Code.SEARCH_UNFINISHED, message, cure))
            if fit["warnings"] or simpler["warnings"]:
                warnings.append(_INHERITED)
            row |= {
                "against": candidate.against,
                "ratio_statistic": statistic,
                "ratio_mc_error": error,
                "degrees_of_freedom": freedom,
                "approximate_p": NestedTest(statistic, error, freedom).p,
            }
        yield row | {"warnings": warnings}
