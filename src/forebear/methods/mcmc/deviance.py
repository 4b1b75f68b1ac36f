"""How surprising the loss of likelihood under a nested model is."""

from collections.abc import Mapping

import numpy as np
from scipy import stats

from forebear.cautions import Caution, Code

Nested = Mapping[str, str | float]  # what each parameter is set equal to
_BEYOND_DOUBT = 1e-4


def at_peak(values: Mapping[str, object]) -> dict[str, object]:
    """Columns that no other can equal: a parameter may well be called p."""
    return {f"peak.{name}": value for name, value in values.items()}


def p_value(deviance: float, nested: Nested) -> float:
    """A rate of 0 is on a bound, and so counts as a degree of freedom half of the time."""
    zeros = np.arange(sum(x == 0 for x in nested.values()) + 1)
    freedom = len(nested) - zeros
    tails = np.where(freedom, stats.chi2.sf(deviance, np.maximum(freedom, 1)), deviance == 0)
    return min(float(stats.binom.pmf(zeros, zeros[-1], 0.5) @ tails), 1.0)


def migration_warnings(p: float, nested: Nested) -> list[Caution]:
    """A warning if a test of no migration is significant, but not beyond doubt."""
    if 0 not in nested.values() or not _BEYOND_DOUBT < p < 0.05:
        return []
    message = "after a recent split this test finds migration too often, so p may be too low"
    return [Caution(Code.ROUGH_TEST, message)]
