"""The main move of a genealogy: prune a branch, and regraft it.

A new branch is drawn from the coalescent given the rest of the tree (`lineage.py`), and the allele
where it coalesces from its law given the two ends of the branch that it joins. All that is left to
judge it by is the probability of its own mutations. Several are tried in turn on the pruned tree,
each by Metropolis's rule. One whose uniform variate is below its own probability would have been
accepted from any state, so it is an exact draw of the branch, and the tries stop there. Most of
what a young branch needs is to meet its own allele, so cheaper tries then change only its partner.

The few old branches say most about the distant past, so they are swept more often: above the age
at which some number of lineages is left, an age that such a sweep cannot change.

Shapes: one `Tree`, changed in place. `paths` is (2, event), and `alleles` (locus,).
"""

import math
from typing import NamedTuple

from forebear.arrays import Alleles, Ints
from forebear.methods.mcmc.genealogy.alleles import (
    branch_probability,
    redraw_alleles,
    redraw_untyped,
)
from forebear.methods.mcmc.genealogy.hazards import Point, add_corner, corner_before
from forebear.methods.mcmc.genealogy.lineage import (
    NO_COALESCENCE,
    ROOT_LINEAGE,
    ROUNDED_AWAY,
    Lineage,
    Path,
    draw_lineage,
    start_at,
    stretch_at,
)
from forebear.methods.mcmc.genealogy.nodes import (
    FIRST_COALESCENCE,
    FIRST_GENE,
    NONE,
    ROOM,
    ROOT,
    Tree,
    as_index,
    set_intensities,
)
from forebear.methods.mcmc.genealogy.surgery import graft, prune
from forebear.methods.mcmc.mutation.branches import (
    NO_DATA,
    allele_between,
    allele_beyond,
    most_mutations,
    transition,
)
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.methods.mcmc.parameters.demography import Demography, intensity_then
from forebear.models.ancestry.genealogies.timeline import Structure
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, u64, uniform

REJECTED, ACCEPTED, PAST_LIMIT = range(3)
_TRIES_A_GENE = 1000


class Scratch(NamedTuple):
    """What is the same for every tree, and scratch."""

    structure: Structure
    states: int  # K, or 0 for stepwise alleles
    new_lineages: int  # further tries for a young branch
    new_partners: int  # and tries that keep its lineage, and change only the one that it joins
    paths: Path
    alleles: Alleles


@inline
def _new_probability(
    rng: Stream,
    tree: Tree,
    scratch: Scratch,
    step_law: StepLaw,
    v: int,
    new: Lineage,
    needed: float,
) -> float:
    """Draws the alleles where v's branch would join. 0 if it is less than is needed."""
    nodes, alleles, states, time = tree.nodes, tree.alleles, scratch.states, new[1]
    lower = nodes[u64(tree.indices[ROOT] if new[0] == ROOT_LINEAGE else new[0])].lower
    upper, product = nodes[lower].upper, 1.0
    for locus in range(tree.rates.size):
        rate, start = tree.rates[locus], as_index(alleles[lower, locus])
        x, y = rate * (time - nodes[lower].time), rate * (nodes[upper].time - time)
        if upper == NONE:
            allele = allele_beyond(rng, states, step_law, start, x)
        else:
            allele = allele_between(
                rng, states, step_law, start, as_index(alleles[upper, locus]), x, y
            )
        own, x = as_index(alleles[u64(v), locus]), rate * (time - nodes[u64(v)].time)
        if (own != allele) & (product * x < 2 * needed) & (states != NO_DATA):  # a quick bound
            return 0.0
        scratch.alleles[locus], product = (
            allele,
            product * transition(states, step_law, own, allele, x),
        )
        if product <= needed:
            return 0.0
    return product


@inline
def _cut_at(tree: Tree, demography: Demography, v: int, age: float) -> tuple[int, Point]:
    """The node below that age on v's branch, or v itself; and the cut among the hazards."""
    nodes, pruned_node, intensity = tree.nodes, v, tree.nodes[v].entering
    if age > nodes[v].time:
        while nodes[nodes[pruned_node].parent].time <= age:
            pruned_node = as_index(nodes[pruned_node].parent)
        intensity = intensity_then(demography, nodes[pruned_node].deme, age)
    return pruned_node, (corner_before(tree.hazards, nodes[pruned_node].deme, intensity), intensity)


