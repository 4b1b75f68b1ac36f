"""Mutation along a very long branch, when every step is of one repeat (SMM).

The steps up and the steps down are independent Poisson counts. With x mutations expected, the net
change is d with probability exp(−x) I_d(x), where I is a modified Bessel function.
"""

import math

from forebear.methods.mcmc.mutation.step_table import MutationTally
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream
from forebear.random.urns import binomial

_NEAR = 40  # up to this many steps and expected mutations, the power series is used
_PRECISION = 1e-14


@routine
def _far_steps(d: int, x: float) -> float:
    """Returns log(exp(−x) I_d(x)) by Debye's expansion, with a relative error under 1e-8."""
    keep_apart()
    r = math.hypot(d, x)
    p = (d / r) ** 2
    first, second = (3 - 5 * p) / 24, (81 + p * (-462 + p * 385)) / 1152
    third = (30375 + p * (-369603 + p * (765765 - p * 425425))) / 414720
    fourth = 4465125 + p * (-94121676 + p * (349922430 + p * (-446185740 + p * 185910725)))
    series = 1 + (first + (second + (third + fourth / 39813120 / r) / r) / r) / r
    return d * (d / (r + x) + math.log(x / (d + r))) + math.log(series / math.sqrt(2 * math.pi * r))


@inline
def log_net_change(d: int, x: float) -> float:
    """Returns the log probability of a net change of d ≥ 0, with x mutations expected."""
    if d > _NEAR or x > _NEAR:
        return _far_steps(d, x)
    term = total = 1.0
    pairs = 0
    while term > _PRECISION * total:
        pairs += 1
        term *= x * x / (4 * pairs * (pairs + d))
        total += term
    return math.log(total) + (d * math.log(x / 2) if d else 0.0) - math.lgamma(d + 1) - x


@inline
def _hidden_pairs(d: int, x: float, point: float) -> int:
    """Returns how many pairs of steps up and down cancelled, given a net change of d.

    It is the quantile of their law at `point`, which is summed outward from its mode.
    """
    square, mode = x * x / 4, int((math.sqrt(x * x + d * d) - d) / 2)
    low, term, total = mode, 1.0, 1.0
    while low > 0 and term > _PRECISION:
        term *= low * (low + d) / square
        low, total = low - 1, total + term
    lowest, high, term = term, mode, 1.0
    while term > _PRECISION:
        high += 1
        term *= square / (high * (high + d))
        total += term
    rest, term = point * total - lowest, lowest
    while rest > 0 and low < high:
        low += 1
        term *= square / (low * (low + d))
        rest -= term
    return low


@inline
def steps_within(
    rng: Stream, d: int, x: float, share: float, point: float
) -> tuple[int, MutationTally]:
    """Draws the change and the tally in the first share of a branch whose net change is d ≥ 0.

    `point` is a uniform variate.
    """
    pairs = _hidden_pairs(d, x, point)
    up = binomial(rng, d + pairs, share) if share < 1 else d + pairs
    down = binomial(rng, pairs, share) if share < 1 else pairs
    return up - down, MutationTally(mutations=up + down, longer=0, repeats=up + down)
