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
from forebear.methods.mcmc.genealogy.hazards import last_at_most
from forebear.methods.mcmc.genealogy.nodes import (
    COALESCENCE,
    FIRST_COALESCENCE,
    FIRST_GENE,
    FIRST_MIGRATION,
    GENE,
    MASS_MIGRATION,
    OLD_COALESCENCES,
    ROOT,
    USED,
    Tree,
    as_index,
    work_out_hazards,
)
from forebear.methods.mcmc.mutation.branches import mutations_on
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.methods.mcmc.parameters.demography import Demography, segment_at
from forebear.models.ancestry.genealogies.timeline import Structure
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform
from forebear.random.urns import binomial

ROWS, MUTATED, ORDERS, MUTATIONS, LONGER, REPEATS = range(6)
_PLACED_SINGLY = 32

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
    times: Floats
    trial: Floats
    rows: Any
    mutated: Ints  # the rows that have mutations
    counts: Ints  # ROWS to REPEATS
    by_locus: Ints  # mutations
    moved: Ints  # by ancestry: the lineages that followed it
    orders: Ints  # (pair, 2): firm events that some lineage meets one after the other
    spans: Ints  # (segment, 2): its first row after any samples, and its end
    rests: Floats  # by segment: the spacing from its last event to its end


def new_events(trees: int, room: int, loci: int, structure: Structure) -> Events:
    moves, segments = len(structure.mass_migrations), structure.times.size + 1
    return Events(
        np.zeros((trees, room)),
        np.zeros((trees, room)),
        np.zeros((trees, room), dtype=EVENT),
        np.zeros((trees, room), dtype=np.int64),
        np.zeros((trees, 6), dtype=np.int64),
        np.zeros((trees, loci), dtype=np.int64),
        np.zeros((trees, len(structure.ancestries)), dtype=np.int64),
        np.zeros((trees, moves * (moves + len(structure.samples)), 2), dtype=np.int64),
        np.zeros((trees, segments, 2), dtype=np.int64),
        np.zeros((trees, segments)),
    )


@inline
def events_of(events: Events, n: int) -> Events:
    return Events(
        events.times[n],
        events.trial[n],
        events.rows[n],
        events.mutated[n],
        events.counts[n],
        events.by_locus[n],
        events.moved[n],
        events.orders[n],
        events.spans[n],
        events.rests[n],
    )


@inline
def _time_column(tree: Tree, structure: Structure, v: int) -> Any:
    """Where the numbers hold the age of a gene or a mass migration."""
    origin, moves, move = tree.nodes[v].origin, structure.mass_migrations, 0
    if tree.nodes[v].kind == GENE:
        return structure.samples[origin, 1]
    while moves[move, 3] <= origin:
        move += 1
    return moves[move, 1]


@inline
def _note_mass_migration(tree: Tree, events: Events, structure: Structure, v: int) -> None:
    node, below = tree.nodes[v], tree.nodes[tree.nodes[v].child]
    events.moved[node.origin] += 1
    if below.kind == MASS_MIGRATION or (below.kind == GENE and below.time > 0):
        pair = _time_column(tree, structure, as_index(node.child)), _time_column(tree, structure, v)
        orders, count = events.orders, events.counts[ORDERS]
        for known in range(count):
            if (orders[known, 0], orders[known, 1]) == pair:
                return
        orders[count, 0], orders[count, 1], events.counts[ORDERS] = pair[0], pair[1], count + 1


@inline
def _list_in_order(tree: Tree, events: Events, structure: Structure, cursors: Ints) -> None:
    """By merging the demes' corners."""
    nodes, owners, count = tree.nodes, tree.hazards.owners, 1
    for d in range(cursors.size):
        cursors[d] = 1
    while True:
        youngest = v = 0
        for d in range(cursors.size):
            while cursors[d] < tree.hazards.corners[d] - 1:
                owner = owners[d, cursors[d]]
                if owner > 0 or (nodes[-owner].kind == GENE and 0 < nodes[-owner].time < np.inf):
                    if nodes[abs(owner)].time < nodes[v].time:
                        youngest, v = d, abs(owner)
                    break
                cursors[d] += 1
        if v == 0:
            break
        cursors[youngest] += 1
        if nodes[v].kind == MASS_MIGRATION:
            _note_mass_migration(tree, events, structure, v)
            continue
        at = count
        while events.times[at - 1] > nodes[v].time:  # corners may tie where ages do not
            events.times[at], events.rows[at].node = events.times[at - 1], events.rows[at - 1].node
            at -= 1
        events.times[at], events.rows[at].node, count = nodes[v].time, v, count + 1
    events.counts[ROWS] = count


@inline
def _place(rng: Stream, events: Events, first: int, last: int, count: int) -> None:
    """Mutations, uniformly between two rows."""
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


@inline
def _draw_mutations(
    rng: Stream, tree: Tree, events: Events, states: int, step_law: StepLaw
) -> None:
    nodes, counts = tree.nodes, events.counts
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        upper, total = nodes[v].upper, 0
        for locus in range(tree.rates.size if v != tree.indices[ROOT] else 0):
            x = tree.rates[locus] * (nodes[upper].time - nodes[v].time)
            own, far = tree.alleles[v, locus], tree.alleles[upper, locus]
            count, longer, repeats = mutations_on(rng, states, step_law, own, far, x)
            events.by_locus[locus] += count
            counts[LONGER] += longer
            counts[REPEATS] += repeats
            total += count
        if total:
            last = as_index(nodes[upper].row)
            is_gene = v < tree.indices[FIRST_COALESCENCE]
            first = last_at_most(events.times, 0, last, nodes[v].time) if is_gene else nodes[v].row
            counts[MUTATIONS] += total
            _place(rng, events, as_index(first), last, total)
    for row in range(counts[ROWS]):
        events.mutated[u64(counts[MUTATED])] = row
        counts[MUTATED] += events.rows[row].mutations > 0


@routine
def list_events(
    rng: Stream,
    tree: Tree,
    events: Events,
    structure: Structure,
    demography: Demography,
    states: int,
    step_law: StepLaw,
    scratch: Ints,
) -> None:
    for array in (events.counts, events.by_locus, events.moved):
        for at in range(array.size):
            array[at] = 0
    _list_in_order(tree, events, structure, scratch)
    for at in range(1, events.counts[ROWS]):
        row = events.rows[at]
        node = tree.nodes[row.node]
        row.kind, row.left, row.deme, row.mutations, node.row = (
            node.kind,
            node.left,
            node.deme,
            0,
            at,
        )
        row.passed = demography.passed[segment_at(demography.timeline, node.time)]
    _draw_mutations(rng, tree, events, states, step_law)


@routine
def set_ages(tree: Tree, events: Events, structure: Structure, demography: Demography) -> None:
    """Give the tree its events' times, once the parameters have moved."""
    nodes, older = tree.nodes, 0
    for at in range(events.counts[ROWS] - 1, 0, -1):
        nodes[events.rows[at].node].time = events.times[at]
        if events.rows[at].kind == COALESCENCE:
            older += 1
            for level in range(len(OLD_COALESCENCES)):
                if older == OLD_COALESCENCES[level] <= tree.indices[FIRST_COALESCENCE] // 4:
                    tree.levels[level] = events.times[at]
    for v in range(FIRST_GENE, tree.indices[USED]):
        if nodes[v].kind == GENE or nodes[v].kind == MASS_MIGRATION:
            nodes[v].time = demography.numbers[_time_column(tree, structure, v)]
    work_out_hazards(tree, demography)
