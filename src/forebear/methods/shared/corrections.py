"""Several tests taken together."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import chdtrc

LEVEL = 0.05


def fisher(p_values: Iterable[float | None]) -> float | None:
    """One p-value for independent tests of one hypothesis."""
    made = [p for p in p_values if p is not None]
    return float(chdtrc(2 * len(made), -2 * np.log(made).sum())) if made else None


def _corrected(p_values: Sequence[float | None], for_false_discoveries: bool) -> list[float | None]:
    order = sorted((p, at) for at, p in enumerate(p_values) if p is not None)
    rising, ranks = np.array([p for p, _ in order]), np.arange(len(order))
    if for_false_discoveries:
        raised = np.minimum.accumulate((rising * len(order) / (ranks + 1))[::-1])[::-1]
    else:
        raised = np.maximum.accumulate(rising * (len(order) - ranks))
    by_position = {at: min(p, 1.0) for (_, at), p in zip(order, raised.tolist(), strict=True)}
    return [by_position.get(at) for at in range(len(p_values))]


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Those under 5 % include a false one 5 % of the time at most."""
    return _corrected(p_values, for_false_discoveries=False)


def benjamini_hochberg(p_values: Sequence[float | None]) -> list[float | None]:
    """Of those under 5 %, 5 % at most are false on average. Pairs are too many for Holm."""
    return _corrected(p_values, for_false_discoveries=True)


def is_significant(p: float | None) -> bool:
    return p is not None and p <= LEVEL
