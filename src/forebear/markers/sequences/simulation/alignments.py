"""Sequence loci behind the interface of `models/simulator.py`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.naming import numbered_loci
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
from forebear.markers.shared.draws import DrawBlock, draw_block
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.models.ancestry.genealogies import genealogy
from forebear.models.ancestry.genealogies.lineages import MOST_STEPS, STEPS
from forebear.models.ancestry.genealogies.timeline import (
    GIVEN_UP,
    TOO_MUCH_MIGRATION,
    check_migration,
)
from forebear.models.simulator import Values
from forebear.random.jit import kernel
from forebear.random.streams import new_stream, numpy_generator, seek

_BLOCK_NUMBERS = 2**18


class _Workspace(NamedTuple):
    """A set of loci's model, and the scratch arrays that all its draws use in turn."""

    algorithm: int
    linked: bool
    builder: genealogy.TreeBuilder
    substitution: Substitution
    sites: Sites
    lengths: Ints  # by locus, in sites
    sampled: counting.Sampled
    counts: counting.SiteCounts


class _Totals(NamedTuple):
    """The statistics of some draws, summed over loci."""

    held: Ints  # by draw: the sites that were hit at its last locus, or a negative code
    singles: Floats  # (draw, population, statistic)
    pairs: Floats  # (draw, pair, statistic)


@kernel
def _simulate(block: DrawBlock, first: int, end: int, work: _Workspace, out: _Totals) -> None:
    """Simulates the loci from `first` to `end` in each draw, and adds their statistics to `out`."""
    rng = new_stream()
    algorithm, linked, builder, substitution, sites, lengths, sampled, counts = work
    for row in range(block.draws.size):
        draw, numbers = block.draws[row], block.numbers[row]
        segments = genealogy.lay_out_draw(builder, numbers)
        if segments < 0:
            out.held[row] = TOO_MUCH_MIGRATION
            continue
        builder.tree.progress[STEPS] = 0
        for locus in range(first, end):
            if locus == first or not linked:
                seek(rng, block.ancestry_key, draw, 0 if linked else locus)
                if not genealogy.grow_genealogy(rng, algorithm, builder, numbers, segments):
                    out.held[row] = GIVEN_UP
                    break
                find_descendants(builder.tree, sites)
            seek(rng, block.mutation_key, draw, locus)
            held = mutate_locus(rng, substitution, numbers, lengths[locus], builder.branches, sites)
            out.held[row] = held
            if held < 0:
                break
            planes = sites.planes[:held]
            counting.count_locus(planes, sampled, locus, counts, out.singles[row], out.pairs[row])


