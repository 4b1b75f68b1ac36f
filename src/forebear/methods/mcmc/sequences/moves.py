"""Regrafting the branches of a sequence locus's genealogy.

A branch is pruned, and new lineages are drawn from the coalescent given the rest (`lineage.py`),
each judged by the chance of the alignment. Most would join far from where the data want them, so
after a few tries only those near the present place are judged; being near is mutual, so the rest
can simply be refused. A branch with many mutations is longer than the coalescent often proposes, so
its age then takes some random steps too.

Shapes: one `Genealogy`, changed in place, with the scratch of `pruning.py`.
"""

import math

from forebear.arrays import Floats
from forebear.methods.mcmc.columns import FIRST_COALESCENCE, FIRST_MIGRATION, ROOM
from forebear.methods.mcmc.genealogy import regraft
from forebear.methods.mcmc.genealogy.events import Events
from forebear.methods.mcmc.genealogy.hazards import corner_before, hazard_at
from forebear.methods.mcmc.genealogy.lineage import (
    NO_COALESCENCE,
    NOT_JOINED,
    ROOT_LINEAGE,
    ROUNDED_AWAY,
    Lineage,
    Path,
    draw_lineage,
    node_joined,
    start_at,
)
from forebear.methods.mcmc.genealogy.nodes import FIRST_GENE, NONE, Genealogy, ancestor_of, as_index
from forebear.methods.mcmc.genealogy.regraft import Grafting, NodeRange
from forebear.methods.mcmc.genealogy.surgery import cut_above, graft, prune
from forebear.methods.mcmc.parameters.demography import Demography, intensity_at, segment_at
from forebear.methods.mcmc.sequences import pruning
from forebear.methods.mcmc.sequences.pruning import Alignments, carry, children, multiply
from forebear.methods.shared.moves import accepts
from forebear.models.ancestry.genealogies.timeline import LEAVING, copies_at
from forebear.random.continuous import normal
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform

_TRIES_ANYWHERE, _MOST_TRIES_NEAR, _GENES_A_TRY = 2, 40, 3
_TRIES_FOR_A_NEW_GENE = 100
_NEAR = 2  # branches are near if they meet within so many coalescences of each
_AGE_STEPS, _LEAST_AGE_SCALE, _RANGE_OF_AGE_SCALES = 2, 0.3, 1.5  # the scales are of a log


@inline
def _branch_joined(tree: Genealogy, lineage: Lineage) -> int:
    """Returns the gene or coalescence under the branch that the lineage joins."""
    return as_index(tree.nodes[node_joined(tree, lineage)].lower)


@inline
def _are_near(tree: Genealogy, one: int, other: int) -> bool:
    for _ in range(_NEAR + 1):
        above = other
        for _ in range(_NEAR + 1):
            if above == one != NONE:
                return True
            above = as_index(tree.nodes[above].upper)
        one = as_index(tree.nodes[one].upper)
    return False


@routine
def _update_above(data: Alignments, tree: Genealogy, width: int, v: int) -> None:
    """Works out `sent` and `below` afresh, from v's branch up to the root."""
    while tree.nodes[v].upper != NONE:
        pruning.send(data, tree, width, v)
        v = as_index(tree.nodes[v].upper)
        pruning.gather(data, tree, width, v)


@inline
def _find_outside(data: Alignments, tree: Genealogy, n: int, v: int) -> None:
    """Works out v's `outside`, down from the nearest branch above whose own still holds."""
    nodes, width = tree.nodes, data.widths[n]
    count = 0
    while nodes[v].upper != NONE and data.stamps[v] != data.stamps[NONE]:
        data.order[count] = v
        count += 1
        v = as_index(nodes[v].upper)
    for at in range(count - 1, -1, -1):
        v = data.order[at]
        upper = as_index(nodes[v].upper)
        if nodes[upper].upper == NONE:
            pruning.fill_with_root(data, n, data.scratch[0])
        else:
            length = data.ages[nodes[upper].upper] - data.ages[upper]
            carry(data, width, length, data.outside[upper], data.scratch[0])
        one, other = children(tree, upper)
        sibling = one + other - v
        multiply(width, data.scratch[0], data.sent[sibling], data.outside[v])
        data.stamps[v] = data.stamps[NONE]


