"""One population's loci, as the tests see them."""

from typing import NamedTuple

import numpy as np

from forebear.data.frequencies import Frequencies
from forebear.markers.microsatellites.statistics.formulas import Summary, comparable_statistics
from forebear.markers.microsatellites.statistics.tally import tally


class LocusDiversity(NamedTuple):
    name: str
    counts: list[int]
    diversity: float
    m_ratio: float

    @property
    def genes(self) -> int:
        return sum(self.counts)

    @property
    def shape(self) -> tuple[int, int]:
        return self.genes, len(self.counts)


def loci_of(data: Frequencies, population: int) -> list[LocusDiversity]:
    loci = []
    for name, by_population in zip(data.loci, data.counts, strict=True):
        sizes, counts = ([pair[part] for pair in by_population[population]] for part in (0, 1))
        genes = np.repeat(np.array(sizes, dtype=np.float64), np.array(counts, dtype=np.int64))
        sums = tally(genes.reshape(1, -1, 1), np.array([0, genes.size]))
        found = comparable_statistics(
            ["gene_diversity", "m_ratio"], Summary(sums, sums, np.zeros(1), 1)
        )
        loci.append(LocusDiversity(name, list(map(int, counts)), *found.tolist()))
    return loci
