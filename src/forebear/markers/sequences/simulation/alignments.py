"""Sequence loci behind the interface of `models/simulator.py`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints, Words
from forebear.data.naming import numbered_loci
from forebear.errors import ForebearError
from forebear.markers.sequences.container import SINGLE, Alignment
from forebear.markers.sequences.simulation import counting
from forebear.markers.sequences.simulation.compiled import CompiledSequences
from forebear.markers.sequences.simulation.sites import (
    MOST_EVENTS,
    MOST_INFINITE_SITES,
    Sites,
    find_descendants,
    mutate_locus,
    new_sites,
)
from forebear.markers.sequences.simulation.substitution import INFINITE_SITES, Substitution
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.formulas import harmonic, tajima_variance
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.models.ancestry.genealogies.branches import Branches, measure_tree, new_branches
from forebear.models.ancestry.genealogies.genealogy import HUDSON, URN, grow_tree
from forebear.models.ancestry.genealogies.lattice import Grid, grow_on_grid
from forebear.models.ancestry.genealogies.lineages import MOST_STEPS, STEPS, Tree, new_tree
from forebear.models.ancestry.genealogies.timeline import (
    GIVEN_UP,
    TOO_MUCH_MIGRATION,
    Structure,
    Timeline,
    check_migration,
    lay_out,
)
from forebear.models.simulator import Values
from forebear.random.jit import kernel
from forebear.random.streams import Key, new_stream, numpy_generator, seek, stream_key

_BLOCK_NUMBERS = 2**18


class _Given(NamedTuple):
    algorithm: int
    linked: bool
    structure: Structure
    timeline: Timeline
    grid: Grid
    substitution: Substitution
    tree: Tree
    branches: Branches
    sites: Sites


class Design(NamedTuple):
    """What was sampled."""

    lengths: Ints  # by locus
    edges: Ints
    sizes: Ints  # (locus, population)
    masks: Words  # (locus, population, word)
    tajima: Floats  # (locus, population, constant)


@kernel
def _simulate(
    keys: tuple[Key, Key],
    draws: Ints,
    numbers: Floats,
    given: _Given,
    design: Design,
    loci: tuple[int, int],
    work: counting.Counting,
    held: Ints,
    singles: Floats,
    pairs: Floats,
) -> None:
    """Over a range of loci. `held` gets each draw's sites at the last, or a negative code."""
    rng, tree, sites, structure = new_stream(), given.tree, given.sites, given.structure
    for i in range(draws.size):
        row, timeline = numbers[i], given.timeline
        segments = 0 if given.grid.width else lay_out(structure, row, timeline)
        held[i], tree.progress[STEPS] = TOO_MUCH_MIGRATION if segments < 0 else 0, 0
        for n in range(loci[0], loci[1] if segments >= 0 else 0):
            if n == loci[0] or not given.linked:
                seek(rng, keys[0], draws[i], 0 if given.linked else n)
                if given.grid.width:
                    is_whole = grow_on_grid(rng, given.grid, row, structure.ploidy, tree)
                else:
                    is_whole = grow_tree(
                        rng, given.algorithm, structure, row, timeline, segments, tree
                    )
                if not is_whole:
                    held[i] = GIVEN_UP
                    break
                measure_tree(tree.parent, tree.time, given.branches.sources, given.branches.lengths)
                find_descendants(tree, sites)
            seek(rng, keys[1], draws[i], n)
            held[i] = mutate_locus(
                rng,
                given.substitution,
                row,
                design.lengths[n],
                given.branches,
                sites,
            )
            if held[i] < 0:
                break
            counting.count_locus(
                sites.planes[: held[i]],
                design.masks[n],
                design.edges,
                design.sizes[n],
                design.tajima[n],
                work,
                singles[i],
                pairs[i],
            )


