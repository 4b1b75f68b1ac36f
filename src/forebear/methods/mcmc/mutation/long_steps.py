"""Mutation along a very long branch, when a step may be of several repeats (GSM and TPM).

With x mutations expected, the repeats gained and the repeats lost are independent compound Poisson
sums, each with x / 2 steps expected. If a step has k repeats with probability f(k), their law A
obeys Panjer's (1981) recursion,

    n A(n) = x/2 · Σ k f(k) A(n − k),

and a geometric f turns that sum into two running totals. The net change is d with probability
Σ A(j) A(j + d).
"""

import math

from forebear.methods.mcmc.mutation.step_table import StepLaw, Tally
from forebear.random.continuous import exponential
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, uniform

_PRECISION = 1e-10

Run = tuple[float, float, float]  # A(n), Σ p^(k−1) A(n − k), and the same with a factor k


@inline
def _advanced(run: Run, n: int, half: float, step_law: StepLaw) -> Run:
    """From n − 1 repeats to n."""
    plain = run[0] + step_law.p * run[1]
    weighted = plain + step_law.p * run[2]
    mean = step_law.single_step * run[0] + (1 - step_law.single_step) * (1 - step_law.p) * weighted
    return half / n * mean, plain, weighted


@inline
def _as_one(run: Run) -> Run:
    return 1.0, run[1] / run[0], run[2] / run[0]


@inline
def _is_extreme(run: Run) -> bool:
    return run[0] > 1e100 or 0 < run[0] < 1e-100


@routine
def _sum_over_losses(
    step_law: StepLaw, d: int, x: float, log_enough: float
) -> tuple[float, float, int]:
    """Σ A(j) A(j + d) as a factor and an exponent, until it is enough; and the last j."""
    keep_apart()
    gained = lost = (1.0, 0.0, 0.0)
    exponent = -x
    for n in range(1, d + 1):
        gained = _advanced(gained, n, x / 2, step_law)
        if _is_extreme(gained):
            exponent, gained = exponent + math.log(gained[0]), _as_one(gained)
    total = term = gained[0]
    j, enough = 0, math.exp(log_enough - exponent)
    while term > _PRECISION * total and total < enough:
        j += 1
        lost, gained = (
            _advanced(lost, j, x / 2, step_law),
            _advanced(gained, j + d, x / 2, step_law),
        )
        term = lost[0] * gained[0]
        total += term
        if term > 0 and (_is_extreme(lost) or _is_extreme(gained)):
            exponent, lost, gained = exponent + math.log(term), _as_one(lost), _as_one(gained)
            total, term, enough = total / term, 1.0, math.exp(log_enough - exponent)
    return total, exponent, j


@inline
def log_net_change(step_law: StepLaw, d: int, x: float) -> float:
    """The log probability of d repeats more, for d of 0 or above."""
    total, exponent, _ = _sum_over_losses(step_law, d, x, math.inf)
    return exponent + math.log(total)


@inline
def draw_change(rng: Stream, step_law: StepLaw, x: float) -> int:
    change = 0
    for _ in range(poisson(rng, x)):
        is_single = uniform(rng) < step_law.single_step
        size = 1 if is_single else 1 + int(-exponential(rng) / math.log(step_law.p))
        change += size if uniform(rng) < 0.5 else -size
    return change


@routine
def _part_of(rng: Stream, step_law: StepLaw, repeats: int, x: float, share: float) -> Tally:
    """Of the steps that make up the repeats moved one way, those in a share of the branch.

    The terms of Panjer's sum are the chances that one of the steps, picked by its size, has k.
    """
    ratios, run = step_law.scratch, (1.0, 0.0, 0.0)
    for n in range(1, repeats + 1):
        run = _advanced(run, n, x / 2, step_law)
        ratios[n], run = run[0], _as_one(run)
    count = longer = part = 0
    while repeats:
        weight, k = 1 / ratios[repeats], 1
        rest = uniform(rng) * repeats / (x / 2) - step_law.single_step * weight
        weight *= (1 - step_law.single_step) * (1 - step_law.p)
        while k < repeats and rest > k * weight:
            rest -= k * weight
            weight, k = weight * step_law.p / ratios[repeats - k], k + 1
        if uniform(rng) < share:
            count, longer, part = count + 1, longer + (k > 1), part + k
        repeats -= k
    return count, longer, part


@inline
def steps_within(
    rng: Stream, step_law: StepLaw, d: int, x: float, share: float, point: float
) -> tuple[int, Tally]:
    """The change and the tally in the first share of a branch whose net change is d, which is 0
    or above. `point` is a uniform variate."""
    lost = _sum_over_losses(step_law, d, x, math.log(point) + log_net_change(step_law, d, x))[2]
    up, down = _part_of(rng, step_law, lost + d, x, share), _part_of(rng, step_law, lost, x, share)
    return up[2] - down[2], (up[0] + down[0], up[1] + down[1], up[2] + down[2])
