"""An ancestry's settings as the arrays that the kernels take. This is done once, for all draws.

What differs from draw to draw is a row of *numbers*. The arrays here hold columns of that row.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.models.ancestry.demography.graph import Graph
from forebear.models.ancestry.demography.presets import Lattice
from forebear.models.ancestry.genealogies import genealogy
from forebear.models.ancestry.genealogies.branches import new_branches
from forebear.models.ancestry.genealogies.lattice import Grid, table_size
from forebear.models.ancestry.genealogies.lineages import new_tree
from forebear.models.ancestry.genealogies.timeline import Structure, Timeline
from forebear.models.ancestry.settings import Ancestry
from forebear.settings.expressions import Quantity

LARGEST_NUMBER = 1e290  # leaves room to multiply without overflow
_NO_DEMES = Graph.model_construct(demes=[])  # stands for a lattice, which has a `Grid` instead


def _table(rows: list[Any], width: int) -> Ints:
    return np.array(rows, dtype=np.int64).reshape(-1, width)


class CompiledAncestry:
    """An ancestry's demography and samples as arrays, and the layout of a draw's row of numbers."""

    def __init__(self, ancestry: Ancestry, reserved: int = 0) -> None:
        """Leaves the first `reserved` numbers of each row to a subclass."""
        self._ancestry, self._reserved = ancestry, reserved
        self._columns: dict[tuple[Quantity | None, bool], int] = {}
        self.algorithm = genealogy.ALGORITHMS.index(ancestry.algorithm)
        self.edges = np.cumsum([0, *ancestry.sample_sizes])  # each sample's genes lie between two
        self.structure = self._structure(ancestry.graph or _NO_DEMES)
        self.grid = self._grid()
        demes = len(ancestry.graph.demes) if ancestry.graph else 1
        segments = self.structure.times.size + 1
        self.timeline = Timeline(
            boundaries=np.zeros(segments + 1),
            demes=np.zeros((segments, demes, 5)),
            sources=np.zeros((segments, demes, demes)),
            migrating=np.zeros(segments, dtype=np.int64),
        )

    def tree_builder(self) -> genealogy.TreeBuilder:
        """Returns these arrays, with new room to grow a genealogy."""
        genes, demes = self._ancestry.genes, self.timeline.demes.shape[1]
        tree, branches = new_tree(genes, demes), new_branches(genes)
        return genealogy.TreeBuilder(self.structure, self.timeline, self.grid, tree, branches)

    def column(self, quantity: Quantity | None, is_time: bool = False) -> int:
        """Returns a quantity's place in a row, adding it if it is new. None is infinity."""
        return self._columns.setdefault((quantity, is_time), self._reserved + len(self._columns))

    def _time(self, quantity: Quantity | None) -> int:
        return self.column(quantity, is_time=True)

    def _structure(self, graph: Graph) -> Structure:
        demes = graph.resolved()
        index = {deme.name: position for position, deme in enumerate(demes)}
        epochs, flows, samples = [], [], []
        mass_migrations: list[Any] = []
        ancestries: list[Any] = []

        def move(deme: str, time: Any, sources: list[str], shares: Any, is_origin: bool) -> None:
            first = len(ancestries)
            ancestries.extend(zip(map(index.get, sources), map(self.column, shares), strict=True))
            row = index[deme], self._time(time), first, len(ancestries), is_origin
            mass_migrations.append(row)

        for deme in demes:
            start = deme.start_time
            for epoch in deme.epochs:
                span = self._time(start), self._time(epoch.end_time)
                sizes = self.column(epoch.start_size), self.column(epoch.end_size)
                epochs.append((index[deme.name], *span, *sizes, epoch.size_function == "linear"))
                start = epoch.end_time
        for flow in graph.migrations:
            rate = self.column(flow.rate)
            span = self._time(flow.start_time), self._time(flow.end_time or 0.0)
            flows += [(index[dest], index[source], rate, *span) for source, dest in flow.pairs]
        # Backward in time: later pulses first, then origins, descendants before their ancestors.
        for pulse in reversed(graph.pulses):
            move(pulse.dest, pulse.time, pulse.sources, pulse.proportions, is_origin=False)
        for deme in reversed(demes):
            if deme.ancestors:
                move(deme.name, deme.start_time, deme.ancestors, deme.proportions, is_origin=True)
        if demes:
            for sample, genes in zip(self._ancestry.populations, pairwise(self.edges), strict=True):
                samples.append((index[sample.deme], self._time(sample.time), *genes))
        times = [column for (_, is_time), column in self._columns.items() if is_time]
        return Structure(
            epochs=_table(epochs, 6),
            flows=_table(flows, 5),
            mass_migrations=_table(mass_migrations, 5),
            ancestries=_table(ancestries, 2),
            samples=_table(samples, 4),
            times=_table(times, 1).ravel(),
            ploidy=self._ancestry.ploidy,
            copies_each=self._ancestry.copies_each,
        )

    def _grid(self) -> Grid:
        lattice, genes = self._ancestry.demography, self._ancestry.genes
        if not isinstance(lattice, Lattice):
            none, nothing = _table([], 1), np.zeros(0)
            return Grid(0, 0, False, none.ravel(), nothing, none, nothing, none, none)
        width, height = [*lattice.shape, 1][:2]  # a line is a grid of height 1
        nodes = [[*(lattice.node(each.deme) or ()), 1][:2] for each in self._ancestry.populations]
        columns = [self.column(each) for each in (lattice.size, lattice.migration, lattice.decay)]
        return Grid(
            width=width,
            height=height,
            wrap=lattice.wrap,
            columns=np.array(columns),
            weights=np.array(lattice.weights, dtype=np.float64),
            sample_nodes=np.repeat(_table(nodes, 2) - 1, np.diff(self.edges), axis=0),
            cumulative=np.zeros(len(lattice.weights)),
            lineages=np.zeros((genes, 3), dtype=np.int64),
            chosen_parents=np.zeros((table_size(genes), 3), dtype=np.int64),
        )

    def quotients(self) -> dict[int, tuple[Quantity, Quantity]]:
        """Returns each column as a quantity and the unit to divide it by, for MCMC to evaluate."""
        graph = self._ancestry.graph
        unit = graph.generation_time if graph and graph.generation_time else 1.0
        return {
            column: (np.inf if quantity is None else quantity, unit if is_time else 1.0)
            for (quantity, is_time), column in self._columns.items()
        }

    def numbers(self, quantities: Mapping[Quantity, Floats], draws: int) -> Floats:
        """Returns (draw, number) from each quantity's values, with times in generations."""
        graph, rows = self._ancestry.graph, np.zeros((draws, self._reserved + len(self._columns)))
        unit = quantities[graph.generation_time] if graph and graph.generation_time else 1.0
        for (quantity, is_time), column in self._columns.items():
            if quantity is None:
                rows[:, column] = np.inf
            else:
                value = np.minimum(quantities.get(quantity, quantity), LARGEST_NUMBER)
                rows[:, column] = value / unit if is_time else value
        return rows
