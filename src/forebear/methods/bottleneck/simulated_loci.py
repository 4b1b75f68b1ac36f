"""Simulated loci with their equilibrium nulls, for the experiments on bottleneck tests."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.microsatellites.statistics import tally
from forebear.markers.microsatellites.statistics.formulas import gene_diversity
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.bottleneck.nulls import Null, nulls_for
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import own_draws
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup


def simulate_loci(
    setup: Setup, purpose: str, seed: int, count: int, individuals: int, fixed: dict[str, float]
) -> tuple[Ints, Floats]:
    """Returns the numbers of alleles and the gene diversities of `count` independent loci.

    Args:
        purpose: Names the random stream.
        fixed: Parameters to hold at these values. The others are drawn from the prior for each
            locus.
    """
    model = coalescent_of(setup)
    design = {
        "samples": {"individuals": individuals, "deme": model.populations[0].deme},
        "loci": 1,
        "untyped": [],
        "summaries": ["alleles"],
    }
    simulator = MicrosatelliteSimulator(Coalescent.model_validate(model.model_dump() | design))
    parts = []
    for draws in own_draws(seed, purpose, count):
        values = draw_prior(setup.priors, setup.constraints, seed, draws)
        values |= {name: np.full(draws.size, value) for name, value in fixed.items()}
        summary, mutations = simulator.summarise(values, seed, draws)
        if (mutations < 0).any():
            raise ForebearError(f"a simulation {simulator.limit}; scale it down")
        parts.append(summary.genes.sums[..., 0, 0])
    sums = np.hstack(parts)
    return sums[tally.ALLELES].astype(np.int64), gene_diversity(sums)


class NullCache:
    """Makes each null once, so that scenarios with the same mutation model share them."""

    def __init__(self, replicates: int, seed: int) -> None:
        self._replicates = replicates
        self._seed = seed
        self._known: dict[tuple[str, int, int], Null | None] = {}

    def __call__(self, model: Coalescent, genes: int, alleles: int) -> Null | None:
        """Returns the null for these numbers of genes and alleles; None if there can be none."""
        mutation = model.mutation.model_copy(
            update={"rate": 0.0, "rate_shape": None, "rate_bounds": None}
        )
        key = (repr(mutation), genes, alleles)
        if key not in self._known:
            made = nulls_for([(genes, alleles)], mutation, self._replicates, self._seed)
            self._known[key] = made.get((genes, alleles))
        return self._known[key]
