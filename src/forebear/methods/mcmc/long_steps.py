"""Mutation along a branch when a step may be of several repeats (GSM and TPM).

A step has k repeats with probability f(k): 1 with the chance `single_step`, or else geometric.
With x mutations expected, the repeats gained and the repeats lost are independent compound Poisson
sums, each with x / 2 steps expected. Their law A obeys Panjer's (1981) recursion,

    n A(n) = x/2 · Σ k f(k) A(n − k),

and a geometric f turns that sum into two running totals. The net change is d with probability
Σ A(j) A(j + d). Most branches are short, and there a power series in x is quicker. Its
coefficients, the laws of m steps, are tabulated for each p.

Shapes: `table` is (net change, steps), and its last row says which p it is for.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.random.continuous import exponential
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, uniform

MOST_REPEATS = 1e5  # expected to be gained and lost on one lineage
LARGEST_P = 0.999
_CHANGES, _STEPS, _SHORT = 40, 24, 4.0  # what the table covers; the last is in expected mutations
_RECIPROCAL = 1 / np.maximum(np.arange(_STEPS + 1.0), 1)
_PRECISION = 1e-10

Run = tuple[float, float, float]  # A(n), Σ p^(k−1) A(n − k), and the same with a factor k


class Steps(NamedTuple):
    p: float
    single_step: float
    table: Floats
    scratch: Floats


def new_tables() -> tuple[Floats, Floats]:
    return np.zeros((_CHANGES + 1, _STEPS + 1)), np.zeros(2 * int(MOST_REPEATS))


@inline
def are_long(steps: Steps) -> bool:
    return steps.p > 0 and steps.single_step < 1


@routine
def tabulate(steps: Steps) -> None:
    """By convolving one step at a time. The laws are symmetric, so one half is enough."""
    p, single, table = steps.p, steps.single_step, steps.table
    if not are_long(steps) or (table[_CHANGES, 0] == p and table[_CHANGES, 1] == single):
        return
    table[_CHANGES, 0], table[_CHANGES, 1] = p, single
    width = _CHANGES + _STEPS + int(-16 / math.log(p))  # what goes further never comes back
    law, above = steps.scratch[: width + 1], steps.scratch[width + 1 :]
    for d in range(width + 1):
        law[d] = d == 0
    for m in range(_STEPS + 1):
        for d in range(_CHANGES):
            table[d, m] = law[d]
        total = 0.0
        for d in range(width - 1, -1, -1):
            above[d] = total = law[d + 1] + p * total
        before = law[1]
        for d in range(width):
            near, far, before = before + law[d + 1], total + above[d], law[d]
            total = before + p * total
            law[d] = (single * near + (1 - single) * (1 - p) * far) / 2


@inline
def _advanced(run: Run, n: int, half: float, steps: Steps) -> Run:
    """From n − 1 repeats to n."""
    plain = run[0] + steps.p * run[1]
    weighted = plain + steps.p * run[2]
    mean = steps.single_step * run[0] + (1 - steps.single_step) * (1 - steps.p) * weighted
    return half / n * mean, plain, weighted


@inline
def _as_one(run: Run) -> Run:
    return 1.0, run[1] / run[0], run[2] / run[0]


@inline
def _is_extreme(run: Run) -> bool:
    return run[0] > 1e100 or 0 < run[0] < 1e-100


@routine
def _sum_over_losses(steps: Steps, d: int, x: float, log_enough: float) -> tuple[float, float, int]:
    """Σ A(j) A(j + d) as a factor and an exponent, until it is enough; and the last j."""
    keep_apart()
    gained = lost = (1.0, 0.0, 0.0)
    exponent = -x
    for n in range(1, d + 1):
        gained = _advanced(gained, n, x / 2, steps)
        if _is_extreme(gained):
            exponent, gained = exponent + math.log(gained[0]), _as_one(gained)
    total = term = gained[0]
    j, enough = 0, math.exp(log_enough - exponent)
    while term > _PRECISION * total and total < enough:
        j += 1
        lost, gained = _advanced(lost, j, x / 2, steps), _advanced(gained, j + d, x / 2, steps)
        term = lost[0] * gained[0]
        total += term
        if term > 0 and (_is_extreme(lost) or _is_extreme(gained)):
            exponent, lost, gained = exponent + math.log(term), _as_one(lost), _as_one(gained)
            total, term, enough = total / term, 1.0, math.exp(log_enough - exponent)
    return total, exponent, j


@inline
def net_change(steps: Steps, d: int, x: float) -> tuple[float, float]:
    """The probability of d repeats more, for d of 0 or above, as factor × exp(exponent)."""
    if d < _CHANGES and x < _SHORT:
        weight, total = 1.0, steps.table[d, 0]
        for m in range(1, _STEPS + 1):
            weight *= x * _RECIPROCAL[m]
            total += weight * steps.table[d, m]
            if weight * x < _PRECISION * total:
                return total, -x
    total, exponent, _ = _sum_over_losses(steps, d, x, math.inf)
    return (1.0, exponent + math.log(total)) if total > 1e100 else (total, exponent)


@inline
def draw_change(rng: Stream, steps: Steps, x: float) -> int:
    change = 0
    for _ in range(poisson(rng, x)):
        is_single = uniform(rng) < steps.single_step
        size = 1 if is_single else 1 + int(-exponential(rng) / math.log(steps.p))
        change += size if uniform(rng) < 0.5 else -size
    return change


@routine
def _part_of(rng: Stream, steps: Steps, repeats: int, x: float, share: float) -> int:
    """How many of the repeats moved one way fall in a share of the branch.

    The terms of Panjer's sum are the chances that one of the steps, picked by its size, has k.
    """
    ratios, run, part = steps.scratch, (1.0, 0.0, 0.0), 0
    for n in range(1, repeats + 1):
        run = _advanced(run, n, x / 2, steps)
        ratios[n], run = run[0], _as_one(run)
    while repeats:
        weight, k = 1 / ratios[repeats], 1
        rest = uniform(rng) * repeats / (x / 2) - steps.single_step * weight
        weight *= (1 - steps.single_step) * (1 - steps.p)
        while k < repeats and rest > k * weight:
            rest -= k * weight
            weight, k = weight * steps.p / ratios[repeats - k], k + 1
        part, repeats = part + k * (uniform(rng) < share), repeats - k
    return part


@inline
def draw_part_of_change(rng: Stream, steps: Steps, d: int, x: float, share: float) -> int:
    """In the first share of a branch whose net change is d, which is 0 or above."""
    total, exponent = net_change(steps, d, x)
    point = uniform(rng) * total
    if d == 0 and point < 1 and exponent == -x:  # there was no mutation
        return 0
    lost = _sum_over_losses(steps, d, x, math.log(point) + exponent)[2]
    return _part_of(rng, steps, lost + d, x, share) - _part_of(rng, steps, lost, x, share)
