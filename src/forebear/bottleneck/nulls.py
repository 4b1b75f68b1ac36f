"""The equilibrium distribution of a locus's gene diversity, given its genes and alleles."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from scipy.special import ndtri

from forebear.arrays import Floats
from forebear.bottleneck import ewens
from forebear.bottleneck.conditional import Sampler
from forebear.random.streams import numpy_generator
from forebear.study.mutation import Mutation

Shape = tuple[int, int]  # genes, alleles
Made = TypeVar("Made")
SCORE_STEP = 0.02
LEAST_REPLICATES = 100
_TIE = 1e-12


@dataclass
class Null:
    diversities: Floats  # sorted
    mean: float
    sd: float
    m_ratios: Floats  # empty where alleles have no sizes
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

    def transform(self, cells: int) -> Any:
        """The Fourier transform of the score's distribution, from which sums of scores follow."""
        if cells not in self._transforms:
            counts = np.bincount(self.score(self.diversities) % cells, minlength=cells)
            self._transforms[cells] = np.fft.rfft(counts / self.diversities.size)
        return self._transforms[cells]


def is_informative(genes: int, alleles: int) -> bool:
    """With one allele, or at most one seen twice, diversity can take only one value."""
    return 1 < alleles < genes - 1


def for_each_shape(
    make: Callable[[int, int], Made], shapes: Iterable[Shape], cores: int | None
) -> dict[Shape, Made]:
    """The slowest first, on threads: the kernels release the interpreter's lock."""
    ordered = sorted(set(shapes), key=lambda shape: -shape[0] * shape[1])
    with ThreadPoolExecutor(cores or os.cpu_count()) as pool:
        return dict(zip(ordered, pool.map(lambda shape: make(*shape), ordered), strict=True))


def nulls_for(
    shapes: Iterable[Shape], mutation: Mutation, replicates: int, seed: int, cores: int | None = 1
) -> dict[Shape, Null]:
    """Shapes that are uninformative, or that the model can hardly produce, have no entry."""

    def make(genes: int, alleles: int) -> Null | None:
        if mutation.model == "iam":
            draws = ewens.draw(
                genes, alleles, replicates, numpy_generator(seed, f"ewens {genes} {alleles}")
            )
            return Null(np.sort(draws), *ewens.moments(genes, alleles), np.empty(0))
        loci = Sampler(genes, mutation, None, seed).given(alleles, replicates)
        draws = np.sort(loci.diversity)
        if draws.size < LEAST_REPLICATES or draws[0] == draws[-1]:
            return None
        return Null(draws, float(draws.mean()), float(draws.std(ddof=1)), loci.m_ratio)

    made = for_each_shape(make, (shape for shape in shapes if is_informative(*shape)), cores)
    return {shape: null for shape, null in made.items() if null}
