import numpy as np

from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.random.streams import numpy_generator


class PairSimulator(LociSimulator):
    """For one population of constant size."""

    def __init__(self, model, name):
        self._loci = model.locus_sets[name]
        self.statistics, self._check = self._loci.statistics(), DemographyCheck(self._loci)

    def data_sets(self, values, seed, draws):
        loci, numbers = self._loci, self._check(values, draws.size)
        sizes, rates = (
            numbers[loci.graph.demes[0].epochs[0].start_size],
            numbers[loci.mutation.rate],
        )
        for draw, size, rate in zip(draws, sizes, rates, strict=True):
            rng = numpy_generator(seed, f"pairs {draw}")
            yield rng.poisson(2 * rate * rng.exponential(loci.copies_each * size, loci.loci))

    def simulate(self, values, seed, draws):
        return np.array([[each.sum()] for each in self.data_sets(values, seed, draws)], dtype=float)


simulator = PairSimulator
