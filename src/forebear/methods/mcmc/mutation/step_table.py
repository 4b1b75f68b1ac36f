"""Stepwise mutation along a branch of ordinary length, from a table of the laws of m steps.

A step has k repeats with probability f(k): 1 with the chance `single_step`, or else geometric. With
x mutations expected, the net change is d with probability exp(−x) Σ x^m / m! · T(d, m), where
T(·, m) is the law of m steps. The terms of that sum give the number of mutations on a branch, and
the table then gives their sizes one by one. `long_steps.py` and `single_steps.py` take the
branches that lie beyond the table.

Shapes: `table` is (net change, steps), and its last row says what it is for.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, u64, uniform

MOST_REPEATS = 1e5  # expected to be gained and lost on one lineage, under long steps
LARGEST_P = 0.999
_CHANGES, _MUTATIONS = 48, 20.0  # a branch must have fewer, and expect fewer
_STEPS, _WIDEST = 64, 512
_P, _SINGLE_STEP, _WIDTH = range(3)
_RECIPROCAL = 1 / np.maximum(np.arange(_STEPS + 1.0), 1)
_PRECISION = 1e-9


class MutationTally(NamedTuple):
    """The mutations on a branch, or on a part of one."""

    mutations: int
    longer: int  # those of several repeats
    repeats: int  # gained and lost, by all of them


NO_MUTATIONS = MutationTally(0, 0, 0)


class StepLaw(NamedTuple):
    """The law of the repeats that one mutation gains or loses, with a table of its sums."""

    p: float  # that a geometric step goes on for one more repeat
    single_step: float  # the share of steps that are of one repeat, and not geometric
    table: Floats
    scratch: Floats


def new_tables() -> tuple[Floats, Floats]:
    """Returns a blank `table` and `scratch` for a `StepLaw`."""
    return np.full((_WIDEST + 1, _STEPS + 1), -1.0), np.zeros(2 * int(MOST_REPEATS))


@inline
def are_long(step_law: StepLaw) -> bool:
    """True if a step can be of more than one repeat."""
    return step_law.p > 0 and step_law.single_step < 1


@routine
def tabulate(step_law: StepLaw) -> None:
    """Fills the table for this law, unless it already holds it.

    It convolves one step at a time. The laws are symmetric, so one half is enough.
    """
    p, single, table, scratch = step_law
    made = table[_WIDEST]
    if made[_P] == p and made[_SINGLE_STEP] == single:
        return
    variance = single + (1 - single) * (1 + p) / (1 - p) ** 2
    reach = math.sqrt(3 * _STEPS * variance) - 12 / math.log(max(p, 1e-9))
    width = _CHANGES + int(reach)  # what goes further never comes back
    made[_P], made[_SINGLE_STEP], made[_WIDTH] = p, single, width
    if width > _WIDEST:
        made[_WIDTH] = 0  # every branch then lies beyond the table
        return
    law, above = scratch[: width + 1], scratch[width + 1 :]
    for d in range(width + 1):
        law[d] = 1.0 if d == 0 else 0.0
    for m in range(_STEPS + 1):
        total = 0.0
        for d in range(width - 1, -1, -1):
            above[d] = total = law[d + 1] + p * total
        before = law[1]
        for d in range(width):
            near, far = before + law[d + 1], total + above[d]
            table[d, m] = before = law[d]
            total = before + p * total
            law[d] = (single * near + (1 - single) * (1 - p) * far) / 2


@inline
def series(step_law: StepLaw, d: int, x: float) -> float:
    """Returns exp(x) times the probability of a net change of d ≥ 0, or 0 beyond the table."""
    if d < _CHANGES and x < _MUTATIONS and step_law.table[_WIDEST, _WIDTH]:
        weight, total = 1.0, step_law.table[u64(d), 0]
        for m in range(1, _STEPS + 1):
            weight *= x * _RECIPROCAL[m]
            total += weight * step_law.table[u64(d), m]
            if weight * x < _PRECISION * total:
                return total
    return 0.0


@inline
def count_at(step_law: StepLaw, d: int, x: float, point: float) -> int:
    """Returns the number of mutations whose term takes `series` past a point below its sum."""
    weight, total, m = 1.0, step_law.table[u64(d), 0], 0
    while total <= point and m < _STEPS:
        m += 1
        weight *= x * _RECIPROCAL[m]
        total += weight * step_law.table[u64(d), m]
    return m


@inline
def _next_step(rng: Stream, step_law: StepLaw, d: int, count: int) -> int:
    """Draws the first of `count` steps whose sum is d."""
    table, width = step_law.table, step_law.table[_WIDEST, _WIDTH]
    rest = 2 * uniform(rng) * table[abs(d), count]
    geometric = 1 - step_law.single_step
    chance, size = step_law.single_step + geometric * (1 - step_law.p), 1
    step = d
    while size < width + abs(d):
        for signed in (size, -size):
            weight = chance * table[abs(d - signed), count - 1] if abs(d - signed) < width else 0.0
            rest -= weight
            step = signed if weight else step
            if rest < 0:
                return step
        geometric *= step_law.p
        chance, size = geometric * (1 - step_law.p), size + 1
    return step


@routine
def first_steps(
    rng: Stream, step_law: StepLaw, d: int, count: int, taken: int
) -> tuple[int, MutationTally]:
    """Draws the first `taken` of `count` steps whose sum is d, and returns their sum and tally."""
    keep_apart()
    change = longer = repeats = 0
    for left in range(count, count - taken, -1):
        step = _next_step(rng, step_law, d - change, left) if left > 1 else d - change
        change, repeats = change + step, repeats + abs(step)
        longer += abs(step) > 1  # a jump would often be guessed wrongly
    return change, MutationTally(taken, longer, repeats)
