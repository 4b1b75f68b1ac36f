"""The likelihood of effective size, from any number of samples over time.

Each allele is set against the rest of its locus. Its frequency drifts unseen, and each sample is a
binomial draw from it. The K alleles of a locus are weighted (K − 1) / K, as in Wang's (2001)
pseudo-likelihood. First frequencies have a beta law that is fitted too, and each allele is
conditioned on having been seen to vary, since no others are in the data.

Under plan I a sample is a share of the adults, and so a hypergeometric draw.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import optimize
from scipy.special import gammaln, xlogy

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.methods.effective_size.diffusion import Diffusion
from forebear.methods.effective_size.findings import LIKELIHOOD, SizeEstimate

DROP = 1.92  # of the log-likelihood, at the ends of a 95 % interval
_SMALLEST = 1.0
_AS_IF_ENDLESS = 1e7  # genes
_SIZES = np.geomspace(_SMALLEST, 1e7, 29)
_LOG_SHAPES = (math.log(1e-3), math.log(300))  # the range of the beta law's two parameters
_AT_THE_SMALLEST = Caution(
    Code.CUT_OFF,
    "the interval reaches the smallest size, so these samples may not be of one population",
)


def _distinct(rows: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Returns the distinct rows, and the total weight of each."""
    kinds, kind_of = np.unique(rows, axis=0, return_inverse=True)
    return kinds, np.bincount(kind_of.ravel(), weights).astype(float)


class TemporalLikelihood:
    """The likelihood of Ne, from samples of one population at several times.

    Args:
        counts: For each locus, gene copies by (sample, allele). Two alleles or more were seen.
        generations: When each sample was taken, counted forward.
        census: The number of adults under plan I, and otherwise infinity.
    """

    def __init__(
        self, counts: Sequence[Floats], generations: Sequence[float], census: float
    ) -> None:
        self._gaps = np.diff(generations)
        copies = np.concatenate([each.T for each in counts])
        genes = np.concatenate([np.tile(each.sum(1), (each.shape[1], 1)) for each in counts])
        weights = np.concatenate([[1 - 1 / each.shape[1]] * each.shape[1] for each in counts])
        # Rows are (copies or others, sample).
        self._alleles, allele_weights = _distinct(np.stack([copies, genes - copies], 1), weights)
        self._absent, absent_weights = _distinct(np.stack([0 * genes, genes], 1), weights)
        self._weights = np.concatenate([allele_weights, -absent_weights])
        # Some stay unsampled, or no frequency on the grid could give the counts.
        self._adult_genes = max(2 * census, 1.005 * genes.max())
        information = genes.max() / (1 - genes.max() / self._adult_genes)
        self._diffusion = Diffusion(int(np.clip(8 * math.sqrt(information), 100, 800)))
        x = self._diffusion.frequencies[1:-1]
        self._logs = np.stack([np.log(x), np.log1p(-x)])

    def _log_draws(self, copies: Floats, x: Floats) -> Floats:
        """Returns the log chance of drawing so many copies in a row, but for a constant.

        The result is (row, frequency), for an allele at each frequency x.
        """
        if self._adult_genes > _AS_IF_ENDLESS:
            return np.asarray(xlogy(copies, x))
        in_adults = self._adult_genes * x + 1
        return np.asarray(gammaln(in_adults) - gammaln((in_adults - copies).clip(0)))

    def _given_first_frequency(self, rows: Floats, drift: float) -> tuple[Floats, Floats]:
        """Returns the chance of each row's samples, given the allele's frequency at the first.

        The chances are (row, inner frequency), and scaled; the second result is the log of each
        row's scale. `drift` is that of one generation, about 1 / (2 Ne).
        """
        x = self._diffusion.frequencies
        chance, log_scale = np.ones((len(rows), x.size)), np.zeros(len(rows))
        for sample in reversed(range(rows.shape[2])):
            logs = self._log_draws(rows[:, :1, sample], x)
            logs += self._log_draws(rows[:, 1:, sample], 1 - x)
            chance *= np.exp(logs - logs.max(1, keepdims=True))
            log_scale += np.log(largest := chance.max(1))
            chance /= largest[:, None]
            if sample:
                chance = self._diffusion.expected(chance, drift * self._gaps[sample - 1])
        return chance[:, 1:-1], log_scale

    def at(self, size: float) -> float:
        """Returns the log-likelihood of a size, but for a constant, under the best beta law."""
        drift = -math.log1p(-1 / (2 * size))
        chance, log_scale = self._given_first_frequency(self._alleles, drift)
        absent = self._given_first_frequency(self._absent, drift)[0]
        table = np.concatenate([chance, (1 - absent - absent[:, ::-1]).clip(1e-300)])

        def loss(log_shapes: Floats) -> tuple[float, Floats]:
            logs = (np.exp(log_shapes) - 1) @ self._logs
            prior = np.exp(logs - logs.max()) * self._diffusion.widths
            means = table @ prior + 1e-300
            slopes = self._logs @ (prior * ((self._weights / means) @ table))
            return -float(self._weights @ np.log(means)), -slopes * np.exp(log_shapes)

        best = optimize.minimize(
            loss, np.zeros(2), jac=True, bounds=[_LOG_SHAPES] * 2, options={"ftol": 1e-13}
        )
        return float(self._weights[: len(chance)] @ log_scale - best.fun)


def from_likelihood(
    counts: Sequence[Floats], generations: Sequence[float], population: str, census: float | None
) -> tuple[SizeEstimate, list[tuple[float, float]]]:
    """Returns the maximum-likelihood Ne, and its profile as (size, log-likelihood less its peak).

    The arguments are those of `TemporalLikelihood`, and `population` labels the estimate. The
    search is over 1 / Ne, so that an infinite size is one more value.
    """
    likelihood = TemporalLikelihood(counts, generations, census or math.inf)

    def size(inverse: float) -> float:
        return 1 / float(inverse) if inverse > 0 else math.inf

    @cache
    def at(inverse: float) -> float:
        return likelihood.at(size(inverse))

    grid = [0.0, *(1 / _SIZES[::-1]).tolist()]
    top = int(np.argmax(list(map(at, grid))))
    peak = grid[top]
    if 0 < top < len(grid) - 1:
        around, precision = (grid[top - 1], grid[top + 1]), {"xatol": 1e-4 * peak}
        peak = optimize.minimize_scalar(lambda x: -at(x), bounds=around, options=precision).x

    def limit(outward: list[float]) -> float:
        inside = peak
        for each in outward:
            if at(each) < at(peak) - DROP:
                return optimize.brentq(lambda x: at(x) - at(peak) + DROP, inside, each, rtol=1e-5)
            inside = each
        return inside

    lower = size(limit([each for each in grid if each > peak]))
    upper = size(limit([each for each in reversed(grid) if each < peak]))
    largest_shown = 2 * upper if upper < math.inf else 1e3 * lower
    shown = np.geomspace(max(lower / 2, _SMALLEST), largest_shown, 40)
    genes = np.array([each.sum(1) for each in counts])
    estimate = SizeEstimate(
        population=population,
        method=LIKELIHOOD,
        estimate=size(peak),
        lower=lower,
        upper=upper,
        individuals=float(1 / np.mean(2 / genes[genes > 0])),
        comparisons=sum(each.shape[1] - 1 for each in counts),
        warnings=[_AT_THE_SMALLEST] if lower <= _SMALLEST else [],
    )
    return estimate, [(each, at(1 / each) - at(peak)) for each in shown.tolist()]
