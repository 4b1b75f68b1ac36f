"""The test of a nested model, which the likelihood and both kinds of chain share.

A nested model is the full one with some parameters fixed or tied. Its *deviance* is twice the
log-likelihood that it loses. If it is true, that is roughly χ², with a degree of freedom for each
parameter that it lacks (Wilks 1938). A rate fixed at 0 lies on a bound, and counts as a degree of
freedom only half of the time (Self and Liang 1987).
"""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from forebear.cautions import Caution, Code

Nested = Mapping[str, str | float]  # what each parameter is set equal to
_BEYOND_DOUBT, _SIGNIFICANT = 1e-4, 0.05  # values of p


class NestedTest(NamedTuple):
    """How surprising it is that a nested model fits so much worse than the full one."""

    deviance: float
    mc_error: float  # of the deviance
    degrees_of_freedom: int
    zero_rates: int = 0  # how many of those are rates fixed at 0

    @classmethod
    def of(cls, nested: Nested, deviance: float, mc_error: float) -> Self:
        """Makes the test of a model that is stated as fixed and tied parameters."""
        return cls(deviance, mc_error, len(nested), sum(x == 0 for x in nested.values()))

    @property
    def p(self) -> float:
        """The chance of so large a deviance, if the nested model is true."""
        deviance = max(self.deviance, 0.0)
        uncounted = np.arange(self.zero_rates + 1)  # a binomial number of the rates fixed at 0
        freedom = self.degrees_of_freedom - uncounted
        tails = np.where(freedom, special.chdtrc(np.maximum(freedom, 1), deviance), deviance == 0)
        shares = special.comb(self.zero_rates, uncounted) / 2**self.zero_rates
        return min(float(shares @ tails), 1.0)

    def columns(self) -> dict[str, float]:
        """Returns the test as it stands in a table of nested models."""
        return {name: getattr(self, name) for name in TEST_COLUMNS}

    def migration_warnings(self) -> list[Caution]:
        """Warns if a test of no migration is significant, but not beyond doubt."""
        if not self.zero_rates or not _BEYOND_DOUBT < self.p < _SIGNIFICANT:
            return []
        message = "after a recent split this test finds migration too often, so p may be too low"
        return [Caution(Code.ROUGH_TEST, message)]


TEST_COLUMNS = ("deviance", "mc_error", "degrees_of_freedom", "p")


def at_peak(values: Mapping[str, object]) -> dict[str, object]:
    """Names the columns of a peak's parameters, so that one called p is not the test's p."""
    return {f"peak.{name}": value for name, value in values.items()}
