"""Four tests over loci, each with a tail for excess of diversity and one for deficit.

The sign, standardized differences and Wilcoxon tests are Cornuet and Luikart's (1996). The last
two take the per-locus null to be normal or symmetric, and it is skewed. The calibrated test sums
the loci's normal scores, and takes the sum's distribution from the simulated nulls themselves.

Shapes: a diversity and a null for each locus. A sum's law is an array over its whole values.
"""

import math
from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from forebear.arrays import Floats
from forebear.methods.bottleneck.nulls import SCORE_STEP, Expected, Null, theta_posterior
from forebear.methods.bottleneck.pooling import total_moments

TESTS = ("calibrated", "sign", "standardized_differences", "wilcoxon")
LEVEL = 0.05
_SMALLEST_CALIBRATED = 1e-6  # simulated nulls cannot support a smaller claim
_MOST_EXACT_RANKS = 300


class Outcome(NamedTuple):
    """One test's statistic, and its one-tailed p-values."""

    statistic: float
    p_excess: float
    p_deficit: float

    @property
    def p_two_sided(self) -> float:
        return min(1.0, 2 * min(self.p_excess, self.p_deficit))


def _from_law(statistic: float, law: Floats, at: int, least: float = 0.0) -> Outcome:
    """Returns the two tails of a discrete law, each with position `at` and at least `least`."""
    tails = (float(np.clip(part.sum(), least, 1)) for part in (law[at:], law[: at + 1]))
    return Outcome(statistic, *tails)


def _calibrated(
    nulls: Sequence[Null], diversities: Sequence[float], posterior: Floats | None
) -> Outcome:
    """Tests the sum of the loci's normal scores against the convolution of their nulls."""
    total = int(sum(null.score(each) for null, each in zip(nulls, diversities, strict=True)))
    if posterior is not None:  # move the sum to where it would stand if every θ were known
        mean, variance = total_moments(
            [null.reweighted for null in nulls if null.reweighted], posterior
        )
        own_mean, own_variance = np.sum([null.score_moments for null in nulls], axis=0)
        total = round(own_mean + (total - mean) * math.sqrt(own_variance / variance))
    cells = 1 << math.ceil(math.log2(20 * math.sqrt(len(nulls)) / SCORE_STEP))
    law = np.fft.fftshift(np.fft.irfft(math.prod(null.transform(cells) for null in nulls)))
    at = min(max(cells // 2 + total, 0), cells - 1)
    return _from_law(total * SCORE_STEP / math.sqrt(len(nulls)), law, at, _SMALLEST_CALIBRATED)


def _sign(expected: Sequence[Expected], differences: Floats) -> Outcome:
    """Tests the number of loci with an excess, where each locus has its own chance of one."""
    chances = ([1 - each.chance_of_excess, each.chance_of_excess] for each in expected)
    excesses = int(np.count_nonzero(differences > 0))
    return _from_law(excesses, reduce(np.convolve, chances, np.ones(1)), excesses)


@cache
def _rank_sums(loci: int) -> Floats:
    """Returns the law of the sum of the positive ranks, when each sign is a fair toss."""
    law = np.ones(1)
    for rank in range(1, loci + 1):
        law = (np.pad(law, (0, rank)) + np.pad(law, (rank, 0))) / 2
    return law


def wilcoxon(differences: Floats) -> Outcome:
    """Tests whether the differences centre on 0, by Wilcoxon's signed ranks.

    It is exact, except for very many loci. Loci that tie share a sign, so their order is no matter.
    """
    loci = differences.size
    ranked = differences[np.argsort(abs(differences))]
    total = int(np.arange(1, loci + 1) @ (ranked > 0))
    if loci <= _MOST_EXACT_RANKS:
        return _from_law(total, _rank_sums(loci), total)
    z = (total - loci * (loci + 1) / 4) / math.sqrt(loci * (loci + 1) * (2 * loci + 1) / 24)
    return Outcome(total, float(ndtr(-z)), float(ndtr(z)))


def run_tests(nulls: Sequence[Null], diversities: Sequence[float]) -> dict[str, Outcome]:
    """Returns the outcome of each of the TESTS, for one locus or more."""
    posterior = theta_posterior(nulls)
    expected = [null.expected(posterior) for null in nulls]
    pairs = zip(expected, diversities, strict=True)
    differences = np.array([(observed - each.mean) / each.sd for each, observed in pairs])
    z = float(differences.sum()) / math.sqrt(len(nulls))
    standardized = Outcome(z, float(ndtr(-z)), float(ndtr(z)))
    outcomes = (
        _calibrated(nulls, diversities, posterior),
        _sign(expected, differences),
        standardized,
        wilcoxon(differences),
    )
    return dict(zip(TESTS, outcomes, strict=True))


def rejection_rates(
    data_sets: Sequence[tuple[Sequence[Null], Sequence[float]]],
) -> dict[tuple[str, str], float]:
    """Returns the share of data sets that reject at 5 %, by test and direction.

    A data set is its loci's nulls and their gene diversities. One with no locus rejects nothing.
    """
    outcomes = [run_tests(*each) for each in data_sets if len(each[0])]
    return {
        (test, direction): sum(getattr(each[test], f"p_{direction}") <= LEVEL for each in outcomes)
        / len(data_sets)
        for test in TESTS
        for direction in ("excess", "deficit")
    }
