"""A genealogy as a list of events in order of age, which is all that the parameters depend on.

Before the parameters move, the mutations of every branch are drawn given the alleles at its ends,
and are counted in the intervals between events. The probability of a tree with its mutations then
needs no branch at all (`density.py`), so a proposal costs a few operations for each event.

Shapes: `times` to `mutated` are (event,), and row 0 is the present. With one more axis in front of
each, `Events` holds all the trees'.
"""

from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy.hazards import last_at_most
from forebear.methods.mcmc.genealogy.nodes import (
    COALESCENCE,
    FIRST_GENE,
    GENE,
    MASS_MIGRATION,
    NONE,
    OLD_COALESCENCES,
    Genealogy,
    as_index,
    work_out_hazards,
)
from forebear.methods.mcmc.mutation.branches import mutations_on
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.methods.mcmc.parameters.demography import Demography, segment_at
from forebear.models.ancestry.genealogies.columns import END, TIME
from forebear.models.ancestry.genealogies.timeline import Structure
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform
from forebear.random.urns import binomial

FIRST_ROW, END_ROW = range(2)  # the columns of `spans`
_PLACED_SINGLY = 32  # more mutations than this are shared out by binomial draws
# How much of three arrays of `Events` is in use, and then the `MutationTally` of the whole tree.
ROWS, MUTATED, ORDERS, MUTATIONS, LONGER, REPEATS = range(6)

EVENT = np.dtype(
    [
        ("mutations", "f8"),  # since the event before
        ("spacing", "f8"),  # the same interval's length, over its expected length
        ("expected", "f8"),  # scratch
        ("clock", "f8"),  # of its trial time, within the segment
        ("passed", "i8"),  # as in `Demography`
        *((name, "u4") for name in ("node", "kind", "left", "deme")),
    ],
    align=True,
)


class Events(NamedTuple):
    """A tree's coalescences, migrations and old samples, from the youngest."""

    times: Floats  # in generations
    trial: Floats  # the same, under proposed parameters
    rows: Any  # records of EVENT
    mutated: Ints  # the rows that have mutations
    counts: Ints  # ROWS to REPEATS
    by_locus: Ints  # mutations
    moved: Ints  # by ancestry: the lineages that followed it
    orders: Ints  # (pair, 2): firm events that some lineage meets one after the other
    spans: Ints  # (segment, 2): its first row after any samples, and its end
    rests: Floats  # by segment: the spacing from its last event to its end
    lineages: Ints  # scratch, by deme


def new_events(trees: int, room: int, loci: int, demes: int, structure: Structure) -> Events:
    """Returns empty lists for so many trees, each of linked `loci` and with `room` for events."""
    masses, segments = len(structure.mass_migrations), structure.times.size + 1
    return Events(
        times=np.zeros((trees, room)),
        trial=np.zeros((trees, room)),
        rows=np.zeros((trees, room), dtype=EVENT),
        mutated=np.zeros((trees, room), dtype=np.int64),
        counts=np.zeros((trees, REPEATS + 1), dtype=np.int64),
        by_locus=np.zeros((trees, loci), dtype=np.int64),
        moved=np.zeros((trees, len(structure.ancestries)), dtype=np.int64),
        orders=np.zeros((trees, masses * (masses + len(structure.samples)), 2), dtype=np.int64),
        spans=np.zeros((trees, segments, 2), dtype=np.int64),
        rests=np.zeros((trees, segments)),
        lineages=np.zeros((trees, demes), dtype=np.int64),
    )


@inline
def events_of(events: Events, n: int) -> Events:
    """Returns a view of tree n's events among those of all the trees."""
    return Events(
        times=events.times[n],
        trial=events.trial[n],
        rows=events.rows[n],
        mutated=events.mutated[n],
        counts=events.counts[n],
        by_locus=events.by_locus[n],
        moved=events.moved[n],
        orders=events.orders[n],
        spans=events.spans[n],
        rests=events.rests[n],
        lineages=events.lineages[n],
    )


@inline
def _time_column(tree: Genealogy, structure: Structure, v: int) -> Any:
    """Returns where a draw's numbers hold the age of node v, a gene or a mass migration."""
    origin = tree.nodes[v].origin
    if tree.nodes[v].kind == GENE:
        return structure.samples[origin, TIME]
    mass = 0
    while structure.mass_migrations[mass, END] <= origin:
        mass += 1
    return structure.mass_migrations[mass, TIME]


@inline
def _note_mass_migration(tree: Genealogy, events: Events, structure: Structure, v: int) -> None:
    """Counts the lineage that follows mass migration v, and notes any firm event just below."""
    node, below = tree.nodes[v], tree.nodes[tree.nodes[v].child]
    events.moved[node.origin] += 1
    if below.kind == MASS_MIGRATION or (below.kind == GENE and below.time > 0):
        pair = _time_column(tree, structure, as_index(node.child)), _time_column(tree, structure, v)
        orders, count = events.orders, events.counts[ORDERS]
        for known in range(count):
            if (orders[known, 0], orders[known, 1]) == pair:
                return
        orders[count, 0], orders[count, 1] = pair
        events.counts[ORDERS] += 1


