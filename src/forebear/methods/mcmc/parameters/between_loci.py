"""Parameters that vary between loci: gamma mutation rates, or MSVAR's log-normal parameters.

A locus's own value is the mean times exp(spread × deviate), and the chain holds the deviates. So a
change of the mean carries every locus along, which is best when each locus says little. When each
says much, it is better to change a mean or a spread with the loci's own values kept. Both moves
are made (Yu and Meng 2011).

Shapes: `deviates` is (tree, varying thing). Gamma rates have one for each of a tree's loci. The
last of a demography's numbers are each parameter's mean and spread, or those of the rate.
"""

import math

from forebear.arrays import Floats
from forebear.markers.shared.rates import RATE
from forebear.random.jit import inline


@inline
def _shape(numbers: Floats) -> float:
    """Returns the gamma shape of the mutation rates, or 0 if every locus has the same rate."""
    return numbers[RATE + 1]


@inline
def mean_and_spread(numbers: Floats, deviates: Floats, k: int) -> tuple[float, float]:
    """Returns the mean, and the spread on the log scale, that go with a tree's deviate k."""
    if _shape(numbers):
        return numbers[RATE], 1 / math.sqrt(_shape(numbers))
    at = numbers.size - 2 * (deviates.size - k)
    return numbers[at], numbers[at + 1]


@inline
def relative_rate(numbers: Floats, deviates: Floats, locus: int) -> float:
    """Returns a locus's mutation rate over the mean, given its tree's deviates."""
    return math.exp(deviates[locus] / math.sqrt(_shape(numbers))) if _shape(numbers) else 1.0


@inline
def log_prior_of_deviates(numbers: Floats, deviates: Floats) -> float:
    """Returns the log density of one tree's deviates, to within a constant.

    Under gamma rates, exp(deviate / √shape) is gamma with mean 1. Otherwise each is standard
    normal.
    """
    shape, total = _shape(numbers), 0.0
    for deviate in deviates:
        if shape:
            log_rate = deviate / math.sqrt(shape)
            total += shape * (log_rate - math.exp(log_rate))
        else:
            total -= deviate * deviate / 2
    if shape:
        total += deviates.size * ((shape - 0.5) * math.log(shape) - math.lgamma(shape))
    return total


@inline
def keep_own_values(old: Floats, new: Floats, deviates: Floats, out: Floats) -> float:
    """Writes to `out` the deviates that give a tree the same values under new means and spreads.

    `old` and `new` are a demography's numbers. Returns the log ratio of the new deviates' density
    to the old ones', with the Jacobian.
    """
    total = 0.0
    for k in range(deviates.size):
        old_mean, old_spread = mean_and_spread(old, deviates, k)
        mean, spread = mean_and_spread(new, deviates, k)
        if old_mean != mean or old_spread != spread:
            out[k] = (old_spread * deviates[k] + math.log(old_mean / mean)) / spread
            total += math.log(old_spread / spread)
        else:
            out[k] = deviates[k]
    return total + log_prior_of_deviates(new, out) - log_prior_of_deviates(old, deviates)