@routine
def _log_chance_joined(
    data: Alignments, tree: Genealogy, n: int, v: int, lower: int, time: float
) -> float:
    """Returns the log probability of the alignment, to within a constant, if v's pruned branch
    joined the one above `lower` at that time."""
    width, upper = data.widths[n], tree.nodes[lower].upper
    length = time - data.ages[v]
    one, other, both = data.scratch[0], data.scratch[1], data.scratch[2]
    _find_outside(data, tree, n, lower)
    carry(data, width, length, data.below[v], one)
    carry(data, width, time - data.ages[lower], data.below[lower], other)
    multiply(width, one, other, both)
    if upper == NONE:
        pruning.fill_with_root(data, n, one)
        length += time - data.ages[lower]
    else:
        carry(data, width, data.ages[upper] - time, data.outside[lower], one)
    return pruning.log_chance(data, n, one, both) - data.rates[pruning.UNSEEN] * length


@inline
def _log_density_of_age(
    tree: Genealogy, demography: Demography, s: int, lineage: Lineage, time: float
) -> float:
    """Returns the coalescent's log density, to within a constant, that the lineage ends at that
    time in segment s."""
    d, timeline = lineage.deme, demography.timeline
    hazard, leaving = intensity_at(demography, s, d, time), timeline.demes[s, d, LEAVING] * time
    if lineage.joined == ROOT_LINEAGE:  # the root's lineage must not migrate either
        leaving *= 2
    else:
        hazard = hazard_at(tree.hazards, d, corner_before(tree.hazards, d, hazard), hazard)
    return -hazard - leaving - math.log(copies_at(timeline, s, d, time - timeline.boundaries[s]))


@inline
def _move_age(
    rng: Stream,
    data: Alignments,
    grafting: Grafting,
    n: int,
    v: int,
    lineage: Lineage,
    path: Path,
    chance: float,
) -> Lineage:
    """Returns v's lineage after Metropolis-Hastings steps in the age at which it coalesces.

    The age stays in its segment, and between the events on either side. `chance` is what
    `_log_chance_joined` gives at the present age.
    """
    tree, demography = grafting.tree, grafting.demography
    age, lower = lineage.age, _branch_joined(tree, lineage)
    joined = tree.nodes[node_joined(tree, lineage)]
    s, boundaries = segment_at(demography.timeline, age), demography.timeline.boundaries
    earliest = max(tree.nodes[v].time, joined.time, boundaries[s])
    latest = min(tree.nodes[joined.parent].time, boundaries[s + 1])
    for at in range(lineage.migrations):
        earliest = max(earliest, path[at].time)
    density = chance + _log_density_of_age(tree, demography, s, lineage, age)
    for _ in range(_AGE_STEPS):
        step = normal(rng) * (_LEAST_AGE_SCALE + _RANGE_OF_AGE_SCALES * uniform(rng))
        new_age = earliest + (age - earliest) * math.exp(step)
        if earliest < new_age < latest:
            new_density = _log_chance_joined(data, tree, n, v, lower, new_age)
            new_density += _log_density_of_age(tree, demography, s, lineage, new_age)
            if accepts(new_density - density + step, uniform(rng)):
                age, density = new_age, new_density
    return Lineage(lineage.joined, age, lineage.deme, lineage.migrations)


