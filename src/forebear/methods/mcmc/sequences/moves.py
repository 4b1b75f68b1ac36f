"""Regrafting the branches of a sequence locus's genealogy.

A branch is pruned, and new lineages are drawn from the coalescent given the rest (`lineage.py`),
each judged by the chance of the alignment. Most would join far from where the data want them, so
after a few tries only those near the present place are judged; being near is mutual, so the rest
can simply be refused. A branch with many mutations is longer than the coalescent often proposes, so
its age then takes some random steps too.

Shapes: one `Tree`, changed in place, with the scratch of `pruning.py`.
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.genealogy.events import Events
from forebear.methods.mcmc.genealogy.hazards import corner_before, hazard_at
from forebear.methods.mcmc.genealogy.lineage import (
    NO_COALESCENCE,
    ROOT_LINEAGE,
    ROUNDED_AWAY,
    Lineage,
    Path,
    draw_lineage,
    start_at,
)
from forebear.methods.mcmc.genealogy.nodes import (
    FIRST_COALESCENCE,
    FIRST_GENE,
    FIRST_MIGRATION,
    NONE,
    ROOM,
    ROOT,
    Tree,
    as_index,
)
from forebear.methods.mcmc.genealogy.regraft import (
    ACCEPTED,
    PAST_LIMIT,
    REJECTED,
    Scratch,
    is_older_child_of_root,
    plant_genes,
)
from forebear.methods.mcmc.genealogy.surgery import graft, point_at, prune
from forebear.methods.mcmc.parameters.demography import Demography, intensity_at, segment_at
from forebear.methods.mcmc.sequences import pruning
from forebear.methods.mcmc.sequences.pruning import Sequences, carry, children, multiply
from forebear.methods.shared.moves import accepts
from forebear.models.ancestry.genealogies.timeline import LEAVING, copies_at
from forebear.random.continuous import normal
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform

_TRIES_ANYWHERE, _MOST_TRIES_NEAR, _AGE_STEPS = 2, 40, 2
_TRIES_FOR_A_NEW_GENE = 100


@inline
def _below_of(tree: Tree, lineage: Lineage) -> int:
    """The gene or coalescence under the branch that it joins."""
    return as_index(
        tree.nodes[tree.indices[ROOT] if lineage[0] == ROOT_LINEAGE else lineage[0]].lower
    )


@inline
def _are_near(tree: Tree, one: int, other: int) -> bool:
    for _ in range(3):
        above = other
        for _ in range(3):
            if above == one != NONE:
                return True
            above = as_index(tree.nodes[above].upper)
        one = as_index(tree.nodes[one].upper)
    return False


@routine
def _update_above(data: Sequences, tree: Tree, width: int, v: int) -> None:
    while tree.nodes[v].upper != NONE:
        pruning.send(data, tree, width, v)
        v = as_index(tree.nodes[v].upper)
        pruning.gather(data, tree, width, v)


@inline
def _find_outside(data: Sequences, tree: Tree, n: int, v: int) -> None:
    """Down from the nearest branch whose `outside` still holds."""
    nodes, count, width = tree.nodes, 0, data.widths[n]
    while nodes[v].upper != NONE and data.stamps[v] != data.stamps[NONE]:
        data.order[count], count, v = v, count + 1, as_index(nodes[v].upper)
    for at in range(count - 1, -1, -1):
        v = data.order[at]
        upper = as_index(nodes[v].upper)
        if nodes[upper].upper == NONE:
            pruning.fill_with_root(data, n, data.scratch[0])
        else:
            length = data.ages[nodes[upper].upper] - data.ages[upper]
            carry(data, width, length, data.outside[upper], data.scratch[0])
        one, other = children(tree, upper)
        multiply(width, data.scratch[0], data.sent[one + other - v], data.outside[v])
        data.stamps[v] = data.stamps[NONE]


@routine
def _log_chance_joined(
    data: Sequences, tree: Tree, n: int, v: int, lower: int, time: float
) -> float:
    """If v's branch joined the one above `lower` at that time, but for a constant."""
    width, upper, length = data.widths[n], tree.nodes[lower].upper, time - data.ages[v]
    one, other, both = data.scratch[0], data.scratch[1], data.scratch[2]
    _find_outside(data, tree, n, lower)
    carry(data, width, time - data.ages[v], data.below[v], one)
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
    tree: Tree, demography: Demography, s: int, lineage: Lineage, time: float
) -> float:
    """By the coalescent, that the lineage ends then and no sooner, but for a constant."""
    d, timeline = lineage[2], demography.timeline
    hazard, leaving = intensity_at(demography, s, d, time), timeline.demes[s, d, LEAVING] * time
    if lineage[0] == ROOT_LINEAGE:
        leaving *= 2
    else:
        hazard = hazard_at(tree.hazards, d, corner_before(tree.hazards, d, hazard), hazard)
    return -hazard - leaving - math.log(copies_at(timeline, s, d, time - timeline.boundaries[s]))


