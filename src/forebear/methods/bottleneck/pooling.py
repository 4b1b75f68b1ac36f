"""What the loci together say about θ, and what that does to their nulls.

Under stepwise mutation a locus's diversity depends a little on θ even given its alleles. A prior
flat in log θ or in θ then leaves a bias, which adds up over loci. So log θ is taken to be normal
across loci, and its mean and spread are integrated out given every locus's number of alleles. The
simulated loci are only reweighted, not simulated again.

Shapes: the laws are (law, bin of log θ), and each array of `Reweighted` is (law, ...).
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, softmax

from forebear.arrays import Floats, Ints

_BIN = 0.05
_LOG_THETAS = np.arange(-12, 12, _BIN)
_MEANS = np.arange(-4.5, 10, 0.1)
_SPREADS = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.5)
_CUTS = 256


class Reweighted(NamedTuple):
    """One locus's null under each law of log θ."""

    counts: Floats  # in proportion to the chance of its alleles
    log_evidence: Floats
    scores: Floats  # (law, first and second moment)
    diversities: Floats  # the same
    cuts: Floats  # diversities at even ranks
    above: Floats  # (cut, law): the chance of exceeding it


@cache
def _laws() -> Floats:
    """Returns each normal law's probability of each bin of log θ, as (law, bin)."""
    return np.vstack(
        [softmax(-(((_LOG_THETAS - _MEANS[:, None]) / sd) ** 2) / 2, axis=1) for sd in _SPREADS]
    )


def _bins(log_thetas: Floats) -> Ints:
    return np.rint((log_thetas - _LOG_THETAS[0]) / _BIN).astype(np.int64)


def reweight(genes: int, log_thetas: Floats, diversities: Floats, scores: Floats) -> Reweighted:
    """Returns a null under each law of log θ.

    The three arrays describe the same replicates, in rising order of diversity. Those were
    simulated flat in log θ, and kept for their number of alleles.
    """
    bins, size = _bins(log_thetas), _LOG_THETAS.size
    counts = _laws() @ np.bincount(bins, minlength=size) + 1e-200

    def moments(values: Floats) -> Floats:
        sums = np.column_stack([np.bincount(bins, values**k, size) for k in (1, 2)])
        return _laws() @ sums / counts[:, None]

    cuts = np.unique(diversities[:: max(diversities.size // _CUTS, 1)])
    passed = np.searchsorted(cuts, diversities)  # the cuts that each exceeds
    table = np.bincount(passed * size + bins, minlength=(cuts.size + 1) * size).reshape(-1, size)
    used = slice(bins.min(), bins.max() + 1)
    above = table[:0:-1, used].cumsum(axis=0)[::-1] @ _laws()[:, used].T / counts
    # Only polymorphic loci are tested. Their share is near enough that under infinite alleles.
    theta = np.exp(_LOG_THETAS)
    polymorphic = -np.expm1(gammaln(genes) + gammaln(1 + theta) - gammaln(genes + theta))
    log_evidence = np.log(counts / (_laws() @ polymorphic))
    return Reweighted(counts, log_evidence, moments(scores), moments(diversities), cuts, above)


def law_posterior(loci: Sequence[Reweighted]) -> Floats:
    """Returns the posterior probability of each law, given the loci's numbers of alleles."""
    return softmax(sum(locus.log_evidence for locus in loci))


def replicate_weights(locus: Reweighted, posterior: Floats, log_thetas: Floats) -> Floats:
    """Returns the weight of each simulated locus, averaged over the laws. They sum to 1."""
    return ((posterior / locus.counts) @ _laws())[_bins(log_thetas)]


def expectation(locus: Reweighted, posterior: Floats) -> tuple[float, float, float]:
    """Returns the mean and sd of the locus's diversity, and the chance of exceeding that mean."""
    mean, square = (posterior @ locus.diversities).tolist()
    cut = max(int(np.searchsorted(locus.cuts, mean)) - 1, 0)
    return mean, max(square - mean**2, 1e-18) ** 0.5, float(locus.above[cut] @ posterior)


def total_moments(loci: Sequence[Reweighted], posterior: Floats) -> tuple[float, float]:
    """Returns the mean and variance of the sum of the loci's scores, which share one law."""
    means = np.sum([locus.scores[:, 0] for locus in loci], axis=0)
    variances = sum(locus.scores[:, 1] - locus.scores[:, 0] ** 2 for locus in loci)
    mean = posterior @ means
    return float(mean), float(posterior @ (variances + (means - mean) ** 2))
