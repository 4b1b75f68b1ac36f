"""The main move of a genealogy: prune a branch, and regraft it.

A new branch is drawn from the coalescent given the rest of the tree (`lineage.py`), and the allele
where it coalesces from its law given the two ends of the branch that it joins. All that is left to
judge it by is the probability of its own mutations. Several are tried in turn on the pruned tree,
each by Metropolis's rule. One whose uniform variate is below its own probability would have been
accepted from any state, so it is an exact draw of the branch, and the tries stop there. Most of
what a young branch needs is to meet its own allele, so cheaper tries then change only its partner.

The few old branches say most about the distant past, so they are swept more often: above the age
at which some number of lineages is left, an age that such a sweep cannot change.

Shapes: one `Genealogy`, changed in place. `paths` is (2, event), and `alleles` (locus,).
"""

import math
from typing import NamedTuple

from forebear.arrays import Alleles, Ints
from forebear.methods.mcmc.columns import FIRST_COALESCENCE, ROOM, ROOT
from forebear.methods.mcmc.genealogy.alleles import (
    branch_probability,
    redraw_alleles,
    redraw_untyped,
)
from forebear.methods.mcmc.genealogy.hazards import HazardPoint, add_corner, corner_before
from forebear.methods.mcmc.genealogy.lineage import (
    NO_COALESCENCE,
    NOT_JOINED,
    ROOT_LINEAGE,
    ROUNDED_AWAY,
    Cut,
    Lineage,
    Path,
    draw_lineage,
    draw_partner,
    node_joined,
    start_at,
)
from forebear.methods.mcmc.genealogy.nodes import (
    FIRST_GENE,
    NONE,
    Genealogy,
    ancestor_of,
    as_index,
    set_intensities,
)
from forebear.methods.mcmc.genealogy.surgery import graft, prune
from forebear.methods.mcmc.mutation import branches
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.methods.mcmc.parameters.demography import Demography, intensity_then
from forebear.models.ancestry.genealogies.columns import TIME
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, u64, uniform

REJECTED, ACCEPTED, PAST_LIMIT = range(3)  # what can become of a move
_LEAST_TRIES, _TRIES_FOR_A_NEW_GENE = 2, 1000
_PATIENCE = 20  # tries over which the log probability that a new gene settles for grows e-fold
_AGEING = 8  # further tries are halved for a cut whose age is 1 / this, in expected mutations


class GraftWorkspace(NamedTuple):
    """How often to try a branch, and scratch. All the trees of a part of the model share it."""

    new_lineages: int  # further tries for a young branch
    new_partners: int  # and tries that keep its lineage, and change only the one that it joins
    paths: Path  # the migrations of the current lineage and of a proposed one
    alleles: Alleles  # where a proposed lineage coalesces


class Grafting(NamedTuple):
    """One tree, with all that regrafting its branches reads and writes."""

    tree: Genealogy
    demography: Demography
    states: int  # K of the K-allele model, or 0 for stepwise alleles
    step_law: StepLaw
    workspace: GraftWorkspace
    outcomes: Ints  # counts of REJECTED, ACCEPTED and PAST_LIMIT


class NodeRange(NamedTuple):
    """The nodes whose branches a sweep visits, as the arguments of `range`."""

    first: int
    end: int
    stride: int