@inline
def _regraft(
    rng: Stream,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    step_law: StepLaw,
    v: int,
    age: float,
    oldest: float,
    outcomes: Ints,
) -> None:
    """Above that age. A gene that is not yet in the tree goes where it needs few mutations."""
    nodes, time, (pruned_node, cut) = (
        tree.nodes,
        max(age, tree.nodes[v].time),
        _cut_at(tree, demography, v, age),
    )
    ancestor, is_new, kept, outcome = as_index(nodes[v].upper), nodes[v].upper == NONE, 0, REJECTED
    if is_new:
        ancestor = tree.indices[FIRST_COALESCENCE] + v - FIRST_GENE - 1
        probability, lineage, tries, moves = 0.0, (NO_COALESCENCE, 0.0, 0, 0), _TRIES_A_GENE, 0
    else:
        probability = branch_probability(tree, scratch.states, step_law, v)
        lineage = prune(tree, pruned_node, cut, scratch.paths[kept])
        share = 1 / (1 + 8 * tree.rates[0] * time)  # an old branch fits almost anywhere
        tries, moves = 2 + int(share * scratch.new_lineages), int(share * scratch.new_partners)
    start, corner = start_at(tree, demography, time, as_index(nodes[pruned_node].deme), cut), 0
    for attempt in range(tries + moves):
        if attempt == tries:
            if lineage[0] == ROOT_LINEAGE:
                break
            intensity = intensity_then(demography, lineage[2], lineage[1])
            corner = corner_before(tree.hazards, lineage[2], intensity)
        if attempt < tries:
            new = draw_lineage(
                rng, tree, scratch.structure, demography, start, scratch.paths[1 - kept]
            )
        else:
            new = (
                stretch_at(rng, tree, lineage[2], corner, lineage[1]),
                lineage[1],
                lineage[2],
                lineage[3],
            )
        if new[0] == NO_COALESCENCE or new[1] > oldest or new[3] > tree.indices[ROOM]:
            outcomes[PAST_LIMIT] += 1
        elif new[0] != ROUNDED_AWAY:
            point = math.exp(-math.exp(attempt / 20)) if is_new else uniform(rng)
            found = _new_probability(rng, tree, scratch, step_law, v, new, point * probability)
            if found:
                lineage, kept, probability, outcome = new, kept ^ (attempt < tries), found, ACCEPTED
                for locus in range(tree.rates.size):
                    tree.alleles[ancestor, locus] = scratch.alleles[locus]
            if max(found, probability * is_new) > point:
                break
    outcomes[outcome] += 1
    if lineage[0] != NO_COALESCENCE:
        graft(tree, demography, pruned_node, cut, ancestor, lineage, scratch.paths[kept])


@inline
def is_older_child_of_root(tree: Tree, v: int) -> bool:
    """It would outlast the rest of the tree. The move of the other child redraws its branch."""
    nodes, root = tree.nodes, tree.nodes[tree.indices[ROOT]]
    if nodes[v].upper != tree.indices[ROOT]:
        return False
    ages = nodes[nodes[root.child].lower].time, nodes[nodes[root.other].lower].time
    return nodes[v].time > min(ages)


@inline
def _oldest_age(tree: Tree, step_law: StepLaw) -> float:
    fastest = 0.0
    for rate in tree.rates:
        fastest = max(fastest, rate)
    return most_mutations(step_law) / fastest


@routine
def sweep(
    rng: Stream,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    step_law: StepLaw,
    age: float,
    chosen: tuple[int, int, int],
    outcomes: Ints,
) -> None:
    """Move the part above an age, of the nodes in a range. Three lineages must reach that age."""
    keep_apart()
    nodes, hazards, oldest = tree.nodes, tree.hazards, _oldest_age(tree, step_law)
    for d in range(hazards.corners.size if age else 0):
        add_corner(hazards, d, intensity_then(demography, d, age), NONE)
    for v in range(*chosen):
        if nodes[nodes[v].upper].time <= age:
            continue
        if v >= tree.indices[FIRST_COALESCENCE]:
            if nodes[v].time >= age:
                redraw_alleles(rng, tree, scratch.states, step_law, v)
        elif nodes[v].upper != NONE:
            redraw_untyped(rng, tree, scratch.states, step_law, v)
        if v != tree.indices[ROOT] and not is_older_child_of_root(tree, v):
            _regraft(rng, tree, scratch, demography, step_law, v, age, oldest, outcomes)


@inline
def plant_genes(tree: Tree, scratch: Scratch, demography: Demography) -> None:
    nodes, samples, end = tree.nodes, scratch.structure.samples, tree.indices[FIRST_COALESCENCE]
    for gene in range(FIRST_GENE, end):
        nodes[gene].time = demography.numbers[samples[nodes[gene].origin, 1]]
        set_intensities(nodes, demography, gene)
    for sample in range(len(samples)):
        for gene in range(FIRST_GENE, end):
            if nodes[gene].origin == sample:
                add_corner(tree.hazards, nodes[gene].deme, nodes[gene].entering, -gene)
                break


@routine
def build(
    rng: Stream,
    tree: Tree,
    scratch: Scratch,
    demography: Demography,
    step_law: StepLaw,
    outcomes: Ints,
) -> bool:
    """A first genealogy, by adding the genes one by one, from the oldest."""
    plant_genes(tree, scratch, demography)
    for gene in range(FIRST_GENE + 1, tree.indices[FIRST_COALESCENCE]):
        sweep(
            rng, tree, scratch, demography, step_law, 0.0, (gene, gene + 1, as_index(1)), outcomes
        )
        if tree.nodes[gene].upper == NONE:
            return False
    return True
