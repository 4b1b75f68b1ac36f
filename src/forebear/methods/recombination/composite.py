"""Hudson's (2001) composite likelihood of ρ = 4Nr for a region, with a calibrated interval.

Every pair of variable sites gives the log chance of its haplotype counts, given that both vary, at
the share of ρ that lies between them. The estimate is the peak of their sum. Pairs are far from
independent, so that peak is much too sharp to give an interval. The interval is Neyman's instead:
every ρ under which the estimate lies among the middle 95 % of estimates from simulated samples.

Shapes: `derived` is (sequence, site), with 1 for one of a site's bases, and −1 if it is untyped.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import msprime
import numpy as np
from scipy import interpolate, sparse

from forebear.arrays import Floats, Ints
from forebear.markers.sequences.statistics.formulas import harmonic
from forebear.methods.recombination.two_locus import TwoLocusTable

MOST_SITES = 200
HIGHEST = 1000.0
RATES = np.concatenate([[0], np.geomspace(0.05, HIGHEST, 400)])
RUNGS = [0, *(2**n for n in range(10))]  # at which samples are simulated
_LEAST = 0.01  # the tables are smooth in log(ρ + this)
_NODES = np.linspace(math.log(_LEAST), math.log(HIGHEST + _LEAST), 18)
_DISTANCES = np.geomspace(1e-4, 1, 300)  # as shares of the region


class VariableSites(NamedTuple):
    """The sites of a sample that have two bases, and where they lie in the region."""

    derived: Ints
    places: Floats  # from 0 to 1


@cache
def _spline_weights() -> Floats:
    """Returns the weights of a spline through the tables' nodes: (ρ, distance × node)."""
    spline = interpolate.CubicSpline(_NODES, np.eye(_NODES.size))
    return np.asarray(spline(np.log(np.outer(RATES, _DISTANCES) + _LEAST)).reshape(RATES.size, -1))


class CompositeLikelihood:
    """The composite likelihood for samples of up to so many sequences, at a θ per site."""

    def __init__(self, sequences: int, theta: float) -> None:
        self.theta = theta
        self._table = TwoLocusTable(sequences, theta, (np.exp(_NODES) - _LEAST).clip(0))

    def curve(self, sample: VariableSites) -> Floats:
        """Returns the composite log-likelihood at each of `RATES`.

        It is flat if no pair of sites varies among the sequences typed at both.
        """
        count = sample.places.size
        kept = np.linspace(0, count - 1, min(count, MOST_SITES)).round().astype(int)
        marks = [(sample.derived[:, kept] == base).astype(np.float32) for base in (0, 1)]
        left, right = np.triu_indices(kept.size, 1)
        counts = np.array([(a.T @ b)[left, right] for a in marks for b in marks], dtype=np.int64)
        n00, n01, n10, n11 = counts
        varies = np.all([n00 + n01, n10 + n11, n00 + n10, n01 + n11], axis=0)
        counts = counts[:, varies]
        places = sample.places[kept]
        apart = np.log(np.abs(places[right] - places[left])[varies].clip(_DISTANCES[0]))
        bins = np.interp(apart, np.log(_DISTANCES), range(_DISTANCES.size)).round()
        terms = self._table.log_chances[self._table.rows(counts)]
        terms -= self._table.log_both_vary[counts.sum(0)]
        shape = _DISTANCES.size, bins.size
        by_distance = sparse.coo_array((np.ones(bins.size), (bins, np.arange(bins.size))), shape)
        return np.asarray(_spline_weights() @ (by_distance @ terms).ravel())

    def estimate(self, sample: VariableSites) -> float:
        """Returns the one of `RATES` with the highest composite likelihood."""
        return float(RATES[self.curve(sample).argmax()])


def simulate_like(
    sample: VariableSites, theta: float, rho: float, count: int, rng: np.random.Generator
) -> Iterator[VariableSites]:
    """Yields `count` samples simulated under a ρ for the region and a θ per site.

    Like `sample`, each has as many sequences, about as many variable sites, and its gaps in typing.
    """
    genes, variable = sample.derived.shape
    sites = max(round(variable / harmonic(genes) / theta), variable)
    for tree in msprime.sim_ancestry(
        genes,
        ploidy=1,
        sequence_length=sites,
        recombination_rate=rho / 2 / sites,
        num_replicates=count,
        random_seed=rng.integers(1, 2**31),
        record_provenance=False,
    ):
        seed = rng.integers(1, 2**31)
        mutated = msprime.sim_mutations(
            tree, theta / 2, model="binary", random_seed=seed, record_provenance=False
        )
        derived = mutated.genotype_matrix(alleles=("0", "1")).T
        varies = derived.any(0) & ~derived.all(0)
        untyped = sample.derived[:, rng.integers(variable, size=varies.sum())] < 0
        places = mutated.sites_position[varies] / sites
        yield VariableSites(np.where(untyped, -1, derived[:, varies]), places)


def interval(estimate: float, belt: Callable[[float], Floats]) -> tuple[float, float]:
    """Returns Neyman's 95 % interval of ρ, interpolated between `RUNGS`. It may have no end.

    `belt` gives the 2.5 % and 97.5 % points of the estimates that are simulated under a ρ.
    """

    def crossing(side: int, is_past: Callable[[float], bool]) -> float:
        """Returns the ρ at which one side of the belt passes the estimate."""
        n = int(np.searchsorted(RUNGS[:-1], estimate))
        while n and is_past(belt(RUNGS[n - 1])[side]):
            n -= 1
        while n < len(RUNGS) and not is_past(belt(RUNGS[n])[side]):
            n += 1
        if n in (0, len(RUNGS)):
            return math.inf if n else 0.0
        if not estimate:  # where many estimates tie, only the next rung is safe
            return RUNGS[n]
        ends = np.log1p([belt(rung)[side] for rung in RUNGS[n - 1 : n + 1]])
        rungs = np.log1p(RUNGS[n - 1 : n + 1])
        return float(np.expm1(np.interp(math.log1p(estimate), ends, rungs)))

    lower = crossing(1, lambda high: high >= estimate)
    return min(lower, RUNGS[-1]), crossing(0, lambda low: low > estimate)