@inline
def _regraft(rng: Stream, data: Alignments, grafting: Grafting, n: int, v: int) -> None:
    """Redraws v's branch. A gene that is not yet in the tree joins it regardless of the data."""
    tree, demography, width = grafting.tree, grafting.demography, data.widths[n]
    path, proposed_path = grafting.workspace.paths[0], grafting.workspace.paths[1]
    cut, ancestor = cut_above(tree, v), ancestor_of(tree, v)
    is_new_gene = tree.nodes[v].upper == NONE
    if is_new_gene:
        current, lower, chance = NOT_JOINED, NONE, 0.0
        tries = _TRIES_FOR_A_NEW_GENE
    else:
        current = prune(tree, cut, path)
        lower = _branch_joined(tree, current)
        _update_above(data, tree, width, lower)
        data.stamps[NONE] += 1  # no `outside` holds any longer
        chance = _log_chance_joined(data, tree, n, v, lower, current.age)
        tries_near = min(tree.indices[FIRST_COALESCENCE] // _GENES_A_TRY, _MOST_TRIES_NEAR)
        tries = _TRIES_ANYWHERE + tries_near
    start = start_at(tree, demography, tree.nodes[v].time, cut)
    outcome = regraft.REJECTED
    for attempt in range(tries):
        proposed = draw_lineage(rng, tree, demography, start, proposed_path)
        if proposed.joined == NO_COALESCENCE or proposed.migrations > tree.indices[ROOM]:
            grafting.outcomes[regraft.PAST_LIMIT] += 1
        elif proposed.joined != ROUNDED_AWAY:
            if is_new_gene:
                current, path = proposed, proposed_path
                break
            new_lower = _branch_joined(tree, proposed)
            if attempt < _TRIES_ANYWHERE or _are_near(tree, new_lower, lower):
                new_chance = _log_chance_joined(data, tree, n, v, new_lower, proposed.age)
                if accepts(new_chance - chance, uniform(rng)):
                    current, lower, chance = proposed, new_lower, new_chance
                    path, proposed_path = proposed_path, path
                    outcome = regraft.ACCEPTED
    if not is_new_gene:
        current = _move_age(rng, data, grafting, n, v, current, path, chance)
        data.ages[ancestor] = current.age
        grafting.outcomes[outcome] += 1
    if current.joined != NO_COALESCENCE:
        graft(tree, demography, cut, ancestor, current, path)
    if not is_new_gene:
        pruning.send(data, tree, width, v)
        _update_above(data, tree, width, lower)


@routine
def log_chance_now(data: Alignments, tree: Genealogy, n: int, numbers: Floats) -> float:
    """Returns the log probability of tree n's alignment, and readies the scratch for `sweep`."""
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        data.ages[v] = tree.nodes[v].time
    pruning.set_rates(data, n, numbers, tree.rates[0])
    chance, length = pruning.prune_tree(data, tree, n)
    return chance - data.rates[pruning.UNSEEN] * length


@routine
def log_chance_at_trial(
    data: Alignments, tree: Genealogy, events: Events, n: int, numbers: Floats, rate: float
) -> float:
    """Returns the log probability of tree n's alignment at its trial times, plus rate × length.

    `density.py` takes that product of the locus's mutation rate and the tree's length away again,
    as it does for every kind of locus.
    """
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        is_gene = v < tree.indices[FIRST_COALESCENCE]
        data.ages[v] = tree.nodes[v].time if is_gene else events.trial[tree.nodes[v].row]
    pruning.set_rates(data, n, numbers, rate)
    chance, length = pruning.prune_tree(data, tree, n)
    return chance + (rate - data.rates[pruning.UNSEEN]) * length


@routine
def sweep(rng: Stream, data: Alignments, grafting: Grafting, n: int, chosen: NodeRange) -> None:
    """Redraws the branches of tree n's chosen nodes. A built tree needs `log_chance_now` first."""
    for v in range(chosen.first, chosen.end, chosen.stride):
        if regraft.can_be_pruned(grafting.tree, v):
            _regraft(rng, data, grafting, n, v)


@routine
def build(rng: Stream, data: Alignments, grafting: Grafting, n: int) -> bool:
    """Builds a first genealogy from the coalescent alone. False if some gene found no place."""
    regraft.date_genes(grafting.tree, grafting.demography)
    for gene in range(FIRST_GENE + 1, grafting.tree.indices[FIRST_COALESCENCE]):
        sweep(rng, data, grafting, n, NodeRange(gene, gene + 1, 1))
        if grafting.tree.nodes[gene].upper == NONE:
            return False
    return True
