"""One lineage, simulated back in time until it coalesces with the rest of the tree.

It migrates and coalesces at the model's own rates given every other lineage (Beerli and
Felsenstein 1999), so it is a draw from its conditional prior. It coalesces once its deme's hazard
(`hazards.py`) has used up one exponential variate. Above the root, the root's lineage is simulated
along with it.

Shapes: one `Genealogy`, which is not changed. `path` is (event,), and takes the migrations.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy.hazards import (
    HazardPoint,
    corner_before,
    either,
    hazard_at,
    intensity_reaching,
)
from forebear.methods.mcmc.genealogy.nodes import MASS_MIGRATION, MIGRATION, Genealogy, as_index
from forebear.methods.mcmc.parameters.demography import (
    Demography,
    intensity_at,
    segment_at,
    time_at,
)
from forebear.models.ancestry.genealogies.columns import (
    DEME,
    END,
    FIRST,
    IS_ORIGIN,
    SHARE,
    SOURCE,
    TIME,
)
from forebear.models.ancestry.genealogies.timeline import LEAVING, Timeline
from forebear.random.continuous import exponential
from forebear.random.jit import inline
from forebear.random.streams import Stream, below, u64, uniform

# A migration on a path has a node's fields, and `of_root` if it is the root's lineage that moves.
PATH_ENTRY = np.dtype(
    [("time", "f8"), *((name, "i4") for name in ("kind", "deme", "origin", "of_root"))], align=True
)
Path = Any
# What a lineage joins, if not the stretch above a node: the root's own lineage; nothing, since its
# time was lost to rounding; and nothing, since it ran out of room or never coalesces.
ROOT_LINEAGE, ROUNDED_AWAY, NO_COALESCENCE = 0, -1, -2
_PICKS_A_CORNER, _PICKS_AT_ONCE = 200, 3


class Lineage(NamedTuple):
    """Where a lineage coalesces with the tree. Its migrations on the way are in a `Path`."""

    joined: int  # the node below the stretch that it joins, or one of the three codes above
    age: float  # in generations
    deme: int
    migrations: int  # the length of its path


class Cut(NamedTuple):
    """Where a branch is cut."""

    node: int  # the one just below
    point: HazardPoint  # on the hazard of that node's deme


class LineageStart(NamedTuple):
    """Where a lineage sets out from, worked out once for all the tries."""

    age: float
    segment: int
    deme: int
    hazard: float
    corner: int


NOT_JOINED = Lineage(joined=NO_COALESCENCE, age=0.0, deme=0, migrations=0)


@inline
def node_joined(tree: Genealogy, lineage: Lineage) -> int:
    """Returns the node just below the place where the lineage coalesces."""
    return tree.indices[columns.ROOT] if lineage.joined == ROOT_LINEAGE else lineage.joined


@inline
def note_migration(
    path: Path, length: int, time: float, kind: int, deme: int, origin: int, of_root: bool
) -> int:
    """Adds a migration to a path, and returns its new length, which may be more than fits."""
    entry = path[min(length, len(path) - 1)]
    entry.time, entry.kind, entry.deme = time, kind, deme
    entry.origin, entry.of_root = origin, of_root
    return length + 1


@inline
def _next_migration(rng: Stream, time: float, rate: float) -> float:
    return time + exponential(rng) / rate if rate > 0 else math.inf


@inline
def _draw_source(rng: Stream, timeline: Timeline, s: int, d: int) -> int:
    """Draws the deme that a lineage migrates to, back in time, from deme d in segment s."""
    point = uniform(rng) * timeline.demes[s, d, LEAVING]
    source = 0
    while timeline.sources[s, d, source] < point:
        source += 1
    return source


@inline
def _follow_mass_migrations(
    rng: Stream, demography: Demography, time: float, d: int, path: Path, length: int, of_root: bool
) -> tuple[int, int]:
    """Takes a lineage in deme d through the pulses and origins of demes at that time.

    Returns the deme that it ends in, and the path's new length.
    """
    ancestries, numbers = demography.structure.ancestries, demography.numbers
    for mass in demography.structure.mass_migrations:
        if mass[DEME] == d and numbers[mass[TIME]] == time:
            point = uniform(rng)
            ancestry, end = mass[FIRST], mass[END]
            last = end - 1 if mass[IS_ORIGIN] else end  # none stays at an origin
            while ancestry < last and point >= numbers[ancestries[ancestry, SHARE]]:
                point -= numbers[ancestries[ancestry, SHARE]]
                ancestry += 1
            if ancestry < end:
                d = ancestries[ancestry, SOURCE]
                length = note_migration(path, length, time, MASS_MIGRATION, d, ancestry, of_root)
    return d, length


@inline
def draw_partner(rng: Stream, tree: Genealogy, d: int, corner: int, time: float) -> Any:
    """Draws one of the lineages in deme d at that time, as the node below it, or ROUNDED_AWAY.

    Each of them ends at a corner after `corner`, the last one before the time. So children of
    those corners' owners are picked until one is younger than the time.
    """
    nodes = tree.nodes
    later = tree.hazards.corners[d] - 2 - corner
    for _ in range(_PICKS_A_CORNER * later):
        found = 0
        # Several at once, and chosen by arithmetic, since a jump here is often guessed wrongly.
        for _ in range(_PICKS_AT_ONCE):
            pick = below(rng, 2 * later)
            end = nodes[u64(max(tree.hazards.owners[d, u64(corner + 1 + (pick >> 1))], 0))]
            v = end.child + (pick & 1) * (as_index(end.other) - end.child)
            found = either(nodes[u64(v)].time < time, v, found)
        if found:
            return found if time < nodes[nodes[u64(found)].parent].time else ROUNDED_AWAY
    return ROUNDED_AWAY


@inline
def _above_root(
    rng: Stream, tree: Genealogy, demography: Demography, s: int, d: int, path: Path, length: int
) -> Lineage:
    """Simulates a lineage in deme d and the root's, from the root's age until they coalesce."""
    timeline, root = demography.timeline, tree.nodes[tree.indices[columns.ROOT]]
    time, root_deme = root.time, as_index(root.deme)
    while length <= tree.indices[columns.ROOM]:
        own_rate, root_rate = timeline.demes[s, d, LEAVING], timeline.demes[s, root_deme, LEAVING]
        migrates_at = _next_migration(rng, time, own_rate + root_rate)
        until = min(migrates_at, timeline.boundaries[s + 1])
        if d == root_deme:
            age = time_at(demography, s, d, intensity_at(demography, s, d, time) + exponential(rng))
            if age < until:
                return Lineage(ROOT_LINEAGE if age > time else ROUNDED_AWAY, age, d, length)
        time = until
        if time == math.inf:
            break
        if time == timeline.boundaries[s + 1]:
            s += 1
            d, length = _follow_mass_migrations(rng, demography, time, d, path, length, False)
            root_deme, length = _follow_mass_migrations(
                rng, demography, time, root_deme, path, length, True
            )
        elif uniform(rng) * (own_rate + root_rate) < root_rate:
            root_deme = _draw_source(rng, timeline, s, root_deme)
            length = note_migration(path, length, time, MIGRATION, root_deme, 0, True)
        else:
            d = _draw_source(rng, timeline, s, d)
            length = note_migration(path, length, time, MIGRATION, d, 0, False)
    return Lineage(NO_COALESCENCE, time, d, length)


@inline
def start_at(tree: Genealogy, demography: Demography, age: float, cut: Cut) -> LineageStart:
    """Returns the start of a lineage from a cut, which is at that age."""
    d = as_index(tree.nodes[cut.node].deme)
    hazard = hazard_at(tree.hazards, d, cut.point.corner, cut.point.intensity)
    return LineageStart(age, segment_at(demography.timeline, age), d, hazard, cut.point.corner)


@inline
def draw_lineage(
    rng: Stream, tree: Genealogy, demography: Demography, start: LineageStart, path: Path
) -> Lineage:
    """Draws a lineage from a start no older than the root, and writes its migrations to `path`."""
    time, s, d, hazard, corner = start
    timeline, root_age = demography.timeline, tree.nodes[tree.indices[columns.ROOT]].time
    length = 0
    while time < root_age and length <= tree.indices[columns.ROOM]:
        migrates_at = _next_migration(rng, time, timeline.demes[s, d, LEAVING])
        until = min(migrates_at, timeline.boundaries[s + 1], root_age)
        reached, corner = intensity_reaching(tree.hazards, d, corner, hazard + exponential(rng))
        if reached < demography.before[s + 1, d]:
            age = time_at(demography, s, d, reached)
            if age < until:
                joined = draw_partner(rng, tree, d, corner, age) if age > time else ROUNDED_AWAY
                return Lineage(joined, age, d, length)
        time = until
        if time == timeline.boundaries[s + 1]:
            s += 1
            d, length = _follow_mass_migrations(rng, demography, time, d, path, length, False)
        elif time == migrates_at:
            d = _draw_source(rng, timeline, s, d)
            length = note_migration(path, length, time, MIGRATION, d, 0, False)
        reached = intensity_at(demography, s, d, time)
        corner = corner_before(tree.hazards, d, reached)
        hazard = hazard_at(tree.hazards, d, corner, reached)
    return _above_root(rng, tree, demography, s, d, path, length)
