"""The parts of a Metropolis-Hastings step.

They take their random numbers as arguments and use only arithmetic, so compiled samplers can
call them on scalars and NumPy samplers on arrays of chains. A move returns the proposed value
and the log of J(current | proposed) / J(proposed | current).
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

TARGET_ACCEPTANCE = 0.44  # the best for one coordinate at a time


def _slide(value: Any, step: Any, normal: Any) -> tuple[Any, Any]:
    """Proposes value + step × normal: Metropolis's symmetric move."""
    return value + step * normal, 0.0 * value


def _scale_odds(share: Any, step: Any, normal: Any) -> tuple[Any, Any]:
    """Proposes a number in (0, 1) by multiplying its odds by exp(step × normal).

    The move is not symmetric. Hastings's ratio is p'(1 − p') / (p (1 − p)), from p to p'.
    """
    factor = np.exp(step * normal)
    total = 1 - share + share * factor
    return share * factor / total, step * normal - 2 * np.log(total)


def _accepts(log_ratio: Any, uniform: Any) -> Any:
    """True if a move with this log acceptance ratio is accepted. A NaN ratio never is."""
    return np.log(uniform) < log_ratio


def _tuned(step: Any, accepted: Any, iteration: int) -> Any:
    """Returns the step after a Robbins-Monro nudge towards the target rate of acceptance.

    It is for warm-up only, since a changing step breaks detailed balance.
    """
    return step * np.exp((accepted - TARGET_ACCEPTANCE) / (iteration + 1) ** 0.5)


slide, scale_odds, accepts, tuned = map(register_jitable, (_slide, _scale_odds, _accepts, _tuned))
