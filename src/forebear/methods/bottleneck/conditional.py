"""Simulated loci that have a given number of alleles.

Except under infinite alleles at equilibrium, what such a locus looks like still depends a little
on θ. θ is therefore integrated out: it is drawn from a prior that is flat in log θ, and samples
with the right number of alleles are kept. A pilot finds the range of θ that can give them.

Conditioning on the alleles is from Cornuet and Luikart (1996).
Shapes: each array of `Loci` is (replicate,).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.genotypes import tally
from forebear.data.genotypes.statistics import gene_diversity
from forebear.models.coalescent.model import CoalescentSimulator
from forebear.models.coalescent.mutation_models import Mutation
from forebear.models.coalescent.settings import Coalescent
from forebear.random.streams import numpy_generator

_LARGEST_THETA = 20_000.0
_SMALLEST_THETA = 1e-4
_STEP = 0.25  # of the pilot's grid, in log θ
_PILOT = 300
_COPIES = 1e7  # any large number: only θ and scaled times matter
_MOST_TRIES = 400  # for each locus that is kept
_BATCH = 20_000


class Decline(NamedTuple):
    fold: float
    time: float  # ago, in units of the present number of gene copies


class Loci(NamedTuple):
    alleles: Ints
    diversity: Floats
    m_ratio: Floats
    log_theta: Floats


class Sampler:
    """For one sample size, mutation model and history. Each call has draws of its own."""

    def __init__(self, genes: int, mutation: Mutation, decline: Decline | None, seed: int) -> None:
        epochs = [{"start_size": _COPIES}]
        if decline:
            epochs.insert(
                0, {"start_size": decline.fold * _COPIES, "end_time": decline.time * _COPIES}
            )
        model = Coalescent.model_validate(
            {
                "kind": "coalescent",
                "demography": {"demes": [{"name": "A", "epochs": epochs}]},
                "samples": {"individuals": genes},
                "ploidy": 1,
                "mutation": mutation.model_dump()
                | {"rate": "mu", "rate_shape": None, "rate_bounds": None},
                "summaries": ["alleles"],
            }
        )
        self._simulator = CoalescentSimulator(model)
        self._seed = seed
        self._purpose = f"bottleneck {genes} {mutation!r} {decline}"

    def at(self, log_theta: Floats, rng: np.random.Generator) -> Loci:
        values = {"mu": np.exp(log_theta) / (2 * _COPIES)}
        draws = rng.integers(2**62) + np.arange(log_theta.size)
        sums = self._simulator.summarise(values, self._seed, draws)[0].genes.sums[..., 0, 0]
        alleles = sums[tally.ALLELES]
        return Loci(
            alleles.astype(np.int64),
            gene_diversity(sums),
            alleles / (sums[tally.RANGE] + 1),
            log_theta,
        )

    def _window(self, alleles: int, size: int, rng: np.random.Generator) -> tuple[float, float]:
        """From where no pilot sample has that many alleles to where all have more."""

        def pilot(log_theta: float) -> Ints:
            return self.at(np.full(size, log_theta), rng).alleles

        least, most = math.log(_SMALLEST_THETA), math.log(_LARGEST_THETA)
        centre = 0.0
        while centre < most and np.median(self.at(np.full(9, centre), rng).alleles) < alleles:
            centre = min(centre + 2 * _STEP, most)
        low = high = centre
        while low > least and pilot(low).max() >= alleles:
            low -= _STEP
        while high < most and pilot(high).min() <= alleles:
            high = min(high + _STEP, most)
        return low, high

    def given(self, alleles: int, count: int, part: int = 0) -> Loci:
        """Fewer than `count` if that many alleles are too rare at any θ. Parts are independent."""
        rng = numpy_generator(self._seed, f"{self._purpose} {alleles} {part}")
        low, high = self._window(alleles, min(_PILOT, count // 5), rng)
        parts: list[list[Any]] = []
        kept = tried = 0
        while not parts or (kept < count and low < high and tried < _MOST_TRIES * max(kept, 50)):
            wanted = (count - kept) * (tried + 10) // (kept + 1) + 100
            loci = self.at(rng.uniform(low, high, min(wanted, _BATCH)), rng)
            parts.append([column[loci.alleles == alleles] for column in loci])
            kept += len(parts[-1][0])
            tried += loci.alleles.size
        return Loci(*(np.concatenate(column)[:count] for column in zip(*parts, strict=True)))
