"""One population's loci, as the tests see them."""

from typing import NamedTuple

import numpy as np

from forebear.data.frequencies import Frequencies
from forebear.markers.microsatellites.statistics.formulas import Summary, comparable_statistics
from forebear.markers.microsatellites.statistics.tally import tally


class LocusDiversity(NamedTuple):
    """One locus in one population. `counts` has the gene copies of each allele."""

    name: str
    counts: list[int]
    diversity: float
    m_ratio: float

    @property
    def genes(self) -> int:
        return sum(self.counts)

    @property
    def condition(self) -> tuple[int, int]:
        """The numbers of genes and of alleles, on which the locus's null is conditional."""
        return self.genes, len(self.counts)


def loci_of(data: Frequencies, population: int) -> list[LocusDiversity]:
    """Returns every locus of the population at this position in the data."""
    loci = []
    for name, by_population in zip(data.loci, data.counts, strict=True):
        sizes, counts = ([pair[part] for pair in by_population[population]] for part in (0, 1))
        genes = np.repeat(np.array(sizes, dtype=np.float64), np.array(counts, dtype=np.int64))
        sums = tally(genes.reshape(1, -1, 1), np.array([0, genes.size]))
        summary = Summary(sums, sums, np.zeros(1), 1)
        found = comparable_statistics(["gene_diversity", "m_ratio"], summary)
        loci.append(LocusDiversity(name, list(map(int, counts)), *found.tolist()))
    return loci
