"""Substitution models. Each is a case of Tamura and Nei's (1993).

A base changes to another in proportion to that one's frequency, and κ times faster if it is a
transition: one κ for A ↔ G, and one for C ↔ T. Rates are scaled to one substitution per unit of
time. Bases are numbered A, C, G, T from 0, so a transition changes the number by 2.
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline

INFINITE_SITES, ONE_KAPPA, TWO_KAPPAS, F84 = range(4)
KAPPA, PYRIMIDINE_KAPPA, KAPPA_SHAPE, SITE_SHAPE, INVARIANT = range(5)


class Substitution(NamedTuple):
    """What is the same in every draw."""

    kind: int
    frequencies: Floats
    columns: Ints  # where KAPPA to INVARIANT are, among a draw's numbers
    kappa_bounds: tuple[float, float]  # of one locus
    rate_bounds: tuple[float, float]


# For arrays that must have this type, at loci that are no sequences.
NO_SUBSTITUTION = Substitution(
    ONE_KAPPA, np.full(4, 0.25), np.zeros(0, dtype=np.int64), (0.0, np.inf), (0.0, np.inf)
)


@inline
def kappas(model: Substitution, first: float, second: float) -> tuple[float, float]:
    """Of purines and pyrimidines. For F84, `first` is the expected transitions per transversion."""
    if model.kind != F84:
        return first, second if model.kind == TWO_KAPPAS else first
    a, c, g, t = (
        model.frequencies[0],
        model.frequencies[1],
        model.frequencies[2],
        model.frequencies[3],
    )
    extra = (first * (a + g) * (c + t) - a * g - c * t) / (a * g / (a + g) + c * t / (c + t))
    return max(1 + extra / (a + g), 0.0), max(1 + extra / (c + t), 0.0)


@inline
def mean_rate(frequencies: Floats, kappa: tuple[float, float]) -> float:
    a, c, g, t = frequencies[0], frequencies[1], frequencies[2], frequencies[3]
    return float(2 * ((a + g) * (c + t) + kappa[0] * a * g + kappa[1] * c * t))


@inline
def fill_jumps(frequencies: Floats, kappa: tuple[float, float], jumps: Floats) -> float:
    """Events come equally fast to every base, and some change nothing. Returns the events for
    each substitution, with `jumps` (base, base) the running chances of what an event gives."""
    fastest = 0.0
    for old in range(4):
        total = 0.0
        for new in range(4):
            total += (new != old) * frequencies[new] * (kappa[old & 1] if old ^ new == 2 else 1.0)
            jumps[old, new] = total
        fastest = max(fastest, total)
    for old in range(4):
        idle = fastest - jumps[old, 3]
        for new in range(4):
            jumps[old, new] = (jumps[old, new] + idle * (new >= old)) / fastest
    return fastest / mean_rate(frequencies, kappa)
