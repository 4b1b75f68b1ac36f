"""The kinds of warning on which a report's answer depends.

Warnings are stored as text, so each kind is a phrase, which whatever warns takes from here.
"""

from collections.abc import Mapping
from enum import StrEnum


class Doubt(StrEnum):
    FEW_EFFECTIVE = "the effective sample size is only"
    FEW_ACCEPTED = "too few for a 95 % interval"
    FEW_HISTORIES = "raise histories"
    FEW_ROUNDS = "raise rounds"
    TOLERANCE_MISSED = "the tolerance reached is"
    NO_SURFACE = "the fit of the surface to its points did not converge"
    MISFIT = "no simulation comes near the data"
    AT_A_BOUND = "the estimate is at the"
    CUT_OFF = "the interval is cut off by"
    PILED_UP = "the posterior piles up"


_OF_COMPUTING = (
    Doubt.FEW_EFFECTIVE,
    Doubt.FEW_ACCEPTED,
    Doubt.FEW_HISTORIES,
    Doubt.FEW_ROUNDS,
    Doubt.TOLERANCE_MISSED,
    Doubt.NO_SURFACE,
)


def has_doubt(estimate: Mapping[str, str], *kinds: Doubt) -> bool:
    """Of a row of estimates.tsv."""
    return any(kind in estimate["warnings"] for kind in kinds)


def is_unsettled(estimate: Mapping[str, str]) -> bool:
    """Its computing has not gone far enough to be relied on."""
    has_not_converged = estimate.get("verdict") not in (None, "", "converged")
    return has_not_converged or has_doubt(estimate, *_OF_COMPUTING)
