"""One genealogy under a timeline, switching between continuous time and generations.

Continuous time assumes large demes and rare migration. `AUTO` goes generation by generation
wherever a deme has fewer than 200 gene copies or fewer than two for each of its lineages, or
gets more than a tenth of its genes from elsewhere. Demes that exchange no migrants choose
apart.

Within a segment those are `hudson.py` (Hudson 1990) and `generations.py`. At a boundary, lineages
move by pulses and splits, and ancient samples join. Shapes: one `Tree`, filled in place.
"""

import math

import numpy as np

from forebear.arrays import Alleles, Floats, Ints
from forebear.models.ancestry.genealogies.generations import step_back
from forebear.models.ancestry.genealogies.hudson import coalesce_alone, next_event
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
    time_to_shrink,
)
from forebear.random import vector
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import WIDTH, convert, full, load_where, positions, store, store_where
from forebear.random.streams import Stream, new_stream, u64

AUTO, URN, HUDSON, GENERATIONS = range(4)
_SMALL_DEME = 200
_HEAVY_MIGRATION = 0.1


@inline
def least_copies(lineages: int) -> float:
    """Below this, continuous time is not trusted."""
    return float(max(_SMALL_DEME, 2 * lineages))


@inline
def _continuous_until(
    algorithm: int, timeline: Timeline, s: int, demes: range, tree: Tree, now: float
) -> float:
    """How far continuous time may run from now. `now` itself means not at all."""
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
    """Each member leaves with that chance. Returns how many did."""
    keep_apart()
    rng, moved = new_stream(), 0
    if share >= 1:
        for at in range(0, members.size, WIDTH):
            inside = positions(np.int32, WIDTH) < members.size - at
            store_where(inside, arrivals, at, load_where(inside, members, at, 0))
        return members.size
    vector.seed_lanes(rng, shared)
    for at in range(0, members.size, WIDTH):
        store(picks, at, convert(vector.as_uniforms(vector.random_bits(rng)) < share, np.int32))
    for position in range(members.size):  # written to both, so that there is no branch to guess
        arrivals[u64(moved)] = members[u64(position - moved)] = members[position]
        moved += picks[position]
    return moved


@inline
def _move_to_sources(
    rng: Stream, structure: Structure, numbers: Floats, tree: Tree, now: float
) -> None:
    """Pulses of admixture, and the origins of demes. Each source takes its share of the rest."""
    moves, counts = structure.mass_migrations, tree.counts
    for move in range(len(moves)):
        deme, end, rest = moves[move, 0], moves[move, 3], 1.0
        for ancestry in range(moves[move, 2], end if numbers[moves[move, 1]] == now else 0):
            source, own = (
                structure.ancestries[ancestry, 0],
                numbers[structure.ancestries[ancestry, 1]],
            )
            share = 1.0 if moves[move, 4] and ancestry == end - 1 else own / max(rest, 1e-300)
            members, arrivals = (
                tree.members[deme, : counts[deme]],
                tree.members[source, counts[source] :],
            )
            moved = _emigrate(rng, share, members, arrivals, tree.picks)
            counts[deme], counts[source], rest = (
                counts[deme] - moved,
                counts[source] + moved,
                rest - own,
            )


@inline
def _add_samples(structure: Structure, numbers: Floats, tree: Tree, now: float) -> None:
    samples = structure.samples
    for row in range(len(samples)):
        if numbers[samples[row, 1]] == now:
            deme, first, end = samples[row, 0], samples[row, 2], samples[row, 3]
            members = tree.members[deme, tree.counts[deme] :]
            for at in range(first, end, WIDTH):
                genes = at + positions(np.int64, WIDTH)
                store_where(genes < end, members, at - first, genes)
                store_where(genes < end, tree.time, at, full(now, np.float64, WIDTH))
            tree.counts[deme] += end - first


@routine
def grow_tree(
    rng: Stream,
    algorithm: int,
    structure: Structure,
    numbers: Floats,
    timeline: Timeline,
    segments: int,
    tree: Tree,
) -> bool:
    """False if it was given up."""
    keep_apart()
    for d in range(tree.counts.size):
        tree.counts[d] = 0
    tree.progress[NEXT_NODE] = tree.members.shape[1]
    for s in range(segments):
        start, end = timeline.boundaries[s], timeline.boundaries[s + 1]
        _move_to_sources(rng, structure, numbers, tree, start)
        migrating = timeline.migrating[s]
        together = tree.counts.size if migrating else 1
        # The generation at a segment's recent end belongs to it, and precedes its new samples.
        opening = start > 0 and start == np.floor(start)
        for first in range(0, tree.counts.size if opening else 0, together):
            demes = range(first, first + together)
            if _continuous_until(algorithm, timeline, s, demes, tree, start) == start:
                step_back(rng, timeline, s, demes, structure.ploidy, tree, start, start + 1)
        _add_samples(structure, numbers, tree, start)
        for first in range(0, tree.counts.size, together):
            now, demes = start, range(first, first + together)
            while now < end and (not is_whole(tree) if migrating else tree.counts[first] > 1):
                tree.progress[STEPS] += STEPS_OF_AN_EVENT + 2 * together
                if tree.progress[STEPS] > MOST_STEPS:
                    return False
                until = _continuous_until(algorithm, timeline, s, demes, tree, now)
                if until == now:
                    generation = np.floor(now) + 1
                    now = step_back(
                        rng, timeline, s, demes, structure.ploidy, tree, generation, end
                    )
                elif migrating:
                    now = next_event(rng, timeline, s, tree, now, until)
                else:
                    coalesce_alone(rng, timeline, s, first, tree, now, until)
                    now = until
    return is_whole(tree) and tree.time[tree.time.size - 1] < math.inf
