"""Simulated loci that have a given number of alleles.

Except under infinite alleles at equilibrium, what such a locus looks like still depends a little
on θ. θ is therefore integrated out: it is drawn from a prior that is flat in log θ, and samples
with the right number of alleles are kept. A pilot finds the range of θ that can give them.
Loci with as many genes share their simulations.

Conditioning on the alleles is from Cornuet and Luikart (1996).
Shapes: each array of `Loci` is (replicate,).
"""

import math
from collections.abc import Callable, Collection
from functools import cache
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.microsatellites.statistics import tally
from forebear.markers.microsatellites.statistics.formulas import gene_diversity
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.mutation import Mutation
from forebear.meter import METER
from forebear.random.streams import numpy_generator
from forebear.settings.base import VALIDATING

_LARGEST_THETA = 20_000.0
_LOWEST, _HIGHEST = -38, 40  # the ends of the pilot's grid, in steps of log θ from θ = 1
_STEP = math.log(_LARGEST_THETA) / _HIGHEST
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
        settings = {
            "kind": "coalescent",
            "demography": {"demes": [{"name": "A", "epochs": epochs}]},
            "samples": {"individuals": genes},
            "ploidy": 1,
            "summaries": ["alleles"],
        }
        one_rate = {"rate": "mu", "rate_shape": None, "rate_bounds": None}
        with VALIDATING:
            own = {"mutation": mutation.model_dump() | one_rate}
            self._simulator = MicrosatelliteSimulator(Coalescent.model_validate(settings | own))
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

    def given(self, alleles: Collection[int], count: int, part: int = 0) -> dict[int, Loci]:
        """Fewer than `count` if that many alleles are too rare at any θ. Parts are independent."""
        rng = numpy_generator(self._seed, f"{self._purpose} {sorted(alleles)} {part}")
        pilot = cache(lambda step, size: self.at(np.full(size, step * _STEP), rng).alleles)
        windows = {k: _window(pilot, k, min(_PILOT, count // 5)) for k in sorted(alleles)}
        parts: dict[int, list[Loci]] = {k: [] for k in windows}
        kept, waiting, depth = dict.fromkeys(windows, 0), list(windows), 0.0
        while waiting:  # `depth` simulations have been made in each step of their windows
            steps = np.unique([step for k in waiting for step in windows[k]])
            needed = min((count - kept[k]) * (depth + 10) / (kept[k] + 1) for k in waiting)
            size = min(int((needed + 10) * steps.size), _BATCH)
            loci = self.at((rng.choice(steps, size) + rng.random(size)) * _STEP, rng)
            depth += size / steps.size
            for k in waiting:
                parts[k].append(Loci(*(column[loci.alleles == k] for column in loci)))
                METER.advance(k * min(found := parts[k][-1].alleles.size, count - kept[k]))
                kept[k] += found
            waiting = [
                k
                for k in waiting
                if kept[k] < count and depth * len(windows[k]) < _MOST_TRIES * max(kept[k], 50)
            ]
        return {k: joined(own, count) for k, own in parts.items()}


def joined(parts: Collection[Loci], count: int) -> Loci:
    return Loci(*(np.concatenate(column)[:count] for column in zip(*parts, strict=True)))


def _window(pilot: Callable[[int, int], Ints], alleles: int, size: int) -> range:
    """From where no pilot sample has that many alleles to where all have more."""
    centre = 0
    while centre < _HIGHEST and np.median(pilot(centre, 9)) < alleles:
        centre += 2
    low = high = centre
    while low > _LOWEST and pilot(low, size).max() >= alleles:
        low -= 1
    while high < _HIGHEST and pilot(high, size).min() <= alleles:
        high += 1
    return range(min(low, high - 1), high)
