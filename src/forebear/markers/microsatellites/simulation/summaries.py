"""Room for the counts of simulated genotypes, and those counts as the statistics take them."""

from collections.abc import Collection

import numpy as np

from forebear.arrays import Flags, Floats, Ints
from forebear.markers.microsatellites.simulation.allele_table import new_table
from forebear.markers.microsatellites.simulation.counting import Counted, Counting
from forebear.markers.microsatellites.simulation.detailing import Design
from forebear.markers.microsatellites.statistics.details import SHAPES, Details, needed
from forebear.markers.microsatellites.statistics.formulas import Summary
from forebear.markers.microsatellites.statistics.names import (
    BY_SIZE,
    OF_SHAPE,
    PER_POPULATION,
    triples,
)
from forebear.markers.microsatellites.statistics.tally import FIELDS, Tally
from forebear.random.lanes import WIDTH, aligned


class Counter:
    """`untyped` is (locus, gene), and `edges` count genes."""

    def __init__(
        self, wanted: Collection[str], edges: Ints, ploidy: int, units: Ints, untyped: Flags
    ) -> None:
        (loci, genes), populations, self._ploidy = untyped.shape, edges.size - 1, ploidy
        paired = ploidy == 2 and not set(wanted) <= set(PER_POPULATION)
        in_untyped_pair = untyped.reshape(loci, -1, ploidy).any(axis=2).repeat(ploidy, axis=1)
        self._recount = paired and bool((in_untyped_pair != untyped).any())
        shapes, in_common, assignment, admixture = needed(wanted)
        three = np.array(triples(populations) if admixture else [], dtype=np.int64).reshape(-1, 3)
        typed, in_whole = (
            np.add.reduceat(~each, edges[:-1], axis=1, dtype=np.float64)
            for each in (untyped, in_untyped_pair)
        )
        held = (populations, loci * genes + 2 * WIDTH if admixture else 0)
        design = Design(
            typed,
            in_whole * (ploidy == 2) / 2,
            np.diff(edges) // ploidy,
            not set(wanted).isdisjoint(set(BY_SIZE) & set(OF_SHAPE)),
            three,
            np.zeros(held, dtype=np.float32),
            np.zeros(held, dtype=np.float32),
        )
        self.counting = Counting(
            edges,
            units,
            paired,
            np.stack([untyped, in_untyped_pair])[: int(untyped.any()) + self._recount],
            new_table(genes, populations),
            design,
            np.random.default_rng(0).integers(-(2**63), 2**63, (loci,)) | 1,
            aligned(genes, np.int64),
        )
        self._shapes = [
            (FIELDS, loci, populations),
            (loci, populations, populations),
            (SHAPES * shapes, loci, populations),
            (loci * in_common, populations, populations),
            (loci * assignment, populations, populations),
            (len(three),),
            (populations * ("haplotypes" in wanted),),
        ]

    @property
    def numbers_each(self) -> int:
        return sum(int(np.prod(shape)) for shape in self._shapes)

    def room(self, draws: int) -> tuple[Counted, Counted]:
        """For all genes, and for whole genotypes if those differ."""

        def first(parts: int) -> Counted:
            return Counted(
                *(np.zeros((*s, draws * (k < parts))) for k, s in enumerate(self._shapes))
            )

        return first(len(self._shapes)), first(2 * self._recount)

    def summary(self, genes: Counted, whole: Counted) -> Summary:
        def draws_first(values: Floats, after: int = 0) -> Floats:
            return np.moveaxis(values, -1, after)

        def tally(counted: Counted) -> Tally:
            return Tally(draws_first(counted.sums, 1), draws_first(counted.shared))

        details = Details(draws_first(genes.shapes, 1), *map(draws_first, genes[3:6]))
        individuals = tally(whole if self._recount else genes)
        return Summary(tally(genes), individuals, genes.haplotypes.T, self._ploidy, details)
