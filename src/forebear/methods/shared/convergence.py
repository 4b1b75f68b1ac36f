"""Chains as a posterior sample, with a verdict on whether they agree."""

import math
from collections.abc import Mapping

import numpy as np
from arviz_stats.base import array_stats

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.posterior.sample import CHAIN, EFFECTIVE, R_HAT, Diagnostics, Sample
from forebear.posterior.trust import HIGHEST_R_HAT

_PLAINLY_APART = 1.05


def _chain_at_fault(draws: Floats, r_hat: float) -> str:
    """Returns a clause that names the chain at fault, or "" if no one chain is.

    That is a chain that stands still, or without which most of the disagreement would go.
    """
    if (still := np.flatnonzero(np.ptp(draws, axis=1) == 0)).size:
        return f", and chain {still[0] + 1} never moved"
    if len(draws) < 3 or r_hat < _PLAINLY_APART:
        return ""
    r_hats_without = [array_stats.rhat(np.delete(draws, n, axis=0)) for n in range(len(draws))]
    outlier = int(np.argmin(r_hats_without))
    if r_hats_without[outlier] - 1 < (r_hat - 1) / 4:
        return f", and chain {outlier + 1} is stuck apart"
    return ""


def as_sample(chains: Mapping[str, Floats], diagnostics: Diagnostics) -> Sample:
    """Returns the chains as one posterior sample, with warnings if they have not converged.

    Args:
        chains: Each parameter's draws, with shape (chain, iteration).
        diagnostics: The sampler's own. The sample has these, and each parameter's R-hat and
            effective size (the lesser of bulk and tail).
    """
    found = dict(diagnostics)
    warnings, disagreeing = [], []
    for name, draws in chains.items():
        with np.errstate(all="ignore"):
            r_hat = float(array_stats.rhat(draws))
            bulk = array_stats.ess(draws, method="bulk")
            size = float(np.fmin(bulk, array_stats.ess(draws, method="tail", prob=(0.05, 0.95))))
        never_moved = not math.isfinite(r_hat)
        found[R_HAT + name] = None if never_moved else r_hat
        found[EFFECTIVE + name] = 1.0 if never_moved else size
        if never_moved:
            message = f"the chains never moved in {name}"
            warnings.append(Caution(Code.NOT_CONVERGED, message, "run longer, or check its prior"))
        elif r_hat >= HIGHEST_R_HAT:
            disagreeing.append(f"{name} (R-hat {r_hat:.3f}{_chain_at_fault(draws, r_hat)})")
    if disagreeing:
        message = f"the chains disagree on {', '.join(disagreeing)}"
        warnings.append(Caution(Code.NOT_CONVERGED, message, "run them longer"))
    count, length = next(iter(chains.values())).shape
    columns = {name: draws.ravel() for name, draws in chains.items()}
    return Sample({CHAIN: np.arange(count).repeat(length), **columns}, found, warnings)
