"""Simulated loci that have a given number of alleles.

Except under infinite alleles at equilibrium, what such a locus looks like still depends a little
on θ. θ is therefore integrated out: it is drawn from a prior that is flat in log θ, and samples
with the right number of alleles are kept. A pilot finds the range of θ that can give them.
Loci with as many genes share their simulations.

Conditioning on the alleles is from Cornuet and Luikart (1996).
Shapes: each array of `SimulatedLoci` is (replicate,).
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
_PILOT = 300  # simulations at each step of that grid, at most
_COPIES = 1e7  # any large number: only θ and scaled times matter
_MOST_TRIES = 400  # for each locus that is kept
_BATCH = 20_000


class Decline(NamedTuple):
    """A sudden fall in size. Its repr keys a random stream, so renaming it changes the draws."""

    fold: float  # the former size over the present one
    time: float  # ago, in units of the present number of gene copies


class SimulatedLoci(NamedTuple):
    alleles: Ints
    diversity: Floats
    m_ratio: Floats
    log_theta: Floats


class Sampler:
    """Simulates single loci of `genes` gene copies, at equilibrium or after a decline."""

    def __init__(self, genes: int, mutation: Mutation, decline: Decline | None, seed: int) -> None:
        epochs = [{"start_size": _COPIES}]
        if decline:
            former = {"start_size": decline.fold * _COPIES, "end_time": decline.time * _COPIES}
            epochs.insert(0, former)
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

    def at(self, log_theta: Floats, rng: np.random.Generator) -> SimulatedLoci:
        """Simulates one locus at each value of log θ, where θ = 2 × present gene copies × μ."""
        values = {"mu": np.exp(log_theta) / (2 * _COPIES)}
        draws = rng.integers(2**62) + np.arange(log_theta.size)
        sums = self._simulator.summarise(values, self._seed, draws)[0].genes.sums[..., 0, 0]
        alleles = sums[tally.ALLELES]
        m_ratio = alleles / (sums[tally.RANGE] + 1)
        return SimulatedLoci(alleles.astype(np.int64), gene_diversity(sums), m_ratio, log_theta)

    def given(
        self, alleles: Collection[int], count: int, part: int = 0
    ) -> dict[int, SimulatedLoci]:
        """Returns `count` simulated loci for each of these numbers of alleles.

        There are fewer if that many alleles are too rare at any θ. Calls with different values of
        `part` are independent.
        """
        rng = numpy_generator(self._seed, f"{self._purpose} {sorted(alleles)} {part}")
        pilot = cache(lambda step, size: self.at(np.full(size, step * _STEP), rng).alleles)
        windows = {k: _window(pilot, k, min(_PILOT, count // 5)) for k in sorted(alleles)}
        parts: dict[int, list[SimulatedLoci]] = {k: [] for k in windows}
        kept = dict.fromkeys(windows, 0)
        waiting = list(windows)
        depth = 0.0  # simulations so far in each step of the windows that are still waiting
        while waiting:
            steps = np.unique([step for k in waiting for step in windows[k]])
            needed = min((count - kept[k]) * (depth + 10) / (kept[k] + 1) for k in waiting)
            size = min(int((needed + 10) * steps.size), _BATCH)
            loci = self.at((rng.choice(steps, size) + rng.random(size)) * _STEP, rng)
            depth += size / steps.size
            for k in waiting:
                parts[k].append(SimulatedLoci(*(column[loci.alleles == k] for column in loci)))
                found = parts[k][-1].alleles.size
                METER.advance(k * min(found, count - kept[k]))
                kept[k] += found
            waiting = [
                k
                for k in waiting
                if kept[k] < count and depth * len(windows[k]) < _MOST_TRIES * max(kept[k], 50)
            ]
        return {k: joined(own, count) for k, own in parts.items()}


def joined(parts: Collection[SimulatedLoci], count: int) -> SimulatedLoci:
    """Returns the first `count` loci of the parts, end to end."""
    columns = zip(*parts, strict=True)
    return SimulatedLoci(*(np.concatenate(column)[:count] for column in columns))


def _window(pilot: Callable[[int, int], Ints], alleles: int, size: int) -> range:
    """Returns the steps of log θ that can give this many alleles.

    They run from where no pilot sample has that many to where all have more. `pilot(step, size)`
    gives the numbers of alleles in `size` simulations at one step.
    """
    centre = 0
    while centre < _HIGHEST and np.median(pilot(centre, 9)) < alleles:
        centre += 2
    low = high = centre
    while low > _LOWEST and pilot(low, size).max() >= alleles:
        low -= 1
    while high < _HIGHEST and pilot(high, size).min() <= alleles:
        high += 1
    return range(min(low, high - 1), high)
