"""One lineage, simulated back in time until it coalesces with the rest of the tree.

It migrates and coalesces at the model's own rates given every other lineage (Beerli and
Felsenstein 1999), so it is a draw from its conditional prior. It coalesces once its deme's hazard
(`hazards.py`) has used up one exponential variate. Above the root, the root's lineage is simulated
along with it.

Shapes: one `Tree`, which is not changed. `path` is (event,), and takes the changes of deme.
"""

import math
from typing import Any

import numpy as np

from forebear.methods.mcmc.genealogy.hazards import (
    Point,
    corner_before,
    either,
    hazard_at,
    intensity_reaching,
)
from forebear.methods.mcmc.genealogy.nodes import (
    MASS_MIGRATION,
    MIGRATION,
    ROOM,
    ROOT,
    Tree,
    as_index,
)
from forebear.methods.mcmc.parameters.demography import (
    Demography,
    intensity_at,
    segment_at,
    time_at,
)
from forebear.models.ancestry.genealogies.timeline import LEAVING, Structure, Timeline
from forebear.random.continuous import exponential
from forebear.random.jit import inline
from forebear.random.streams import Stream, below, u64, uniform

STEP = np.dtype(
    [("time", "f8"), *((name, "i4") for name in ("kind", "deme", "origin", "of_root"))], align=True
)
Path = Any
# In place of a stretch: the root's own; a time lost to rounding; and no room, or no coalescence.
ROOT_LINEAGE, ROUNDED_AWAY, NO_COALESCENCE = 0, -1, -2
Lineage = tuple[int, float, int, int]  # the node below the stretch joined, time, deme, path length
Start = tuple[float, int, int, float, int]  # time, segment, deme, hazard, corner
_PICKS_A_CORNER = 200


@inline
def note_step(
    path: Path, length: int, time: float, kind: int, deme: int, origin: int, of_root: bool
) -> int:
    """Returns the path's new length."""
    step = path[min(length, len(path) - 1)]
    step.time, step.kind, step.deme, step.origin, step.of_root = time, kind, deme, origin, of_root
    return length + 1


@inline
def _next_migration(rng: Stream, time: float, rate: float) -> float:
    return time + exponential(rng) / rate if rate > 0 else math.inf


@inline
def _source(rng: Stream, timeline: Timeline, s: int, d: int) -> int:
    point, source = uniform(rng) * timeline.demes[s, d, LEAVING], 0
    while timeline.sources[s, d, source] < point:
        source += 1
    return source


@inline
def _follow_mass_migrations(
    rng: Stream,
    structure: Structure,
    demography: Demography,
    time: float,
    d: int,
    path: Path,
    length: int,
    of_root: bool,
) -> tuple[int, int]:
    """Pulses and the origins of demes. Returns the deme and the path's length."""
    moves, numbers = structure.mass_migrations, demography.numbers
    for move in range(len(moves)):
        if moves[move, 0] == d and numbers[moves[move, 1]] == time:
            point, ancestry, last = uniform(rng), moves[move, 2], moves[move, 3] - moves[move, 4]
            while ancestry < last and point >= numbers[structure.ancestries[ancestry, 1]]:
                point, ancestry = point - numbers[structure.ancestries[ancestry, 1]], ancestry + 1
            if ancestry < moves[move, 3]:
                d = structure.ancestries[ancestry, 0]
                length = note_step(path, length, time, MASS_MIGRATION, d, ancestry, of_root)
    return d, length


@inline
def stretch_at(rng: Stream, tree: Tree, d: int, corner: int, time: float) -> Any:
    """Any one of the deme's lineages at that time. Each ends at a later corner."""
    nodes, later = tree.nodes, tree.hazards.corners[d] - 2 - corner
    for _ in range(_PICKS_A_CORNER * later):
        found = 0
        for _ in range(3):  # several at once, so that the loop's end is seldom guessed wrongly
            pick = below(rng, 2 * later)
            end = nodes[u64(max(tree.hazards.owners[d, u64(corner + 1 + (pick >> 1))], 0))]
            v = end.child + (pick & 1) * (as_index(end.other) - end.child)
            found = either(nodes[u64(v)].time < time, v, found)
        if found:
            return found if time < nodes[nodes[u64(found)].parent].time else ROUNDED_AWAY
    return ROUNDED_AWAY


@inline
def _above_root(
    rng: Stream,
    tree: Tree,
    structure: Structure,
    demography: Demography,
    s: int,
    d: int,
    path: Path,
    length: int,
) -> Lineage:
    timeline, root = demography.timeline, tree.nodes[tree.indices[ROOT]]
    time, root_deme = root.time, as_index(root.deme)
    while length <= tree.indices[ROOM]:
        own_rate, root_rate = timeline.demes[s, d, LEAVING], timeline.demes[s, root_deme, LEAVING]
        migrates_at = _next_migration(rng, time, own_rate + root_rate)
        until = min(migrates_at, timeline.boundaries[s + 1])
        if d == root_deme:
            at = time_at(demography, s, d, intensity_at(demography, s, d, time) + exponential(rng))
            if at < until:
                return ROOT_LINEAGE if at > time else ROUNDED_AWAY, at, d, length
        time = until
        if time == math.inf:
            break
        if time == timeline.boundaries[s + 1]:
            s += 1
            for of_root in range(2):
                was = root_deme if of_root else d
                now, length = _follow_mass_migrations(
                    rng, structure, demography, time, was, path, length, of_root > 0
                )
                d, root_deme = (d, now) if of_root else (now, root_deme)
        else:
            is_root = uniform(rng) * (own_rate + root_rate) < root_rate
            now = _source(rng, timeline, s, root_deme if is_root else d)
            length = note_step(path, length, time, MIGRATION, now, 0, is_root)
            d, root_deme = (d, now) if is_root else (now, root_deme)
    return NO_COALESCENCE, time, d, length


@inline
def start_at(tree: Tree, demography: Demography, time: float, d: int, cut: Point) -> Start:
    hazard = hazard_at(tree.hazards, d, cut[0], cut[1])
    return time, segment_at(demography.timeline, time), d, hazard, cut[0]


@inline
def draw_lineage(
    rng: Stream, tree: Tree, structure: Structure, demography: Demography, start: Start, path: Path
) -> Lineage:
    """From a time no later than the root's."""
    (time, s, d, hazard, corner), length = start, 0
    timeline, root_time = demography.timeline, tree.nodes[tree.indices[ROOT]].time
    while time < root_time and length <= tree.indices[ROOM]:
        migrates_at = _next_migration(rng, time, timeline.demes[s, d, LEAVING])
        until = min(migrates_at, timeline.boundaries[s + 1], root_time)
        reached, corner = intensity_reaching(tree.hazards, d, corner, hazard + exponential(rng))
        if reached < demography.before[s + 1, d]:
            at = time_at(demography, s, d, reached)
            if at < until:
                return (
                    stretch_at(rng, tree, d, corner, at) if at > time else ROUNDED_AWAY,
                    at,
                    d,
                    length,
                )
        time = until
        if time == timeline.boundaries[s + 1]:
            s += 1
            d, length = _follow_mass_migrations(
                rng, structure, demography, time, d, path, length, False
            )
        elif time == migrates_at:
            d = _source(rng, timeline, s, d)
            length = note_step(path, length, time, MIGRATION, d, 0, False)
        reached = intensity_at(demography, s, d, time)
        corner = corner_before(tree.hazards, d, reached)
        hazard = hazard_at(tree.hazards, d, corner, reached)
    return _above_root(rng, tree, structure, demography, s, d, path, length)