@inline
def _try_alleles(
    rng: Stream, grafting: Grafting, v: int, proposed: Lineage, needed: float
) -> float:
    """Draws the alleles where v's proposed branch coalesces, and leaves them in the workspace.

    Returns the probability of the mutations on that branch, or 0 as soon as it is clear that the
    probability is no more than `needed`.
    """
    tree, states, step_law = grafting.tree, grafting.states, grafting.step_law
    nodes, alleles = tree.nodes, tree.alleles
    lower = nodes[u64(node_joined(tree, proposed))].lower
    upper = nodes[lower].upper
    product = 1.0
    for locus in range(tree.rates.size):
        rate = tree.rates[locus]
        start = as_index(alleles[lower, locus])
        x = rate * (proposed.age - nodes[lower].time)
        if upper == NONE:
            allele = branches.allele_beyond(rng, states, step_law, start, x)
        else:
            end = as_index(alleles[upper, locus])
            y = rate * (nodes[upper].time - proposed.age)
            allele = branches.allele_between(rng, states, step_law, start, end, x, y)
        own = as_index(alleles[u64(v), locus])
        expected = rate * (proposed.age - nodes[u64(v)].time)
        # No change of allele is likelier than half the mutations expected. `&` spares two jumps.
        if (own != allele) & (product * expected < 2 * needed) & (states != branches.NO_DATA):
            return 0.0
        grafting.workspace.alleles[locus] = allele
        product *= branches.transition(states, step_law, own, allele, expected)
        if product <= needed:
            return 0.0
    return product


@inline
def _cut_at(tree: Genealogy, demography: Demography, v: int, age: float) -> Cut:
    """Returns the cut of v's branch at that age, or at v itself if that is older."""
    nodes, below = tree.nodes, v
    intensity = nodes[v].entering
    if age > nodes[v].time:
        while nodes[nodes[below].parent].time <= age:
            below = as_index(nodes[below].parent)
        intensity = intensity_then(demography, nodes[below].deme, age)
    corner = corner_before(tree.hazards, nodes[below].deme, intensity)
    return Cut(below, HazardPoint(corner, intensity))


@inline
def _regraft(rng: Stream, grafting: Grafting, v: int, age: float, oldest: float) -> None:
    """Redraws the part of v's branch above `age`. It may coalesce no further back than `oldest`.

    A gene that is not yet in the tree is put where it needs few mutations: it tries until its
    branch's probability passes a threshold, which falls with every try. If no lineage coalesces,
    the gene is left out.
    """
    tree, demography, workspace = grafting.tree, grafting.demography, grafting.workspace
    path, proposed_path = workspace.paths[0], workspace.paths[1]
    cut = _cut_at(tree, demography, v, age)
    cut_age = max(age, tree.nodes[v].time)
    ancestor = ancestor_of(tree, v)
    is_new_gene = tree.nodes[v].upper == NONE
    if is_new_gene:
        current, probability = NOT_JOINED, 0.0
        lineage_tries, partner_tries = _TRIES_FOR_A_NEW_GENE, 0
    else:
        probability = branch_probability(tree, grafting.states, grafting.step_law, v)
        current = prune(tree, cut, path)
        youth = 1 / (1 + _AGEING * tree.rates[0] * cut_age)  # an old branch fits almost anywhere
        lineage_tries = _LEAST_TRIES + int(youth * workspace.new_lineages)
        partner_tries = int(youth * workspace.new_partners)
    start = start_at(tree, demography, cut_age, cut)
    room = tree.indices[ROOM]
    outcome = REJECTED
    corner = 0
    for attempt in range(lineage_tries + partner_tries):
        if attempt < lineage_tries:
            proposed = draw_lineage(rng, tree, demography, start, proposed_path)
        elif current.joined == ROOT_LINEAGE:  # above the root there is no other partner
            break
        else:
            if attempt == lineage_tries:  # from here on, the age and the deme are settled
                intensity = intensity_then(demography, current.deme, current.age)
                corner = corner_before(tree.hazards, current.deme, intensity)
            partner = draw_partner(rng, tree, current.deme, corner, current.age)
            proposed = Lineage(partner, current.age, current.deme, current.migrations)
        if proposed.joined == NO_COALESCENCE or proposed.age > oldest or proposed.migrations > room:
            grafting.outcomes[PAST_LIMIT] += 1
        elif proposed.joined != ROUNDED_AWAY:
            threshold = math.exp(-math.exp(attempt / _PATIENCE)) if is_new_gene else uniform(rng)
            new_probability = _try_alleles(rng, grafting, v, proposed, threshold * probability)
            if new_probability:
                current, probability = proposed, new_probability
                outcome = ACCEPTED
                if attempt < lineage_tries:
                    path, proposed_path = proposed_path, path
                for locus in range(tree.rates.size):
                    tree.alleles[ancestor, locus] = workspace.alleles[locus]
            # This would have been accepted from any state; or a new gene's place is good enough.
            if new_probability > threshold or (is_new_gene and probability > threshold):
                break
    grafting.outcomes[outcome] += 1
    if current.joined != NO_COALESCENCE:
        graft(tree, demography, cut, ancestor, current, path)