@inline
def _move_age(
    rng: Stream,
    data: Sequences,
    tree: Tree,
    demography: Demography,
    n: int,
    v: int,
    lineage: Lineage,
    path: Path,
    chance: float,
) -> float:
    """Between the events on either side, and within its segment."""
    nodes, time, lower = tree.nodes, lineage[1], _below_of(tree, lineage)
    target = nodes[tree.indices[ROOT] if lineage[0] == ROOT_LINEAGE else lineage[0]]
    s, boundaries = segment_at(demography.timeline, time), demography.timeline.boundaries
    earliest, latest = (
        max(nodes[v].time, target.time, boundaries[s]),
        min(nodes[target.parent].time, boundaries[s + 1]),
    )
    for at in range(lineage[3]):
        earliest = max(earliest, path[at].time)
    height = chance + _log_density_of_age(tree, demography, s, lineage, time)
    for _ in range(_AGE_STEPS):
        step = normal(rng) * (0.3 + 1.5 * uniform(rng))
        new = earliest + (time - earliest) * math.exp(step)
        if earliest < new < latest:
            found = _log_chance_joined(data, tree, n, v, lower, new)
            found += _log_density_of_age(tree, demography, s, lineage, new)
            if accepts(found - height + step, uniform(rng)):
                time, height = new, found
    return time


@inline
def _regraft(
    rng: Stream,
    data: Sequences,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    n: int,
    v: int,
    outcomes: Ints,
) -> None:
    nodes, width, cut, kept, outcome = tree.nodes, data.widths[n], point_at(tree, v), 0, REJECTED
    ancestor, is_new = as_index(nodes[v].upper), nodes[v].upper == NONE
    if is_new:  # to a first tree, which is drawn without the data
        ancestor = tree.indices[FIRST_COALESCENCE] + v - FIRST_GENE - 1
        lineage, lower, chance, tries = (NO_COALESCENCE, 0.0, 0, 0), 0, 0.0, _TRIES_FOR_A_NEW_GENE
    else:
        lineage = prune(tree, v, cut, scratch.paths[kept])
        lower, tries = (
            _below_of(tree, lineage),
            _TRIES_ANYWHERE + min(tree.indices[FIRST_COALESCENCE] // 3, _MOST_TRIES_NEAR),
        )
        _update_above(data, tree, width, lower)
        data.stamps[NONE] += 1
        chance = _log_chance_joined(data, tree, n, v, lower, lineage[1])
    start = start_at(tree, demography, nodes[v].time, as_index(nodes[v].deme), cut)
    for attempt in range(tries):
        new = draw_lineage(rng, tree, scratch.structure, demography, start, scratch.paths[1 - kept])
        if new[0] == NO_COALESCENCE or new[3] > tree.indices[ROOM]:
            outcomes[PAST_LIMIT] += 1
        elif new[0] != ROUNDED_AWAY:
            if is_new:
                lineage, kept = new, 1 - kept
                break
            joined = _below_of(tree, new)
            if attempt < _TRIES_ANYWHERE or _are_near(tree, joined, lower):
                found = _log_chance_joined(data, tree, n, v, joined, new[1])
                if accepts(found - chance, uniform(rng)):
                    lineage, kept, lower, chance, outcome = new, 1 - kept, joined, found, ACCEPTED
    if not is_new:
        age = _move_age(rng, data, tree, demography, n, v, lineage, scratch.paths[kept], chance)
        lineage, data.ages[ancestor] = (lineage[0], age, lineage[2], lineage[3]), age
        outcomes[outcome] += 1
    if lineage[0] != NO_COALESCENCE:
        graft(tree, demography, v, cut, ancestor, lineage, scratch.paths[kept])
    if not is_new:
        pruning.send(data, tree, width, v)
        _update_above(data, tree, width, lower)


@routine
def log_chance_now(data: Sequences, tree: Tree, n: int, numbers: Floats) -> float:
    """Of the alignment. It also readies the scratch for `sweep`."""
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        data.ages[v] = tree.nodes[v].time
    pruning.set_rates(data, n, numbers, tree.rates[0])
    chance, length = pruning.prune_tree(data, tree, n)
    return chance - data.rates[pruning.UNSEEN] * length


@routine
def log_chance_at_trial(
    data: Sequences, tree: Tree, events: Events, n: int, numbers: Floats, rate: float
) -> float:
    """Over exp(−rate × the tree's length), which `density.py` counts for every kind of locus."""
    for v in range(FIRST_GENE, tree.indices[FIRST_MIGRATION]):
        is_gene = v < tree.indices[FIRST_COALESCENCE]
        data.ages[v] = tree.nodes[v].time if is_gene else events.trial[tree.nodes[v].row]
    pruning.set_rates(data, n, numbers, rate)
    chance, length = pruning.prune_tree(data, tree, n)
    return chance + (rate - data.rates[pruning.UNSEEN]) * length


@routine
def sweep(
    rng: Stream,
    data: Sequences,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    n: int,
    chosen: tuple[int, int, int],
    outcomes: Ints,
) -> None:
    for v in range(*chosen):
        if v != tree.indices[ROOT] and not is_older_child_of_root(tree, v):
            _regraft(rng, data, tree, scratch, demography, n, v, outcomes)


@routine
def build(
    rng: Stream,
    data: Sequences,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    n: int,
    outcomes: Ints,
) -> bool:
    """A first genealogy, from the coalescent alone."""
    plant_genes(tree, scratch, demography)
    for gene in range(FIRST_GENE + 1, tree.indices[FIRST_COALESCENCE]):
        sweep(rng, data, tree, scratch, demography, n, (gene, gene + 1, as_index(1)), outcomes)
        if tree.nodes[gene].upper == NONE:
            return False
    return True
