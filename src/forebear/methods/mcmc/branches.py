"""Mutation along a branch, with the mutations themselves summed out.

Only the alleles at a branch's ends are kept, as in Wilson and Balding (1998). With x mutations
expected, a stepwise allele moves by d repeats with probability exp(−x) I_d(x), where I is a
modified Bessel function. Under the K-allele model it is redrawn from all K with probability
1 − exp(−xK / (K − 1)). The allele at a point within a branch is drawn given both ends.
`alleles` is K, or 0 for the stepwise model. With K = 1 every branch has probability 1, so a chain
samples its prior. `long_steps.py` has the same for steps of several repeats.
"""

import math

import numpy as np

from forebear.methods.mcmc import long_steps
from forebear.methods.mcmc.long_steps import Steps, are_long
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, below, uniform
from forebear.random.urns import binomial

NO_DATA = 1
MOST_MUTATIONS = 1e9  # expected on one lineage
_NEAR = 40  # up to this many steps and expected mutations, the power series is used
_RECIPROCAL = 1 / np.maximum(np.arange(4.0 * _NEAR), 1)
_PRECISION = 1e-14

# A probability as factor × exp(exponent), which saves a logarithm on almost every branch.
Probability = tuple[float, float]


@routine
def _far_steps(d: int, x: float) -> float:
    """The log probability, by Debye's expansion of I_d. The relative error is under 1e-8."""
    keep_apart()
    r = math.hypot(d, x)
    p = (d / r) ** 2
    first, second = (3 - 5 * p) / 24, (81 + p * (-462 + p * 385)) / 1152
    third = (30375 + p * (-369603 + p * (765765 - p * 425425))) / 414720
    fourth = 4465125 + p * (-94121676 + p * (349922430 + p * (-446185740 + p * 185910725)))
    series = 1 + (first + (second + (third + fourth / 39813120 / r) / r) / r) / r
    return d * (d / (r + x) + math.log(x / (d + r))) + math.log(series / math.sqrt(2 * math.pi * r))


@inline
def _chance_redrawn(alleles: int, x: float) -> float:
    """The chance that the allele was drawn afresh from all K, itself included."""
    return -math.expm1(-x * alleles / (alleles - 1)) if alleles > NO_DATA else 1.0


@inline
def transition(alleles: int, steps: Steps, start: int, end: int, x: float) -> Probability:
    if alleles:
        fresh = _chance_redrawn(alleles, x)
        return fresh / alleles + (1 - fresh) * (start == end), 0.0
    d, half = abs(start - end), x / 2
    if are_long(steps):
        return long_steps.net_change(steps, d, x)
    if d > _NEAR or x > _NEAR:
        return 1.0, _far_steps(d, x)
    term = total = 1.0
    pairs = 0
    while term > _PRECISION * total:
        pairs += 1
        term *= half * half * _RECIPROCAL[pairs] * _RECIPROCAL[pairs + d]
        total += term
    if d > 3:
        return total, d * math.log(half) - math.lgamma(d + 1) - x
    for step in range(d):
        total *= half * _RECIPROCAL[step + 1]
    return total, -x


@inline
def multiply(product: Probability, chance: Probability) -> Probability:
    factor, exponent = product[0] * chance[0], product[1] + chance[1]
    return (factor, exponent) if 1e-100 < factor < 1e100 else (1.0, exponent + math.log(factor))


@inline
def log_of(chance: Probability) -> float:
    return math.log(chance[0]) + chance[1]


@inline
def is_accepted(rng: Stream, new: Probability, old: Probability) -> bool:
    """Metropolis's rule."""
    return uniform(rng) * old[0] < new[0] * math.exp(new[1] - old[1])


@inline
def _hidden_pairs(rng: Stream, d: int, x: float) -> int:
    """Steps up and down that cancelled, given a net change of d. Searched outward from the mode."""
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
    rest, term = uniform(rng) * total - lowest, lowest
    while rest > 0 and low < high:
        low += 1
        term *= square / (low * (low + d))
        rest -= term
    return low


@routine
def allele_beyond(rng: Stream, alleles: int, steps: Steps, start: int, x: float) -> int:
    """At the free end of a branch."""
    keep_apart()
    if alleles:
        return below(rng, alleles) if uniform(rng) < _chance_redrawn(alleles, x) else start
    if are_long(steps):
        return start + long_steps.draw_change(rng, steps, x)
    count = poisson(rng, x)
    return start + 2 * binomial(rng, count, 0.5) - count


@routine
def allele_between(
    rng: Stream, alleles: int, steps: Steps, start: int, end: int, x: float, y: float
) -> int:
    """At a point of a branch, x expected mutations from its start and y from its end."""
    keep_apart()
    if alleles:
        before, after = _chance_redrawn(alleles, x), _chance_redrawn(alleles, y)
        as_start = (1 - before) * ((1 - after) * alleles * (start == end) + after)
        as_end = before * (1 - after)
        point = uniform(rng) * (as_start + as_end + before * after)
        return (
            start if point < as_start else end if point < as_start + as_end else below(rng, alleles)
        )
    d, share = abs(end - start), x / (x + y)
    if are_long(steps):
        moved = long_steps.draw_part_of_change(rng, steps, d, x + y, share)
    else:
        pairs = _hidden_pairs(rng, d, x + y)
        if d + pairs == 0:
            return start
        moved = binomial(rng, d + pairs, share) - (binomial(rng, pairs, share) if pairs else 0)
    return start + moved if end >= start else start - moved