def _design(model: LocusSet, edges: Ints) -> Design:
    sizes = np.array(model.sequences or [model.sample_sizes] * model.loci, dtype=np.int64)
    genes = np.arange(-(-edges[-1] // 64) * 64) - edges[:-1, None]
    typed = (genes >= 0) & (genes < sizes[..., None])
    constants = {n: (harmonic(n), *tajima_variance(n)) for n in np.unique(sizes.clip(2)).tolist()}
    return Design(
        np.resize(np.array(model.sites, dtype=np.int64), model.loci),
        edges,
        sizes,
        np.packbits(typed, axis=2, bitorder="little").view("<u8"),
        np.array([[constants[n] for n in row] for row in sizes.clip(2).tolist()]),
    )


class SequenceSimulator(LociSimulator):
    """The simulator of one set of sequence loci. A data set is a list with an alignment a locus."""

    limit = (
        f"needed over {MOST_EVENTS:.0e} substitutions, {MOST_INFINITE_SITES:,} infinite sites or "
        f"{MOST_STEPS:.0e} steps"
    )

    def __init__(self, coalescent: Coalescent, group: str = "") -> None:
        is_shared = group in coalescent.on_a_mixed_tree
        self._model = model = coalescent.locus_sets[group]
        self._group = group
        self.statistics, self._check = model.statistics(), DemographyCheck(model)
        # A tree that microsatellites share has every individual, sequenced or not.
        self._tips = model.model_copy(update={"sequences": []}) if is_shared else model
        self._compiled = compiled = CompiledSequences(self._tips)
        self._design, genes = _design(model, compiled.edges), self._tips.genes
        self._is_infinite = compiled.substitution.kind == INFINITE_SITES
        most = MOST_INFINITE_SITES if self._is_infinite else int(self._design.lengths.max())
        self._given = _Given(
            HUDSON if compiled.algorithm == URN else compiled.algorithm,
            model.linked,
            compiled.structure,
            compiled.timeline,
            compiled.grid,
            compiled.substitution,
            new_tree(genes, compiled.timeline.demes.shape[1]),
            new_branches(genes),
            new_sites(genes, most),
        )
        count = len(model.populations)
        self._work = counting.new_counting(genes, count, most, model.wanted)
        self._pairs = np.triu_indices(count * any(x in listed.PER_PAIR for x in model.wanted), 1)
        each = count * len(listed.PER_POPULATION) + self._pairs[0].size * len(listed.PER_PAIR)
        self.block = max(_BLOCK_NUMBERS // each, 1)

    def _run(
        self, numbers: Floats, seed: int, draws: Ints, loci: tuple[int, int]
    ) -> tuple[Ints, Floats, Floats]:
        held = np.zeros(draws.size, dtype=np.int64)
        singles = np.zeros((draws.size, len(self._model.populations), len(listed.PER_POPULATION)))
        pairs = np.zeros((draws.size, self._pairs[0].size, len(listed.PER_PAIR)))
        ancestry, mutation = self._model.stream_purposes(self._group)
        keys = stream_key(seed, ancestry), stream_key(seed, mutation)
        terms = self._given, self._design, loci, self._work, held, singles, pairs
        _simulate(keys, np.array(draws), numbers, *terms)
        check_migration(held)
        return held, singles, pairs

    def _numbers(self, values: Values, size: int) -> Floats:
        return self._compiled.numbers(self._check(values, size), size)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        numbers = self._numbers(values, draws.size)
        held, singles, pairs = self._run(numbers, seed, draws, (0, self._model.loci))
        enough = self._design.sizes > 1
        with np.errstate(invalid="ignore"):
            singles /= enough.sum(0)[:, None]
            pairs /= (enough[:, self._pairs[0]] & enough[:, self._pairs[1]]).sum(0)[:, None]
            own, between = singles[..., counting.DIFFERENCES], pairs[..., counting.BETWEEN]
            alike = (own[:, self._pairs[0]] + own[:, self._pairs[1]]) / 2
            for name, within in (
                ("hudson_fst", alike),
                ("size_weighted_fst", pairs[..., counting.WITHIN]),
            ):
                fst = np.where(between == 0, 0, 1 - within / between)
                pairs[..., listed.PER_PAIR.index(name)] = fst
        columns = dict(
            zip(
                listed.ON_ONE_TREE,
                [*singles.transpose(2, 0, 1), *pairs.transpose(2, 0, 1)],
                strict=True,
            )
        )
        rows = np.hstack([columns[name] for name in self._model.wanted])
        rows[held < 0] = np.inf
        return rows

    def _alignment(self, n: int, held: int, rng: np.random.Generator) -> Alignment:
        """Of the locus that was simulated last. Sites that were never hit are drawn here."""
        design, sites, model = self._design, self._given.sites, self._tips
        length = max(held, 1) if self._is_infinite else design.lengths[n]
        root = rng.choice(4, length, p=self._given.substitution.frequencies)
        places = rng.permutation(length)[sites.places[:held]]
        root[places] = sites.roots[:held]
        planes = sites.planes[:held].astype("<u8").view(np.uint8)
        bits = np.unpackbits(planes, axis=2, count=model.genes, bitorder="little")
        codes = np.tile(root.astype(np.uint8), (model.genes, 1))
        codes[:, places] ^= (bits[:, 0] | bits[:, 1] << 1).T
        everyone = zip(model.populations, model.sample_sizes, strict=True)
        whole = Alignment(
            "_".join(filter(None, [self._group, numbered_loci(n + 1)[n]])),
            [f"{sample.name}_{k + 1}" for sample, size in everyone for k in range(size)],
            design.edges,
            SINGLE[codes],
            SINGLE[root] if self._is_infinite else None,
            has_every_site=not self._is_infinite,
            inheritance=model.inheritance,
        )
        return whole.regrouped(
            [own[:k] for own, k in zip(whole.members(), design.sizes[n], strict=True)]
        )

    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[list[Alignment]]:
        for numbers, draw in zip(self._numbers(values, draws.size), draws, strict=True):
            rng, loci = numpy_generator(seed, f"sites {self._group} {draw}"), []
            for n in range(self._model.loci):
                (held,), *_ = self._run(numbers[None], seed, draw[None], (n, n + 1))
                if held < 0:
                    raise ForebearError(f"a simulation {self.limit}; choose smaller values")
                loci.append(self._alignment(n, held, rng))
            yield loci
