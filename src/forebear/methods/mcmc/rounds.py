"""How long chains run when the study does not say: in rounds, until they converge.

After each round the chains are judged as the report will judge them. The effective size grows in
proportion to their length, and R-hat's excess over 1 falls in proportion, which says how much
longer they need. The last round goes to the budget.
"""

import math

from forebear.posterior.sample import R_HAT, Sample
from forebear.posterior.trust import FEW_CHAIN_DRAWS, HIGHEST_R_HAT, verdict

_MARGIN = 1.1
_MOST_GROWTH = 2.5  # short chains say little of how long they must be


def worst_r_hat(sample: Sample) -> float:
    """Returns the largest R-hat of any column, or infinity if some column has none."""
    return max(v or math.inf for k, v in sample.diagnostics.items() if k.startswith(R_HAT))


def next_length(sample: Sample, done: int, budget: int, is_last: bool) -> int:
    """Returns how many iterations each chain is to have after the next round.

    That is `done`, their present length, if they have converged, and never more than `budget`.
    """
    if verdict(sample) == "converged":
        return done
    short = FEW_CHAIN_DRAWS / sample.effective_draws()
    apart = (worst_r_hat(sample) - 1) / (HIGHEST_R_HAT - 1)
    growth = min(_MARGIN * max(short, apart), _MOST_GROWTH)
    return budget if is_last else min(math.ceil(growth * done), budget)
