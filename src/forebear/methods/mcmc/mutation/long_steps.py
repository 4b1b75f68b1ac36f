"""Mutation along a very long branch, when a step may be of several repeats (GSM and TPM).

With x mutations expected, the repeats gained and the repeats lost are independent compound Poisson
sums, each with x / 2 steps expected. If a step has k repeats with probability f(k), their law A
obeys Panjer's (1981) recursion,

    n A(n) = x/2 · Σ k f(k) A(n − k),

and a geometric f turns that sum into two running totals. The net change is d with probability
Σ A(j) A(j + d).
"""

import math
from typing import NamedTuple

from forebear.methods.mcmc.mutation.step_table import MutationTally, StepLaw
from forebear.random.continuous import exponential
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, uniform

_PRECISION = 1e-10
_TINY, _HUGE = 1e-100, 1e100  # beyond these, the recursion is scaled back to 1


class _Recursion(NamedTuple):
    """Panjer's recursion at n repeats, to within a common factor."""

    chance: float  # A(n)
    plain: float  # Σ p^(k−1) A(n − k)
    weighted: float  # Σ k p^(k−1) A(n − k)


@inline
def _advanced(last: _Recursion, n: int, x: float, step_law: StepLaw) -> _Recursion:
    """Returns the recursion at n repeats, given that at n − 1."""
    p, single = step_law.p, step_law.single_step
    plain = last.chance + p * last.plain
    weighted = plain + p * last.weighted
    mean = single * last.chance + (1 - single) * (1 - p) * weighted
    return _Recursion(x / 2 / n * mean, plain, weighted)


@inline
def _as_one(sums: _Recursion) -> _Recursion:
    """Returns the recursion scaled so that its A(n) is 1."""
    return _Recursion(1.0, sums.plain / sums.chance, sums.weighted / sums.chance)


@inline
def _is_extreme(sums: _Recursion) -> bool:
    return sums.chance > _HUGE or 0 < sums.chance < _TINY


@routine
def _sum_over_losses(
    step_law: StepLaw, d: int, x: float, log_enough: float
) -> tuple[float, float, int]:
    """Sums A(j) A(j + d) over the repeats lost, j, until it converges or passes exp(log_enough).

    Returns the sum as a factor and an exponent of e, and then the last j.
    """
    keep_apart()
    gained = lost = _Recursion(1.0, 0.0, 0.0)
    exponent = -x
    for n in range(1, d + 1):
        gained = _advanced(gained, n, x, step_law)
        if _is_extreme(gained):
            exponent, gained = exponent + math.log(gained.chance), _as_one(gained)
    total = term = gained.chance
    j, enough = 0, math.exp(log_enough - exponent)
    while term > _PRECISION * total and total < enough:
        j += 1
        lost, gained = _advanced(lost, j, x, step_law), _advanced(gained, j + d, x, step_law)
        term = lost.chance * gained.chance
        total += term
        if term > 0 and (_is_extreme(lost) or _is_extreme(gained)):
            exponent, lost, gained = exponent + math.log(term), _as_one(lost), _as_one(gained)
            total, term, enough = total / term, 1.0, math.exp(log_enough - exponent)
    return total, exponent, j


@inline
def log_net_change(step_law: StepLaw, d: int, x: float) -> float:
    """Returns the log probability of a net change of d ≥ 0, with x mutations expected."""
    total, exponent, _ = _sum_over_losses(step_law, d, x, math.inf)
    return exponent + math.log(total)


@inline
def draw_change(rng: Stream, step_law: StepLaw, x: float) -> int:
    """Draws the net change in repeats along a branch with x mutations expected."""
    change = 0
    for _ in range(poisson(rng, x)):
        is_single = uniform(rng) < step_law.single_step
        size = 1 if is_single else 1 + int(-exponential(rng) / math.log(step_law.p))
        change += size if uniform(rng) < 0.5 else -size
    return change


@routine
def _part_of(rng: Stream, step_law: StepLaw, repeats: int, x: float, share: float) -> MutationTally:
    """Draws steps that add up to `repeats` one way, and tallies those in a share of the branch.

    The terms of Panjer's sum are the chances that one of the steps, picked by its size, has k.
    """
    ratios = step_law.scratch  # A(n) / A(n − 1)
    sums = _Recursion(1.0, 0.0, 0.0)
    for n in range(1, repeats + 1):
        sums = _advanced(sums, n, x, step_law)
        ratios[n], sums = sums.chance, _as_one(sums)
    count = longer = part = 0
    while repeats:
        weight, k = 1 / ratios[repeats], 1
        rest = uniform(rng) * repeats / (x / 2) - step_law.single_step * weight
        weight *= (1 - step_law.single_step) * (1 - step_law.p)
        while k < repeats and rest > k * weight:
            rest -= k * weight
            weight, k = weight * step_law.p / ratios[repeats - k], k + 1
        if uniform(rng) < share:
            count, part = count + 1, part + k
            if k > 1:
                longer += 1
        repeats -= k
    return MutationTally(count, longer, part)


@inline
def steps_within(
    rng: Stream, step_law: StepLaw, d: int, x: float, share: float, point: float
) -> tuple[int, MutationTally]:
    """Draws the change and the tally in the first share of a branch whose net change is d ≥ 0.

    `point` is a uniform variate.
    """
    _, _, lost = _sum_over_losses(step_law, d, x, math.log(point) + log_net_change(step_law, d, x))
    up, down = _part_of(rng, step_law, lost + d, x, share), _part_of(rng, step_law, lost, x, share)
    mutations, longer = up.mutations + down.mutations, up.longer + down.longer
    return up.repeats - down.repeats, MutationTally(mutations, longer, up.repeats + down.repeats)
