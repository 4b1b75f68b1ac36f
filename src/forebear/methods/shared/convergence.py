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


def _blame(draws: Floats, r_hat: float) -> str:
    """Names a chain that stands still, or without which most of the disagreement would go."""
    if (still := np.flatnonzero(np.ptp(draws, axis=1) == 0)).size:
        return f", and chain {still[0] + 1} never moved"
    if len(draws) < 3 or r_hat < _PLAINLY_APART:
        return ""
    without = [array_stats.rhat(np.delete(draws, n, axis=0)) for n in range(len(draws))]
    odd = int(np.argmin(without))
    return f", and chain {odd + 1} is stuck apart" if without[odd] - 1 < (r_hat - 1) / 4 else ""


def as_sample(chains: Mapping[str, Floats], diagnostics: Diagnostics) -> Sample:
    """Each parameter's draws have shape (chain, iteration)."""
    found, warnings, apart = dict(diagnostics), [], []
    for name, draws in chains.items():
        with np.errstate(all="ignore"):
            r_hat = float(array_stats.rhat(draws))
            bulk = array_stats.ess(draws, method="bulk")
            size = float(np.fmin(bulk, array_stats.ess(draws, method="tail", prob=(0.05, 0.95))))
        never_moved = not math.isfinite(r_hat)
        found[R_HAT + name] = None if never_moved else r_hat
        found[EFFECTIVE + name] = 1.0 if never_moved else size
        if never_moved:
            warnings.append(
                Caution(
                    Code.NOT_CONVERGED,
                    f"the chains never moved in {name}",
                    "run longer, or check its prior",
                )
            )
        elif r_hat >= HIGHEST_R_HAT:
            apart.append(f"{name} (R-hat {r_hat:.3f}{_blame(draws, r_hat)})")
    if apart:
        warnings.append(
            Caution(
                Code.NOT_CONVERGED, f"the chains disagree on {', '.join(apart)}", "run them longer"
            )
        )
    count, length = next(iter(chains.values())).shape
    columns = {name: draws.ravel() for name, draws in chains.items()}
    return Sample({CHAIN: np.arange(count).repeat(length), **columns}, found, warnings)
