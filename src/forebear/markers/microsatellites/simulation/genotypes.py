"""A set of microsatellites behind the interface of `models/simulator.py`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.data.inheritance import ON_ONE_TREE
from forebear.data.naming import numbered_loci
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.mutation import Stepwise
from forebear.markers.microsatellites.simulation import engine
from forebear.markers.microsatellites.simulation.compiled import CompiledMicrosatellites
from forebear.markers.microsatellites.simulation.counting import BlockCounts
from forebear.markers.microsatellites.simulation.engine import Simulated as Simulated
from forebear.markers.microsatellites.simulation.mutations import MOST_MUTATIONS, new_batch
from forebear.markers.microsatellites.simulation.summaries import GenotypeCounter
from forebear.markers.microsatellites.statistics.formulas import Summary, statistics
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.draws import DrawBlock, draw_block
from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.models.ancestry.genealogies import genealogy
from forebear.models.ancestry.genealogies.lineages import MOST_STEPS
from forebear.models.ancestry.genealogies.timeline import check_migration
from forebear.models.simulator import Values
from forebear.random.lanes import aligned

_CHUNK_ALLELES = 2**19  # the most that `chunks` holds at a time
_BLOCK_NUMBERS = 2**19  # the most counts that a block of draws should need
_SHORTEST_ALLELE = 10  # repeats


def growing_parts(size: int, longest: int) -> Iterator[slice]:
    """Yields slices that cover `size` draws, doubling in length up to `longest`.

    They start small, for callers that stop at the first draw that is given up.
    """
    first, length = 0, 1
    while first < size:
        yield slice(first, first + length)
        first, length = first + length, min(2 * length, longest)


def _growing_trees(shortcuts: engine.Shortcuts) -> engine.Shortcuts:
    """Turns off the shortcuts that simulate alleles and no tree, such as the urn."""
    return shortcuts._replace(algorithm=genealogy.with_trees(shortcuts.algorithm), treeless=False)


class MicrosatelliteSimulator(LociSimulator):
    """The simulator of one set of microsatellite loci."""

    limit = f"needed over {MOST_MUTATIONS:.0e} mutations or {MOST_STEPS:.0e} steps"

    def __init__(self, coalescent: Coalescent, name: str = "") -> None:
        """Prepares the set of loci called `name`, by default the model's own."""
        self._model = model = coalescent.locus_sets[name]
        self.statistics, self._check = model.statistics(), DemographyCheck(model)
        self._compiled = compiled = CompiledMicrosatellites(model)
        self._purposes = model.stream_purposes(name)
        shortcuts = engine.Shortcuts(compiled.algorithm, model.is_one_population, model.is_stable)
        # Another kind of marker on the same chromosome must get the same tree.
        is_shared = name in coalescent.on_a_mixed_tree
        self._shortcuts = _growing_trees(shortcuts) if is_shared else shortcuts
        genes = model.genes
        linked = model.linked and (model.loci > 1 or model.inheritance in ON_ONE_TREE)
        level_ends, batch = aligned(genes, np.float64), new_batch(genes, linked)
        self._work = engine.Workspace(compiled.tree_builder(), level_ends, compiled.process, batch)
        chunk = max(1, _CHUNK_ALLELES // (genes * model.loci))
        self._genotypes = np.zeros((chunk, model.loci, genes), dtype=np.int32)
        self._untyped = np.zeros((model.loci, genes), dtype=np.bool_)
        for locus, missing in zip(self._untyped, model.untyped, strict=False):
            locus[missing] = True
        edges, units = compiled.edges, compiled.process.units
        self._counter = GenotypeCounter(model.wanted, edges, model.ploidy, units, self._untyped)
        # Odd, or the rows of counts would all compete for the same few lines of the cache.
        self.block = _BLOCK_NUMBERS // self._counter.numbers_each | 1

    def _run(
        self, block: DrawBlock, shortcuts: engine.Shortcuts, counts: BlockCounts, nodes: int = 0
    ) -> Simulated:
        """Runs the kernel, keeping trees of so many nodes. Counted draws keep no genotypes."""
        size = block.draws.size
        out = Simulated(
            genotypes=self._genotypes[: 1 if counts.genes.sums.size else size],
            mutations=np.empty(size, dtype=np.int64),
            parents=np.empty((size, nodes), dtype=np.int64),
            times=np.empty((size, nodes)),
        )
        engine.simulate_genotypes(block, shortcuts, self._work, out, counts)
        check_migration(out.mutations)
        return out

    def _numbers(self, values: Values, size: int) -> Floats:
        return self._compiled.numbers(self._check(values, size), size)

    def chunks(
        self, values: Values, seed: int, draws: Ints, *, trees: bool = False
    ) -> Iterator[Simulated]:
        """Yields genotypes, and if asked the trees, of a few draws at a time.

        Each chunk's genotypes are overwritten by the next.
        """
        numbers = self._numbers(values, draws.size)
        nodes = self._work.builder.tree.parent.size if trees else 0
        shortcuts = self._shortcuts._replace(limits_per_locus=True)
        shortcuts = _growing_trees(shortcuts) if trees else shortcuts
        for part in growing_parts(draws.size, len(self._genotypes)):
            block = draw_block(seed, self._purposes, draws[part], numbers[part])
            yield self._run(block, shortcuts, self._counter.room(0), nodes)

    def summarise(
        self, values: Values, seed: int, draws: Ints, limits_per_locus: bool = False
    ) -> tuple[Summary, Ints]:
        """Returns the draws' sums, and each one's number of mutations, negative if given up.

        Unless `limits_per_locus`, a draw's loci share one allowance of steps and mutations.
        """
        ordered = len(self._model.populations) > 1 or bool(self._model.untyped)
        shortcuts = self._shortcuts._replace(ordered=ordered, limits_per_locus=limits_per_locus)
        block = draw_block(seed, self._purposes, draws, self._numbers(values, draws.size))
        counts = self._counter.room(draws.size)
        mutations = self._run(block, shortcuts, counts).mutations
        return self._counter.summary(counts), mutations

    def _as_in_a_file(self, states: Alleles) -> Genotypes:
        """Returns alleles (locus, gene) as data: sizes from 10 repeats up, or else ranks."""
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
                raise self._over_the_limit()
            yield from map(self._as_in_a_file, chunk.genotypes)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        if draws.size == 1:  # NumPy would sum a lone draw's loci in another order
            twice = {name: np.repeat(value, 2) for name, value in values.items()}
            return self.simulate(twice, seed, np.repeat(draws, 2))[:1]
        summary, mutations = self.summarise(values, seed, draws)
        rows = statistics(self._model.wanted, summary)
        rows[mutations < 0] = np.inf
        return rows
