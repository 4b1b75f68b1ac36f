"""A model's settings as the arrays that the kernels take. This is done once, for all draws."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.models.coalescent import engine, genealogy, mutations
from forebear.models.coalescent.allele_table import table_size
from forebear.models.coalescent.graph import Graph
from forebear.models.coalescent.lattice import Grid
from forebear.models.coalescent.mutation_models import Geometric, Iam, Kam, Tpm
from forebear.models.coalescent.presets import Lattice
from forebear.models.coalescent.sequences import substitution
from forebear.models.coalescent.settings import Coalescent
from forebear.models.coalescent.timeline import Structure, Timeline
from forebear.settings.expressions import Quantity, evaluate, substitute

_LARGEST_P = 0.999
# These solve v = (1 + p) / (1 − p)² and v = p / (1 − p)².
_P_FROM = {
    "p": "v",
    "step_variance": "2 * (v - 1) / (2 * v + 1 + sqrt(8 * v + 1))",
    "length_variance": "2 * v / (2 * v + 1 + sqrt(4 * v + 1))",
}
_ALGORITHMS = {
    "auto": genealogy.AUTO,
    "urn": genealogy.URN,
    "hudson": genealogy.HUDSON,
    "generations": genealogy.GENERATIONS,
}


def _table(rows: list[Any], width: int) -> Ints:
    return np.array(rows, dtype=np.int64).reshape(-1, width)


def _spread_of_steps(mutation: Geometric) -> tuple[Quantity, str]:
    """As it was given, and the formula that makes p of it."""
    (found,) = [(v, text) for k, text in _P_FROM.items() if (v := getattr(mutation, k)) is not None]
    return found


def _process(model: Coalescent) -> mutations.Process:
    mutation, kinds = model.mutation, {Iam: mutations.IAM, Kam: mutations.KAM}
    alleles = getattr(mutation, "alleles", None) or getattr(mutation, "range", None) or 0
    by_locus = (
        model.motif if model.is_in_bases else 1,
        list(alleles.values()) if isinstance(alleles, dict) else alleles,
    )
    bounds = np.zeros(mutations.MUTATION_NUMBERS)
    for place, key, highest in (
        (mutations.RATE, "rate_bounds", np.inf),
        (mutations.P, "p_bounds", _LARGEST_P),
        (mutations.INDEL_RATE, "indel_bounds", np.inf),
    ):
        bounds[place : place + 2] = np.minimum(getattr(mutation, key, None) or (0, np.inf), highest)
    units, states = (np.resize(np.array(each, dtype=np.int64), model.loci) for each in by_locus)
    return mutations.Process(
        kinds.get(type(mutation), mutations.STEPWISE),
        getattr(mutation, "range_ends", None) == "stop",
        units,
        states,
        bounds,
    )


class Compiled:
    def __init__(self, model: Coalescent) -> None:
        self._model = model
        self._columns: dict[tuple[Quantity | None, bool], int] = {}
        self.edges = np.cumsum([0, *model.sample_sizes])
        self.structure = self._structure(model.graph)
        self.grid = self._grid()
        demes = len(model.graph.demes) if model.graph else 1
        segments = self.structure.times.size + 1
        self.timeline = Timeline(
            np.zeros(segments + 1),
            np.zeros((segments, demes, 5)),
            np.zeros((segments, demes, demes)),
            np.zeros(segments, dtype=np.int64),
        )
        algorithm = _ALGORITHMS[model.algorithm]
        self.settings = engine.Settings(algorithm, model.is_one_population, model.is_stable)
        self.process = _process(model)
        self.substitution = self._substitution()

    def _substitution(self) -> substitution.Substitution:
        def stated(key: str, usual: Any = 0.0) -> Any:
            value = getattr(self._model.mutation, key, None)
            return usual if value is None else value

        kinds = {
            "f84": substitution.F84,
            "tn93": substitution.TWO_KAPPAS,
            "infinite-sites": substitution.INFINITE_SITES,
        }
        others = map(stated, ("pyrimidine_kappa", "kappa_shape", "site_shape", "invariant"))
        numbers = [stated("kappa", stated("transition_ratio", 1.0)), *others]
        frequencies = np.array(stated("frequencies", [1.0] * 4))
        return substitution.Substitution(
            kinds.get(self._model.mutation.model, substitution.ONE_KAPPA),
            frequencies / frequencies.sum(),
            _table(
                [self._number(each) for each in numbers if self._model.has_sequences], 1
            ).ravel(),
            tuple(stated("kappa_bounds", (0.0, np.inf))),
        )

    def _number(self, quantity: Quantity | None, is_time: bool = False) -> int:
        return self._columns.setdefault(
            (quantity, is_time), mutations.MUTATION_NUMBERS + len(self._columns)
        )

    def _time(self, quantity: Quantity | None) -> int:
        return self._number(quantity, is_time=True)

    def _structure(self, graph: Graph | None) -> Structure:
        demes = graph.resolved() if graph else []
        index = {deme.name: position for position, deme in enumerate(demes)}
        epochs, flows, samples = [], [], []
        mass_migrations: list[Any] = []
        ancestries: list[Any] = []

        def move(deme: str, time: Any, sources: list[str], shares: Any, is_origin: bool) -> None:
            first = len(ancestries)
            ancestries.extend(zip(map(index.get, sources), map(self._number, shares), strict=True))
            mass_migrations.append(
                (index[deme], self._time(time), first, len(ancestries), is_origin)
            )

        for deme in demes:
            start = deme.start_time
            for epoch in deme.epochs:
                span = self._time(start), self._time(epoch.end_time)
                sizes = self._number(epoch.start_size), self._number(epoch.end_size)
                epochs.append((index[deme.name], *span, *sizes, epoch.size_function == "linear"))
                start = epoch.end_time
        for flow in graph.migrations if graph else ():
            terms = (
                self._number(flow.rate),
                self._time(flow.start_time),
                self._time(flow.end_time or 0.0),
            )
            flows += [(index[dest], index[source], *terms) for source, dest in flow.pairs]
        # Backward in time: later pulses first, then origins, descendants before their ancestors.
        for pulse in reversed(graph.pulses) if graph else ():
            move(pulse.dest, pulse.time, pulse.sources, pulse.proportions, False)
        for deme in reversed(demes):
            if deme.ancestors:
                move(deme.name, deme.start_time, deme.ancestors, deme.proportions, True)
        for position, sample in enumerate(self._model.populations if graph else ()):
            genes = self.edges[position : position + 2]
            samples.append((index[sample.deme], self._time(sample.time), *genes))
        times = [column for (_, is_time), column in self._columns.items() if is_time]
        return Structure(
            _table(epochs, 6),
            _table(flows, 5),
            _table(mass_migrations, 5),
            _table(ancestries, 2),
            _table(samples, 4),
            _table(times, 1).ravel(),
            self._model.ploidy,
            self._model.copies_each,
        )

    def _grid(self) -> Grid:
        lattice, genes = self._model.demography, self._model.genes
        if not isinstance(lattice, Lattice):
            none, nothing = _table([], 1), np.zeros(0)
            return Grid(0, 0, False, none.ravel(), nothing, none, nothing, none, none)
        width, height = [*lattice.shape, 1][:2]
        nodes = [[*(lattice.node(each.deme) or ()), 1][:2] for each in self._model.populations]
        return Grid(
            width,
            height,
            lattice.wrap,
            np.array(
                [self._number(each) for each in (lattice.size, lattice.migration, lattice.decay)]
            ),
            np.array(lattice.weights, dtype=np.float64),
            np.repeat(_table(nodes, 2) - 1, np.diff(self.edges), axis=0),
            np.zeros(len(lattice.weights)),
            np.zeros((genes, 3), dtype=np.int64),
            np.zeros((table_size(genes), 3), dtype=np.int64),
        )

    def quotients(self) -> dict[int, tuple[Quantity, Quantity]]:
        """The numbers of a row that MCMC uses, by column, each as quantity / unit."""
        graph, mutation = self._model.graph, self._model.mutation
        own = {mutations.RATE: mutation.rate, mutations.RATE + 1: mutation.rate_shape or 0.0}
        if isinstance(mutation, Geometric):
            spread, formula = _spread_of_steps(mutation)
            own[mutations.P] = substitute(formula, {"v": spread})
            own[mutations.SINGLE_STEP] = getattr(mutation, "single_step", 0.0)
        unit = graph.generation_time if graph and graph.generation_time else 1.0
        return {column: (quantity, 1.0) for column, quantity in own.items()} | {
            column: (np.inf if quantity is None else quantity, unit if is_time else 1.0)
            for (quantity, is_time), column in self._columns.items()
        }

    def numbers(self, quantities: Mapping[Quantity, Floats], size: int) -> Floats:
        """A row for each draw, with times in generations."""
        mutation, graph = self._model.mutation, self._model.graph
        rows = np.zeros((size, mutations.MUTATION_NUMBERS + len(self._columns)))
        for place, key in (
            (mutations.RATE, "rate"),
            (mutations.RATE + 1, "rate_shape"),
            (mutations.P + 1, "p_shape"),
            (mutations.INDEL_RATE, "indel_rate"),
            (mutations.INDEL_RATE + 1, "indel_shape"),
        ):
            if (quantity := getattr(mutation, key, None)) is not None:
                rows[:, place] = np.minimum(quantities[quantity], 1e290)
        if isinstance(mutation, Geometric):
            spread, formula = _spread_of_steps(mutation)
            rows[:, mutations.P] = evaluate(formula, {"v": quantities[spread]})
        single = quantities[mutation.single_step] if isinstance(mutation, Tpm) else None
        rows[:, mutations.SINGLE_STEP] = (
            not isinstance(mutation, Geometric) if single is None else single
        )
        unit = quantities[graph.generation_time] if graph and graph.generation_time else 1.0
        for (quantity, is_time), column in self._columns.items():
            if quantity is None:
                rows[:, column] = np.inf
            else:
                value = np.minimum(quantities.get(quantity, quantity), 1e290)
                rows[:, column] = value / unit if is_time else value
        return rows
