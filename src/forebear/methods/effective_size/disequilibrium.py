"""Effective size from one sample's linkage disequilibrium (Hill 1981; Waples and Do 2008).

Few parents leave unlinked loci correlated: r² is about 1 / (3 Ne) more than sampling alone gives.
Both parts have Waples' (2006) empirical corrections. With missing data, each pair of loci is
weighted by the inverse of its variance at a first estimate of Ne (Peel and others 2013).
"""

import math

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.meter import METER
from forebear.methods.effective_size.correlations import PairSums, SampleLoci, with_later_loci
from forebear.methods.effective_size.findings import LD, SizeEstimate
from forebear.methods.effective_size.jackknife import jackknife_variance, limits
from forebear.methods.effective_size.settings import FEWEST_INDIVIDUALS, EffectiveSize

_LARGE_SAMPLE = 30
# Ne = (a + √(a² − b r²)) / (2 r²), by mating and by whether the sample is large.
_WAPLES = {
    ("random", True): (1 / 3, 2.76),
    ("random", False): (0.308, 2.08),
    ("monogamy", True): (2 / 3, 7.2),
    ("monogamy", False): (0.618, 5.24),
}
# The jackknife counts what pairs of relatives add twice over. This is NeEstimator's allowance.
_JACKKNIFE_FACTOR = 0.84
_BEYOND_THE_FORMULA = Caution(
    Code.MODEL_MATTERS,
    "the disequilibrium is beyond the range of Waples' formula",
    "read this as very few",
)


def _by_sampling(individuals: Floats) -> Floats:
    """Returns the r² that sampling alone gives, by Waples' (2006) formulas."""
    small = 0.0018 + 0.907 / individuals + 4.44 / individuals**2
    return np.where(individuals >= _LARGE_SAMPLE, 1 / individuals + 3.19 / individuals**2, small)


def compare_pairs(genotypes: Ints, min_frequency: float, weights: Floats) -> tuple[Floats, Floats]:
    """Compares every pair of loci, as `with_later_loci` does.

    Returns:
        The rows of r², individuals and comparisons, by pair; and each individual's change.
    """
    loci, individuals = genotypes.shape[:2]
    alleles = genotypes.max((1, 2)) + 1
    most = int(alleles.max())
    sums, squares = np.zeros((2, 2, most))
    work = PairSums(sums, squares, np.zeros((2, most), np.int64), np.zeros((most, most)))
    by_sampling = _by_sampling(np.arange(individuals + 1.0).clip(1))
    sample = SampleLoci(genotypes, alleles, min_frequency, FEWEST_INDIVIDUALS, by_sampling)
    pairs, changes = np.zeros((weights.size, 3)), np.zeros(individuals)
    work_per_pair = individuals if weights.any() else 0  # only the jackknife is slow
    end = 0
    for first in range(loci - 1):
        start, end = end, end + loci - 1 - first
        with_later_loci(sample, first, work, weights[start:end], pairs[start:end], changes)
        METER.advance(work_per_pair * (end - start))
    return pairs.T, changes


def from_disequilibrium(
    genotypes: Ints, population: str, settings: EffectiveSize
) -> SizeEstimate | None:
    """Estimates Ne from one sample, (locus, individual, 2). Returns None if no two loci vary."""
    no_jackknife = np.zeros(math.comb(len(genotypes), 2))
    (r2, typed, comparisons), _ = compare_pairs(genotypes, settings.min_frequency, no_jackknife)
    if not comparisons.any():
        return None
    typed = typed.clip(1)
    individuals = float(comparisons.sum() / (comparisons / typed).sum())
    a, b = _WAPLES[settings.mating, round(individuals, 6) >= _LARGE_SAMPLE]

    def size(by_drift: float) -> float:
        if by_drift <= 0:
            return math.inf
        return (a + math.sqrt(max(a * a - b * by_drift, 0))) / (2 * by_drift)

    by_sampling, weights = _by_sampling(typed), comparisons * typed**2
    first_estimate = size(float(np.average(r2 - by_sampling, weights=weights)))
    if math.isfinite(first_estimate):
        weights /= (typed + 3 * first_estimate) ** 2
    weights /= weights.sum()
    mean, expected = float(weights @ r2), float(weights @ by_sampling)
    changes = compare_pairs(genotypes, settings.min_frequency, weights)[1]
    variance = _JACKKNIFE_FACTOR**2 * jackknife_variance(changes)
    high, low = limits(mean, variance, int(comparisons.sum()))
    return SizeEstimate(
        population=population,
        method=LD,
        estimate=size(mean - expected),
        lower=size(high - expected),
        upper=size(low - expected),
        individuals=individuals,
        comparisons=int(comparisons.sum()),
        r2=mean,
        expected_r2=expected,
        refers_to="the parents of the sample, and less so the few generations before",
        warnings=[_BEYOND_THE_FORMULA] if b * (mean - expected) > a * a else [],
    )
