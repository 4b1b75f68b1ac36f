"""Several tests taken together. A p-value of None is a test that could not be made."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import chdtrc

LEVEL = 0.05


def fisher(p_values: Iterable[float | None]) -> float | None:
    """Returns one p-value for independent tests of one hypothesis, by Fisher's method.

    With k tests, −2 Σ ln p is χ² with 2k degrees of freedom. None if no test was made.
    """
    made = [p for p in p_values if p is not None]
    return float(chdtrc(2 * len(made), -2 * np.log(made).sum())) if made else None


def _corrected(p_values: Sequence[float | None], for_false_discoveries: bool) -> list[float | None]:
    """Returns corrected p-values in the order given.

    The i-th smallest of m is multiplied by m / i for false discoveries, and otherwise by m − i + 1.
    A running minimum or maximum then keeps them in order.
    """
    order = sorted((p, at) for at, p in enumerate(p_values) if p is not None)
    rising, ranks = np.array([p for p, _ in order]), np.arange(len(order))
    if for_false_discoveries:
        raised = np.minimum.accumulate((rising * len(order) / (ranks + 1))[::-1])[::-1]
    else:
        raised = np.maximum.accumulate(rising * (len(order) - ranks))
    by_position = {at: min(p, 1.0) for (_, at), p in zip(order, raised.tolist(), strict=True)}
    return [by_position.get(at) for at in range(len(p_values))]


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Returns Holm's corrected p-values, which bound the chance of any false rejection."""
    return _corrected(p_values, for_false_discoveries=False)


def benjamini_hochberg(p_values: Sequence[float | None]) -> list[float | None]:
    """Returns p-values corrected for false discoveries, after Benjamini and Hochberg.

    Of those under 5 %, 5 % at most are false on average. It suits many tests, as of all pairs,
    where Holm's correction would leave no power.
    """
    return _corrected(p_values, for_false_discoveries=True)


def is_significant(p: float | None) -> bool:
    """True if the test was made and rejects at the 5 % level."""
    return p is not None and p <= LEVEL
