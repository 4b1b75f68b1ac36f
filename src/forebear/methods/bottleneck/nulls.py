"""The equilibrium distribution of a locus's gene diversity, given its genes and alleles."""

import math
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from forebear.arrays import Floats
from forebear.markers.shared.mutation import Mutation
from forebear.methods.bottleneck import ewens, pooling
from forebear.methods.bottleneck.conditional import Decline, Loci, Sampler, joined
from forebear.random.streams import numpy_generator

Shape = tuple[int, int]  # genes, alleles
_PART = 2500
SCORE_STEP = 0.02
_LEAST_REPLICATES = 100
_TIE = 1e-12


class Expected(NamedTuple):
    mean: float
    sd: float
    chance_of_excess: float


@dataclass
class Null:
    diversities: Floats  # sorted
    mean: float
    sd: float
    m_ratios: Floats  # in the same order; empty where alleles have no sizes
    genes: int = 0
    log_thetas: Floats | None = None  # of each of the diversities, where θ matters
    _transforms: dict[int, Any] = field(default_factory=dict)

    def tails(self, diversity: Any) -> tuple[Any, Any]:
        """The chances of as much or more, and of as little or less, counting the locus itself."""
        size = self.diversities.size
        more = size - np.searchsorted(self.diversities, diversity - _TIE)
        less = np.searchsorted(self.diversities, diversity + _TIE)
        return (more + 1) / (size + 1), (less + 1) / (size + 1)

    def score(self, diversity: Any) -> Any:
        """The normal score of its rank, in whole steps. Unlike the diversity, it is not skewed."""
        more, less = self.tails(diversity)
        return np.rint(ndtri((1 + less - more) / 2) / SCORE_STEP).astype(np.int64)

    @cached_property
    def chance_of_excess(self) -> float:
        return float(np.mean(self.diversities > self.mean))

    @cached_property
    def score_moments(self) -> tuple[float, float]:
        scores = self.score(self.diversities)
        return float(scores.mean()), float(scores.var())

    @cached_property
    def reweighted(self) -> pooling.Reweighted | None:
        if self.log_thetas is None:
            return None
        scores = self.score(self.diversities).astype(np.float64)
        return pooling.reweight(self.genes, self.log_thetas, self.diversities, scores)

    def expected(self, laws: Floats | None) -> Expected:
        """`laws` is from `pooled_laws`, here and below."""
        if laws is None or not self.reweighted:
            return Expected(self.mean, self.sd, self.chance_of_excess)
        return Expected(*pooling.expectation(self.reweighted, laws))

    def weights(self, laws: Floats | None) -> Floats:
        """Of the replicates."""
        if laws is None or not self.reweighted or self.log_thetas is None:
            return np.full(self.diversities.size, 1 / self.diversities.size)
        weights = pooling.replicate_weights(self.reweighted, laws, self.log_thetas)
        return weights / weights.sum()

    def tail(self, diversity: float, laws: Floats | None) -> float:
        """On the side where it lies, counting the locus itself."""
        side = 1 if diversity > self.expected(laws).mean else -1
        beyond = self.weights(laws) @ (side * (self.diversities - diversity) >= -_TIE)
        return float(beyond * self.diversities.size + 1) / (self.diversities.size + 1)

    def transform(self, cells: int) -> Any:
        """The Fourier transform of the score's distribution, from which sums of scores follow."""
        if cells not in self._transforms:
            counts = np.bincount(self.score(self.diversities) % cells, minlength=cells)
            self._transforms[cells] = np.fft.rfft(counts / self.diversities.size)
        return self._transforms[cells]


def is_informative(genes: int, alleles: int) -> bool:
    """With one allele, or at most one seen twice, diversity can take only one value."""
    return 1 < alleles < genes - 1


def pooled_laws(nulls: Sequence[Null]) -> Floats | None:
    """What these loci together say of θ; None if θ does not matter, or there is only one."""
    pooled = [null.reweighted for null in nulls if null.reweighted]
    return pooling.law_weights(pooled) if len(pooled) > 1 else None


def simulate_shapes(
    shapes: Iterable[Shape],
    mutation: Mutation,
    decline: Decline | None,
    count: int,
    seed: int,
    cores: int | None,
) -> dict[Shape, Loci]:
    """In parts, on threads, and the same on any number: kernels release the interpreter's lock."""
    alleles: dict[int, set[int]] = {}
    for genes, own in shapes:
        alleles.setdefault(genes, set()).add(own)
    parts = range(2 * math.ceil(count / (2 * _PART)) if count >= 1000 else 1)
    tasks = [(genes, part) for genes in sorted(alleles, reverse=True) for part in parts]

    def make(genes: int, part: int) -> dict[int, Loci]:
        sampler = Sampler(genes, mutation, decline, seed)
        return sampler.given(alleles[genes], math.ceil(count / len(parts)), part)

    with ThreadPoolExecutor(cores or os.cpu_count()) as pool:
        made = dict(zip(tasks, pool.map(lambda task: make(*task), tasks), strict=True))
    return {
        (genes, k): joined([made[genes, part][k] for part in parts], count)
        for genes, own in alleles.items()
        for k in own
    }


def _exact_null(genes: int, alleles: int, replicates: int, seed: int) -> Null:
    draws = ewens.draw(
        genes, alleles, replicates, numpy_generator(seed, f"ewens {genes} {alleles}")
    )
    return Null(np.sort(draws), *ewens.moments(genes, alleles), np.empty(0))


def nulls_for(
    shapes: Iterable[Shape], mutation: Mutation, replicates: int, seed: int, cores: int | None = 1
) -> dict[Shape, Null]:
    """Shapes that are uninformative, or that the model can hardly produce, have no entry."""
    useful = {shape for shape in shapes if is_informative(*shape)}
    if mutation.model == "iam":
        return {shape: _exact_null(*shape, replicates, seed) for shape in useful}
    nulls = {}
    for shape, loci in simulate_shapes(useful, mutation, None, replicates, seed, cores).items():
        order = np.argsort(loci.diversity)
        draws = loci.diversity[order]
        if draws.size >= _LEAST_REPLICATES and draws[0] < draws[-1]:
            nulls[shape] = Null(
                draws,
                float(draws.mean()),
                float(draws.std(ddof=1)),
                loci.m_ratio[order],
                shape[0],
                loci.log_theta[order],
            )
    return nulls
