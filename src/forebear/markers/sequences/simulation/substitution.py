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
TRANSITION = 2  # the exclusive or of the two bases


class Substitution(NamedTuple):
    """The parts of a substitution model that are the same in every draw."""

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
    """Returns the κ of purines and of pyrimidines, from a model's one or two parameters.

    For F84, `first` is the expected number of transitions per transversion. With base frequencies
    a, c, g and t, the two κ are then 1 + K / (a + g) and 1 + K / (c + t), for the K that gives it.
    """
    if model.kind != F84:
        return first, second if model.kind == TWO_KAPPAS else first
    shares = model.frequencies
    a, c, g, t = shares[0], shares[1], shares[2], shares[3]
    extra = (first * (a + g) * (c + t) - a * g - c * t) / (a * g / (a + g) + c * t / (c + t))
    return max(1 + extra / (a + g), 0.0), max(1 + extra / (c + t), 0.0)


@inline
def mean_rate(frequencies: Floats, kappa: tuple[float, float]) -> float:
    """Returns the unscaled rate of substitution: Σ frequency × rate of leaving, over bases."""
    a, c, g, t = frequencies[0], frequencies[1], frequencies[2], frequencies[3]
    return float(2 * ((a + g) * (c + t) + kappa[0] * a * g + kappa[1] * c * t))


@inline
def fill_jumps(frequencies: Floats, kappa: tuple[float, float], jumps: Floats) -> float:
    """Fills in `jumps` (old base, new base) with the running chances of what an event gives.

    Events come equally fast to every base, and so some change nothing. Returns the number of events
    for each substitution.
    """
    fastest = 0.0
    for old in range(4):
        total = 0.0
        for new in range(4):
            if new != old:
                total += frequencies[new] * (kappa[old & 1] if old ^ new == TRANSITION else 1.0)
            jumps[old, new] = total
        fastest = max(fastest, total)
    for old in range(4):
        idle = fastest - jumps[old, 3]
        for new in range(4):
            jumps[old, new] = (jumps[old, new] + (idle if new >= old else 0.0)) / fastest
    return fastest / mean_rate(frequencies, kappa)
