"""One genealogy under a timeline, switching between continuous time and generations.

Continuous time assumes large demes and rare migration. `AUTO` goes generation by generation
wherever a deme has fewer than 200 gene copies or fewer than two for each of its lineages, or
gets more than a tenth of its genes from elsewhere. Demes that exchange no migrants choose
apart.

Within a segment those are `hudson.py` (Hudson 1990) and `generations.py`. At a boundary, lineages
move by pulses and splits, and ancient samples join. Shapes: one `Tree`, filled in place.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.models.ancestry.genealogies import columns
from forebear.models.ancestry.genealogies.branches import Branches, measure_tree
from forebear.models.ancestry.genealogies.generations import step_back
from forebear.models.ancestry.genealogies.hudson import coalesce_alone, next_event
from forebear.models.ancestry.genealogies.lattice import Grid, grow_on_grid
from forebear.models.ancestry.genealogies.lineages import (
    MOST_STEPS,
    NEXT_NODE,
    STEPS,
    STEPS_OF_AN_EVENT,
    Tree,
    is_whole,
)
from forebear.models.ancestry.genealogies.timeline import (
    COPIES,
    LEAVING,
    Structure,
    Timeline,
    copies_at,
    lay_out,
    time_to_shrink,
)
from forebear.random import vector
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import WIDTH, convert, full, load_where, positions, store, store_where
from forebear.random.streams import Stream, new_stream, u64

ALGORITHMS = ("auto", "urn", "hudson", "generations")  # as a study names them
AUTO, URN, HUDSON, GENERATIONS = range(len(ALGORITHMS))
_SMALL_DEME = 200
_HEAVY_MIGRATION = 0.1


class TreeBuilder(NamedTuple):
    """A demography as the kernels take it, and room to grow one genealogy under it."""

    structure: Structure
    timeline: Timeline
    grid: Grid
    tree: Tree
    branches: Branches


def with_trees(algorithm: int) -> int:
    """Returns the algorithm to use where a tree is needed, which the urn does not give."""
    return HUDSON if algorithm == URN else algorithm


@inline
def least_copies(lineages: int) -> float:
    """Returns the fewest gene copies at which continuous time is trusted for so many lineages."""
    return float(max(_SMALL_DEME, 2 * lineages))


@inline
def _continuous_until(
    algorithm: int, timeline: Timeline, s: int, demes: range, tree: Tree, now: float
) -> float:
    """Returns the time up to which continuous time may run in these demes; `now` if not at all."""
    until = timeline.boundaries[s + 1]
    if algorithm == HUDSON:
        return until
    for d in demes:
        in_play = timeline.demes[s, d, COPIES] > 0 if timeline.migrating[s] else tree.counts[d] > 1
        if in_play:
            floor = least_copies(tree.counts[d])
            if (
                algorithm == GENERATIONS
                or timeline.demes[s, d, LEAVING] > _HEAVY_MIGRATION
                or copies_at(timeline, s, d, now - timeline.boundaries[s]) < floor
            ):
                return now
            until = min(until, max(np.floor(time_to_shrink(timeline, s, d, floor)), now))
    return until


@routine
def _emigrate(shared: Stream, share: float, members: Ints, arrivals: Ints, picks: Alleles) -> int:
    """Moves each member to `arrivals` with the chance `share`. Returns how many moved."""
    keep_apart()
    rng, moved = new_stream(), 0
    if share >= 1:
        for at in range(0, members.size, WIDTH):
            inside = positions(np.int32, WIDTH) < members.size - at
            store_where(inside, arrivals, at, load_where(inside, members, at, 0))
        return members.size
    vector.seed_lanes(rng, shared)
    for at in range(0, members.size, WIDTH):
        store(picks, at, convert(vector.uniforms(rng) < share, np.int32))
    for position in range(members.size):  # written to both, so that there is no branch to guess
        arrivals[u64(moved)] = members[u64(position - moved)] = members[position]
        moved += picks[position]
    return moved


@inline
def _move_to_sources(
    rng: Stream, structure: Structure, numbers: Floats, tree: Tree, now: float
) -> None:
    """Moves lineages by the pulses of admixture, and the origins of demes, that happen now."""
    moves, ancestries, counts = structure.mass_migrations, structure.ancestries, tree.counts
    for move in range(len(moves)):
        if numbers[moves[move, columns.TIME]] != now:
            continue
        deme, end = moves[move, columns.DEME], moves[move, columns.END]
        rest = 1.0  # each source draws from the lineages that those before it have left
        for row in range(moves[move, columns.FIRST], end):
            source, share = ancestries[row, columns.SOURCE], numbers[ancestries[row, columns.SHARE]]
            takes_all = moves[move, columns.IS_ORIGIN] and row == end - 1
            chance = 1.0 if takes_all else share / max(rest, 1e-300)
            arrivals = tree.members[source, counts[source] :]
            moved = _emigrate(rng, chance, tree.members[deme, : counts[deme]], arrivals, tree.picks)
            counts[deme], counts[source] = counts[deme] - moved, counts[source] + moved
            rest -= share


@inline
def _add_samples(structure: Structure, numbers: Floats, tree: Tree, now: float) -> None:
    """Puts the genes that were sampled at this time into their demes."""
    samples = structure.samples
    for row in range(len(samples)):
        if numbers[samples[row, columns.TIME]] == now:
            deme = samples[row, columns.DEME]
            first, end = samples[row, columns.FIRST], samples[row, columns.END]
            members = tree.members[deme, tree.counts[deme] :]
            for at in range(first, end, WIDTH):
                genes = at + positions(np.int64, WIDTH)
                store_where(genes < end, members, at - first, genes)
                store_where(genes < end, tree.time, at, full(now, np.float64, WIDTH))
            tree.counts[deme] += end - first


@routine
def _grow_in_demes(
    rng: Stream,
    algorithm: int,
    structure: Structure,
    numbers: Floats,
    timeline: Timeline,
    segments: int,
    tree: Tree,
) -> bool:
    """Grows one genealogy in `tree`. Returns False if it took too many steps, or never ends."""
    keep_apart()
    ploidy = structure.ploidy
    for d in range(tree.counts.size):
        tree.counts[d] = 0
    tree.progress[NEXT_NODE] = tree.members.shape[1]
    for s in range(segments):
        start, end = timeline.boundaries[s], timeline.boundaries[s + 1]
        _move_to_sources(rng, structure, numbers, tree, start)
        migrating = timeline.migrating[s]
        together = tree.counts.size if migrating else 1  # demes that must be followed at once
        # The generation at a segment's recent end belongs to it, and precedes its new samples.
        if start > 0 and start == np.floor(start):
            for first in range(0, tree.counts.size, together):
                demes = range(first, first + together)
                if _continuous_until(algorithm, timeline, s, demes, tree, start) == start:
                    step_back(rng, timeline, s, demes, ploidy, tree, start, start + 1)
        _add_samples(structure, numbers, tree, start)
        for first in range(0, tree.counts.size, together):
            now, demes = start, range(first, first + together)
            while now < end and (not is_whole(tree) if migrating else tree.counts[first] > 1):
                tree.progress[STEPS] += STEPS_OF_AN_EVENT + 2 * together
                if tree.progress[STEPS] > MOST_STEPS:
                    return False
                until = _continuous_until(algorithm, timeline, s, demes, tree, now)
                if until == now:
                    now = step_back(rng, timeline, s, demes, ploidy, tree, np.floor(now) + 1, end)
                elif migrating:
                    now = next_event(rng, timeline, s, tree, now, until)
                else:
                    coalesce_alone(rng, timeline, s, first, tree, now, until)
                    now = until
    return is_whole(tree) and tree.time[tree.time.size - 1] < math.inf


@inline
def lay_out_draw(builder: TreeBuilder, numbers: Floats) -> int:
    """Fills in the timeline of a draw, as `lay_out` does. A lattice needs none, and gives 0."""
    return 0 if builder.grid.width else lay_out(builder.structure, numbers, builder.timeline)


@inline
def grow_genealogy(
    rng: Stream, algorithm: int, builder: TreeBuilder, numbers: Floats, segments: int
) -> bool:
    """Fills in the builder's tree and branches, after `lay_out_draw`. False if it was given up."""
    structure, timeline, grid, tree, branches = builder
    if grid.width:
        is_grown = grow_on_grid(rng, grid, numbers, structure.ploidy, tree)
    else:
        is_grown = _grow_in_demes(rng, algorithm, structure, numbers, timeline, segments, tree)
    if is_grown:
        measure_tree(tree.parent, tree.time, branches.sources, branches.lengths)
    return is_grown