@inline
def can_be_pruned(tree: Genealogy, v: int) -> bool:
    """True unless v is the root, or the older of the root's two children.

    That child would outlast the rest of the tree. The move of the other child redraws its branch.
    """
    nodes, root = tree.nodes, tree.nodes[tree.indices[ROOT]]
    if nodes[v].upper != tree.indices[ROOT]:
        return v != tree.indices[ROOT]
    ages = nodes[nodes[root.child].lower].time, nodes[nodes[root.other].lower].time
    return nodes[v].time <= min(ages)


@inline
def _oldest_age(tree: Genealogy, step_law: StepLaw) -> float:
    """Returns the greatest age at which a branch's probability can still be worked out."""
    fastest = 0.0
    for rate in tree.rates:
        fastest = max(fastest, rate)
    return branches.most_mutations(step_law) / fastest


@routine
def sweep(rng: Stream, grafting: Grafting, age: float, chosen: NodeRange) -> None:
    """Redraws the chosen nodes' alleles and branches, as far as they lie above an age.

    The age is in generations, and 0 for the whole tree. At least three lineages must reach it.
    """
    keep_apart()
    tree, states, step_law = grafting.tree, grafting.states, grafting.step_law
    nodes = tree.nodes
    oldest = _oldest_age(tree, step_law)
    if age:  # branches will be cut there, and every stretch must start at a corner
        for d in range(tree.hazards.corners.size):
            add_corner(tree.hazards, d, intensity_then(grafting.demography, d, age), NONE)
    for v in range(chosen.first, chosen.end, chosen.stride):
        if nodes[nodes[v].upper].time <= age:
            continue
        if v >= tree.indices[FIRST_COALESCENCE]:
            if nodes[v].time >= age:
                redraw_alleles(rng, tree, states, step_law, v)
        elif nodes[v].upper != NONE:
            redraw_untyped(rng, tree, states, step_law, v)
        if can_be_pruned(tree, v):
            _regraft(rng, grafting, v, age, oldest)


@inline
def date_genes(tree: Genealogy, demography: Demography) -> None:
    """Gives each gene of a new tree its sample's age, and each sample a corner of the hazards."""
    nodes, samples = tree.nodes, demography.structure.samples
    for gene in range(FIRST_GENE, tree.indices[FIRST_COALESCENCE]):
        nodes[gene].time = demography.numbers[samples[nodes[gene].origin, TIME]]
        set_intensities(nodes, demography, gene)
    for sample in range(len(samples)):
        for gene in range(FIRST_GENE, tree.indices[FIRST_COALESCENCE]):
            if nodes[gene].origin == sample:
                add_corner(tree.hazards, nodes[gene].deme, nodes[gene].entering, -gene)
                break


@routine
def build(rng: Stream, grafting: Grafting) -> bool:
    """Builds a first genealogy, by adding the genes one by one from the oldest.

    Returns False if some gene found no place in it.
    """
    date_genes(grafting.tree, grafting.demography)
    for gene in range(FIRST_GENE + 1, grafting.tree.indices[FIRST_COALESCENCE]):
        sweep(rng, grafting, 0.0, NodeRange(gene, gene + 1, 1))
        if grafting.tree.nodes[gene].upper == NONE:
            return False
    return True
