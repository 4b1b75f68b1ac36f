"""A set of microsatellites behind the interface of `models/simulator.py`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.data.inheritance import ON_ONE_TREE
from forebear.data.naming import numbered_loci
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.mutation import Stepwise
from forebear.markers.microsatellites.simulation import engine
from forebear.markers.microsatellites.simulation.compiled import CompiledMicrosatellites
from forebear.markers.microsatellites.simulation.counting import Counted
from forebear.markers.microsatellites.simulation.mutations import MOST_MUTATIONS, new_loci
from forebear.markers.microsatellites.simulation.summaries import Counter
from forebear.markers.microsatellites.statistics.formulas import Summary, statistics
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.models.ancestry.genealogies import genealogy
from forebear.models.ancestry.genealogies.branches import new_branches
from forebear.models.ancestry.genealogies.lineages import MOST_STEPS, new_tree
from forebear.models.ancestry.genealogies.timeline import check_migration
from forebear.models.simulator import Values
from forebear.random.lanes import aligned
from forebear.random.streams import stream_key

_CHUNK_ALLELES = 2**19
_SHORTEST_ALLELE = 10
_BLOCK_NUMBERS = 2**19
_LIMIT = f"needed over {MOST_MUTATIONS:.0e} mutations or {MOST_STEPS:.0e} steps"


class Simulated(NamedTuple):
    genotypes: Alleles  # (draw, locus, gene)
    mutations: Ints  # negative if the draw was given up
    parents: Ints  # (draw, node), where trees were asked for
    times: Floats


def growing_parts(size: int, longest: int) -> Iterator[slice]:
    """They start small, for callers that stop at the first draw that is given up."""
    first, length = 0, 1
    while first < size:
        yield slice(first, first + length)
        first, length = first + length, min(2 * length, longest)


def _growing_trees(settings: engine.Settings) -> engine.Settings:
    """Without the short cuts that simulate alleles and no tree, such as the urn."""
    algorithm = genealogy.HUDSON if settings.algorithm == genealogy.URN else settings.algorithm
    return settings._replace(algorithm=algorithm, treeless=False)


class MicrosatelliteSimulator(LociSimulator):
    limit = _LIMIT

    def __init__(self, coalescent: Coalescent, name: str = "") -> None:
        """`name` is that of the set of loci to simulate, by default the model's own."""
        self._model = model = coalescent.locus_sets[name]
        self.statistics, self._check = model.statistics(), DemographyCheck(model)
        self._compiled, self._purposes = CompiledMicrosatellites(model), model.stream_purposes(name)
        self._settings = engine.Settings(
            self._compiled.algorithm, model.is_one_population, model.is_stable
        )
        if name in coalescent.on_a_mixed_tree:  # the other kind's simulator must get the same tree
            self._settings = _growing_trees(self._settings)
        on_one_tree = model.linked and model.inheritance in ON_ONE_TREE
        genes = model.genes
        self._tree = new_tree(genes, self._compiled.timeline.demes.shape[1])
        linked = on_one_tree or (model.linked and model.loci > 1)
        self._clock, self._branches = aligned(genes, np.float64), new_branches(genes)
        self._loci = new_loci(genes, linked)
        chunk = max(1, _CHUNK_ALLELES // (genes * model.loci))
        self._genotypes = np.zeros((chunk, model.loci, genes), dtype=np.int32)
        self._untyped = np.zeros((model.loci, genes), dtype=np.bool_)
        for locus, missing in zip(self._untyped, model.untyped, strict=False):
            locus[missing] = True
        edges, units = self._compiled.edges, self._compiled.process.units
        self._counter = Counter(model.wanted, edges, model.ploidy, units, self._untyped)
        # Odd, or the rows of counts would all compete for the same few lines of the cache.
        self.block = _BLOCK_NUMBERS // self._counter.numbers_each | 1

    def _run(
        self,
        numbers: Floats,
        seed: int,
        draws: Ints,
        settings: engine.Settings,
        genotypes: Alleles,
        counted: tuple[Counted, Counted],
        nodes: int = 0,
    ) -> Simulated:
        compiled, size = self._compiled, draws.size
        trees = np.empty((size, nodes), dtype=np.int64), np.empty((size, nodes))
        out = Simulated(genotypes, np.empty(size, dtype=np.int64), *trees)
        ancestry, mutation = (stream_key(seed, purpose) for purpose in self._purposes)
        engine.simulate_genotypes(
            ancestry,
            mutation,
            np.array(draws),
            numbers,
            settings,
            compiled.process,
            compiled.structure,
            compiled.timeline,
            compiled.grid,
            self._tree,
            self._clock,
            self._branches,
            self._loci,
            *out,
            self._counter.counting,
            *counted,
        )
        check_migration(out.mutations)
        return out

    def _numbers(self, values: Values, size: int) -> Floats:
        return self._compiled.numbers(self._check(values, size), size)

    def chunks(
        self, values: Values, seed: int, draws: Ints, *, trees: bool = False
    ) -> Iterator[Simulated]:
        """A few draws at a time. Each chunk's genotypes are overwritten by the next."""
        numbers, nodes = self._numbers(values, draws.size), self._tree.parent.size * trees
        settings = self._settings._replace(limits_per_locus=True)
        settings = _growing_trees(settings) if trees else settings
        for part in growing_parts(draws.size, len(self._genotypes)):
            genotypes, uncounted = self._genotypes[: draws[part].size], self._counter.room(0)
            yield self._run(numbers[part], seed, draws[part], settings, genotypes, uncounted, nodes)

    def summarise(
        self, values: Values, seed: int, draws: Ints, limits_per_locus: bool = False
    ) -> tuple[Summary, Ints]:
        """Also each draw's number of mutations, negative if it was given up.

        Unless `limits_per_locus`, a draw's loci share one allowance of steps and mutations.
        """
        ordered = len(self._model.populations) > 1 or bool(self._model.untyped)
        settings = self._settings._replace(ordered=ordered, limits_per_locus=limits_per_locus)
        numbers, counted = self._numbers(values, draws.size), self._counter.room(draws.size)
        out = self._run(numbers, seed, draws, settings, self._genotypes[:1], counted)
        return self._counter.summary(*counted), out.mutations

    def _as_in_a_file(self, states: Alleles) -> Genotypes:
        """With sizes from 10 repeats up, or else ranks."""
        model, sized = self._model, isinstance(self._model.mutation, Stepwise)
        names, units = [each.name for each in model.populations], self._compiled.process.units
        if sized:
            sizes = states - (states.min(axis=1) - _SHORTEST_ALLELE * units)[:, None]
        else:
            sizes = np.array([np.unique(each, return_inverse=True)[1] + 1 for each in states])
        alleles = np.where(self._untyped, np.nan, sizes).reshape(model.loci, -1, model.ploidy)
        kinds = dict.fromkeys(numbered_loci(model.loci), model.inheritance)
        return replace(
            Genotypes.from_repeats(alleles, self._compiled.edges // model.ploidy, names),
            has_sizes=sized,
            motifs=units.astype(np.float64),
            inheritance={locus: kind for locus, kind in kinds.items() if kind},
            sex_ratio=model.sex_ratio,
        )

    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[Genotypes]:
        for chunk in self.chunks(values, seed, draws):
            if (chunk.mutations < 0).any():
                raise ForebearError(f"a simulation {self.limit}; choose smaller values")
            yield from map(self._as_in_a_file, chunk.genotypes)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        if draws.size == 1:  # NumPy would sum a lone draw's loci in another order
            twice = {name: np.repeat(value, 2) for name, value in values.items()}
            return self.simulate(twice, seed, np.repeat(draws, 2))[:1]
        summary, mutations = self.summarise(values, seed, draws)
        rows = statistics(self._model.wanted, summary)
        rows[mutations < 0] = np.inf
        return rows