def _sampled(model: LocusSet, edges: Ints) -> counting.Sampled:
    sizes = np.array(model.sequences or [model.sample_sizes] * model.loci, dtype=np.int64)
    genes = np.arange(-(-edges[-1] // 64) * 64) - edges[:-1, None]  # in whole words
    typed = (genes >= 0) & (genes < sizes[..., None])
    constants = {n: (harmonic(n), *tajima_variance(n)) for n in np.unique(sizes.clip(2)).tolist()}
    masks = np.packbits(typed, axis=2, bitorder="little").view("<u8")
    tajima = np.array([[constants[n] for n in row] for row in sizes.clip(2).tolist()])
    return counting.Sampled(edges, sizes, masks, tajima)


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
        self._is_infinite = compiled.substitution.kind == INFINITE_SITES
        lengths = np.resize(np.array(model.sites, dtype=np.int64), model.loci)
        most_sites = MOST_INFINITE_SITES if self._is_infinite else int(lengths.max())
        genes, populations = self._tips.genes, len(model.populations)
        self._work = _Workspace(
            algorithm=genealogy.with_trees(compiled.algorithm),
            linked=model.linked,
            builder=compiled.tree_builder(),
            substitution=compiled.substitution,
            sites=new_sites(genes, most_sites),
            lengths=lengths,
            sampled=_sampled(model, compiled.edges),
            counts=counting.new_counts(genes, populations, most_sites, model.wanted),
        )
        has_pairs = any(name in listed.PER_PAIR for name in model.wanted)
        self._pairs = np.triu_indices(populations if has_pairs else 0, 1)
        each = populations * len(listed.PER_POPULATION) + self._pairs[0].size * len(listed.PER_PAIR)
        self.block = max(_BLOCK_NUMBERS // each, 1)

    def _run(self, numbers: Floats, seed: int, draws: Ints, loci: range) -> _Totals:
        singles = np.zeros((draws.size, len(self._model.populations), len(listed.PER_POPULATION)))
        pairs = np.zeros((draws.size, self._pairs[0].size, len(listed.PER_PAIR)))
        out = _Totals(np.zeros(draws.size, dtype=np.int64), singles, pairs)
        block = draw_block(seed, self._model.stream_purposes(self._group), draws, numbers)
        _simulate(block, loci.start, loci.stop, self._work, out)
        check_migration(out.held)
        return out

    def _numbers(self, values: Values, size: int) -> Floats:
        return self._compiled.numbers(self._check(values, size), size)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        numbers = self._numbers(values, draws.size)
        held, singles, pairs = self._run(numbers, seed, draws, range(self._model.loci))
        enough = self._work.sampled.sizes > 1
        one, other = self._pairs
        with np.errstate(invalid="ignore"):
            singles /= enough.sum(0)[:, None]
            pairs /= (enough[:, one] & enough[:, other]).sum(0)[:, None]
            own, between = singles[..., counting.DIFFERENCES], pairs[..., counting.BETWEEN]
            unweighted, weighted = (own[:, one] + own[:, other]) / 2, pairs[..., counting.WITHIN]
            for name, within in (("hudson_fst", unweighted), ("size_weighted_fst", weighted)):
                fst = np.where(between == 0, 0, 1 - within / between)
                pairs[..., listed.PER_PAIR.index(name)] = fst
        by_statistic = [*singles.transpose(2, 0, 1), *pairs.transpose(2, 0, 1)]
        columns = dict(zip(listed.ON_ONE_TREE, by_statistic, strict=True))
        rows = np.hstack([columns[name] for name in self._model.wanted])
        rows[held < 0] = np.inf
        return rows

    def _alignment(self, locus: int, held: int, rng: np.random.Generator) -> Alignment:
        """Returns the locus that was simulated last. Sites that were never hit are drawn here."""
        sampled, sites, model = self._work.sampled, self._work.sites, self._tips
        length = max(held, 1) if self._is_infinite else self._work.lengths[locus]
        root = rng.choice(4, length, p=self._work.substitution.frequencies)
        places = rng.permutation(length)[sites.places[:held]]
        root[places] = sites.roots[:held]
        planes = sites.planes[:held].astype("<u8").view(np.uint8)
        bits = np.unpackbits(planes, axis=2, count=model.genes, bitorder="little")
        codes = np.tile(root.astype(np.uint8), (model.genes, 1))
        codes[:, places] ^= (bits[:, 0] | bits[:, 1] << 1).T
        everyone = zip(model.populations, model.sample_sizes, strict=True)
        whole = Alignment(
            "_".join(filter(None, [self._group, numbered_loci(locus + 1)[locus]])),
            [f"{sample.name}_{k + 1}" for sample, size in everyone for k in range(size)],
            sampled.edges,
            SINGLE[codes],
            SINGLE[root] if self._is_infinite else None,
            has_every_site=not self._is_infinite,
            inheritance=model.inheritance,
        )
        sequenced = zip(whole.members(), sampled.sizes[locus], strict=True)
        return whole.regrouped([members[:size] for members, size in sequenced])

    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[list[Alignment]]:
        for numbers, draw in zip(self._numbers(values, draws.size), draws, strict=True):
            rng, loci = numpy_generator(seed, f"sites {self._group} {draw}"), []
            for locus in range(self._model.loci):
                held = self._run(numbers[None], seed, draw[None], range(locus, locus + 1)).held[0]
                if held < 0:
                    raise self._over_the_limit()
                loci.append(self._alignment(locus, held, rng))
            yield loci