@inline
def _list_in_order(tree: Genealogy, events: Events, structure: Structure) -> None:
    """Sets the events' times and nodes, by merging the demes' corners, which are in order."""
    nodes, owners = tree.nodes, tree.hazards.owners
    cursors = events.lineages  # borrowed, for each deme's next corner
    count = 1
    for d in range(cursors.size):
        cursors[d] = 1
    while True:
        its_deme, v = 0, NONE  # the youngest node at a cursor
        for d in range(cursors.size):
            while cursors[d] < tree.hazards.corners[d] - 1:
                owner = owners[d, cursors[d]]
                if owner > 0 or (nodes[-owner].kind == GENE and 0 < nodes[-owner].time < np.inf):
                    if nodes[abs(owner)].time < nodes[v].time:
                        its_deme, v = d, abs(owner)
                    break
                cursors[d] += 1
        if v == NONE:
            break
        cursors[its_deme] += 1
        if nodes[v].kind == MASS_MIGRATION:
            _note_mass_migration(tree, events, structure, v)
            continue
        at = count
        while events.times[at - 1] > nodes[v].time:  # corners may tie where ages do not
            events.times[at], events.rows[at].node = events.times[at - 1], events.rows[at - 1].node
            at -= 1
        events.times[at], events.rows[at].node = nodes[v].time, v
        count += 1
    events.counts[ROWS] = count


@inline
def _place(rng: Stream, events: Events, first: int, last: int, count: int) -> None:
    """Spreads `count` mutations uniformly over the time between two rows."""
    times, rows = events.times, events.rows
    while count > _PLACED_SINGLY and last > first + 1:
        here = binomial(rng, count, (times[last] - times[last - 1]) / (times[last] - times[first]))
        rows[last].mutations += here
        count, last = count - here, last - 1
    if last == first + 1:
        rows[last].mutations += count
        return
    for _ in range(count):
        time = times[first] + uniform(rng) * (times[last] - times[first])
        rows[last_at_most(times, first, last, time) + 1].mutations += 1


@routine
def draw_mutations(
    rng: Stream, tree: Genealogy, events: Events, states: int, step_law: StepLaw
) -> None:
    """Draws the mutations on every branch, and counts them in the intervals between the events.

    `list_events` must have been called just before. `states` is K, or 0 for stepwise alleles.
    """
    nodes, counts = tree.nodes, events.counts
    for v in range(FIRST_GENE, tree.indices[columns.FIRST_MIGRATION]):
        if v == tree.indices[columns.ROOT]:
            continue
        upper = nodes[v].upper
        total = 0
        for locus in range(tree.rates.size):
            x = tree.rates[locus] * (nodes[upper].time - nodes[v].time)
            own, far = tree.alleles[v, locus], tree.alleles[upper, locus]
            tally = mutations_on(rng, states, step_law, own, far, x)
            events.by_locus[locus] += tally.mutations
            counts[LONGER] += tally.longer
            counts[REPEATS] += tally.repeats
            total += tally.mutations
        if total:
            last = as_index(nodes[upper].row)
            is_gene = v < tree.indices[columns.FIRST_COALESCENCE]
            first = last_at_most(events.times, 0, last, nodes[v].time) if is_gene else nodes[v].row
            counts[MUTATIONS] += total
            _place(rng, events, as_index(first), last, total)
    for row in range(counts[ROWS]):
        events.mutated[u64(counts[MUTATED])] = row
        counts[MUTATED] += events.rows[row].mutations > 0  # a jump would often be guessed wrongly


@routine
def list_events(tree: Genealogy, events: Events, demography: Demography) -> None:
    """Lists a tree's events in order of age, as yet without mutations."""
    for array in (events.counts, events.by_locus, events.moved):
        for at in range(array.size):
            array[at] = 0
    _list_in_order(tree, events, demography.structure)
    for at in range(1, events.counts[ROWS]):
        row = events.rows[at]
        node = tree.nodes[row.node]
        node.row = at
        row.kind, row.left, row.deme = node.kind, node.left, node.deme
        row.mutations = 0
        row.passed = demography.passed[segment_at(demography.timeline, node.time)]


@routine
def set_ages(tree: Genealogy, events: Events, demography: Demography) -> None:
    """Gives the nodes their events' times after the parameters move, and renews the hazards."""
    nodes, older = tree.nodes, 0
    for at in range(events.counts[ROWS] - 1, 0, -1):
        nodes[events.rows[at].node].time = events.times[at]
        if events.rows[at].kind == COALESCENCE:
            older += 1
            for level in range(len(OLD_COALESCENCES)):
                if older == OLD_COALESCENCES[level] <= tree.indices[columns.FIRST_COALESCENCE] // 4:
                    tree.levels[level] = events.times[at]
    for v in range(FIRST_GENE, tree.indices[columns.USED]):
        if nodes[v].kind == GENE or nodes[v].kind == MASS_MIGRATION:
            nodes[v].time = demography.numbers[_time_column(tree, demography.structure, v)]
    work_out_hazards(tree, demography)
