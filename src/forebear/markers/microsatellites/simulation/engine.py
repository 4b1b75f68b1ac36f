"""The compiled entry: genotypes, and if asked the trees, for a block of draws.

For neutral loci, ancestry and mutation can be simulated apart (Kingman 1982; Hudson 1990). Each
draw's demography is laid out once (`timeline.py`). Each locus, or set of linked loci, then gets a
genealogy (`genealogy.py`, `lattice.py`), and mutations are thrown on its branches
(`mutations.py`). One large population needs no tree, and takes a shortcut (`levels.py`).

Shapes: `numbers` is (draw, number), `genotypes` (draw, locus, gene), and trees (draw, node).
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.markers.microsatellites.simulation.counting import Counted, Counting, count_draw
from forebear.markers.microsatellites.simulation.levels import (
    always_large,
    draw_from_urn,
    draw_splits,
    measure_levels,
)
from forebear.markers.microsatellites.simulation.mutations import (
    MOST_MUTATIONS,
    SIDE_BY_SIDE,
    Loci,
    Process,
    fold,
    mutate,
    start_loci,
)
from forebear.models.ancestry.genealogies.branches import Branches, measure_tree
from forebear.models.ancestry.genealogies.genealogy import AUTO, GENERATIONS, HUDSON, grow_tree
from forebear.models.ancestry.genealogies.lattice import Grid, grow_on_grid
from forebear.models.ancestry.genealogies.lineages import STEPS, Tree
from forebear.models.ancestry.genealogies.timeline import (
    COPIES,
    GIVEN_UP,
    TOO_MUCH_MIGRATION,
    Structure,
    Timeline,
    lay_out,
)
from forebear.random.jit import keep_apart, kernel, routine
from forebear.random.lanes import transpose_eight
from forebear.random.streams import Key, new_stream, seek, u64
from forebear.random.vector import fill_poissons


class Settings(NamedTuple):
    algorithm: int
    treeless: bool  # one population, sampled now, and no tree is asked for
    stable: bool  # and its size is constant
    ordered: bool = True  # it matters which gene is which
    limits_per_locus: bool = False  # each genealogy has its own allowance of steps and mutations


@routine
def _collect(loci: Loci, order: Alleles, shuffle: bool, out: Alleles) -> None:
    """The tips' alleles, as (locus, gene)."""
    keep_apart()
    states, (count, genes), done = loci.states, out.shape, 0
    if count == SIDE_BY_SIDE and not shuffle:
        done = genes - genes % SIDE_BY_SIDE
        for gene in range(0, done, SIDE_BY_SIDE):
            transpose_eight(states, gene * SIDE_BY_SIDE, out, gene)
    for locus in range(count):
        if loci.stride == 1 and not shuffle:
            for gene in range(genes):
                out[0, gene] = states[gene]
            return
        for gene in range(done, genes):
            node = np.int64(order[u64(gene)]) if shuffle else gene
            out[locus, u64(gene)] = states[u64(node * loci.stride + locus)]


@kernel
def simulate_genotypes(
    ancestry_key: Key,
    mutation_key: Key,
    draws: Ints,
    numbers: Floats,
    settings: Settings,
    process: Process,
    structure: Structure,
    timeline: Timeline,
    grid: Grid,
    tree: Tree,
    clock: Floats,
    branches: Branches,
    loci: Loci,
    genotypes: Alleles,
    mutations: Ints,
    parents: Ints,
    times: Floats,
    counting: Counting,
    genes_counted: Counted,
    whole_counted: Counted,
) -> None:
    """Fill `genotypes` (draw, locus, gene), and `mutations` with their count or a negative code.

    If the counts have room for them, draws are counted while they are still in the cache, and
    `genotypes` needs room for only one.
    `parents` and `times` (draw, node) get the last locus's tree, unless they are empty.
    """
    rng = new_stream()
    _, size, genes = genotypes.shape
    linked = loci.stride > 1
    for i in range(draws.size):
        row, own = numbers[i], genotypes[i % len(genotypes)]
        segments = 0 if grid.width else lay_out(structure, row, timeline)
        mutations[i] = TOO_MUCH_MIGRATION if segments < 0 else 0
        treeless = settings.treeless and settings.algorithm != GENERATIONS
        if treeless and settings.algorithm == AUTO:
            treeless = always_large(timeline, segments, genes)
        by_urn = treeless and settings.stable and settings.algorithm != HUDSON and not linked
        shuffle, stretches = treeless and settings.ordered, (genes - 1) * (1 if treeless else 2)
        for first in range(0, size if segments >= 0 else 0, loci.stride):
            if first == 0 or settings.limits_per_locus:
                tree.progress[STEPS] = 0
            if first == 0 or not linked:
                seek(rng, ancestry_key, draws[i], first)
                if treeless:
                    draw_splits(rng, genes, shuffle, branches.sources, branches.order)
                    if not by_urn:
                        measure_levels(rng, timeline, segments, genes, clock, branches)
                elif (
                    grow_on_grid(rng, grid, row, structure.ploidy, tree)
                    if grid.width
                    else grow_tree(
                        rng, settings.algorithm, structure, row, timeline, segments, tree
                    )
                ):
                    measure_tree(tree.parent, tree.time, branches.sources, branches.lengths)
                else:
                    mutations[i] = GIVEN_UP
                    break
            seek(rng, mutation_key, draws[i], first)
            count = min(loci.stride, size - first)
            rate = start_loci(rng, process, row, first, count, 0 if treeless else stretches, loci)
            spent = 0 if settings.limits_per_locus and not linked else mutations[i]
            if by_urn:
                made = draw_from_urn(rng, 2 * timeline.demes[0, 0, COPIES] * rate, genes, branches)
            else:
                lengths, counts = branches.lengths, branches.mutations
                made = fill_poissons(rng, lengths, stretches, rate, MOST_MUTATIONS, counts)
            if made < 0 or spent + made > MOST_MUTATIONS:
                mutations[i] = GIVEN_UP
                break
            mutations[i] += made
            mutate(rng, process, row, count, treeless, branches, stretches, loci)
            _collect(loci, branches.order, shuffle, own[first : first + count])
            for locus in range(first, first + count):
                fold(process, locus, own[locus])
        for locus in range(size if mutations[i] < 0 else 0):
            for gene in range(genes):
                own[locus, gene] = 0
        if genes_counted.sums.size:
            count_draw(own, counting, i, genes_counted, whole_counted)
        for node in range(parents.shape[1]):
            parents[i, node], times[i, node] = tree.parent[node], tree.time[node]
