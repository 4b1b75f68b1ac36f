"""The local proposals: prune one branch and regraft it, or redraw one ancestor's allele.

The branch above `descendant` is removed, with its `ancestor`. A new lineage is drawn from the
coalescent given the rest of the tree (Beerli and Felsenstein 1999), and the allele where it
coalesces from its law given the two ends of the branch that it joins. All else then cancels, and
the acceptance ratio is the mutation probability of the new branch over that of the old. The
lineage above the root is a draw from its own prior, so it can be made when a proposal needs it
and dropped when the root moves down.

Shapes: one locus's `Tree`, changed in place.
"""

import math

from forebear.methods.mcmc.branches import (
    allele_between,
    allele_beyond,
    is_accepted,
    transition,
)
from forebear.methods.mcmc.demography import Demography, oldest_time, rate_of, steps_of
from forebear.methods.mcmc.lineage import (
    NO_COALESCENCE,
    ROOT_LINEAGE,
    ROUNDED_AWAY,
    Lineage,
    draw_lineage,
)
from forebear.methods.mcmc.long_steps import Steps
from forebear.methods.mcmc.nodes import (
    COALESCENCE,
    FREE,
    GENE,
    MIGRATION,
    NONE,
    PRESENT,
    ROOT,
    USED,
    Nodes,
    Tree,
    ancestor_of,
    close_gaps,
    descendant_of,
    insert_by_time,
    remove_by_time,
    replace_child,
)
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, uniform

REJECTED, ACCEPTED, PAST_LIMIT = range(3)


@inline
def _sibling(nodes: Nodes, ancestor: int, descendant: int) -> int:
    first = nodes[ancestor].child
    return nodes[ancestor].other if descendant_of(nodes, first) == descendant else first


@inline
def _graft(
    tree: Tree,
    demography: Demography,
    descendant: int,
    ancestor: int,
    lineage: Lineage,
    allele: int,
) -> None:
    nodes, root, until = tree.nodes, tree.indices[ROOT], lineage[1]
    target, time, deme, end = lineage
    if nodes[descendant].parent != NONE:  # take out the old branch
        sibling, until = _sibling(nodes, ancestor, descendant), max(time, nodes[ancestor].time)
        v = nodes[descendant].parent
        while v != ancestor:
            remove_by_time(nodes, v)
            nodes[v].kind, v = FREE, nodes[v].parent
        remove_by_time(nodes, ancestor)
        replace_child(nodes, nodes[ancestor].parent, ancestor, sibling)
        root = sibling if root == ancestor else root
        target = sibling if target == ancestor else target
    # Hang the new migration events above the descendant or the root, listed by `later`.
    tip = descendant
    for v in range(tree.indices[USED], end):
        under = root if nodes[v].other else tip
        root, tip = (v, tip) if nodes[v].other else (root, v)
        nodes[under].parent, nodes[v].child, nodes[v].parent = v, under, NONE
        nodes[v].later = v + 1 if v + 1 < end else ancestor
    waiting = tree.indices[USED] if end > tree.indices[USED] else ancestor
    # Put the ancestor on the branch that is joined.
    target = root if target == ROOT_LINEAGE else target
    replace_child(nodes, nodes[target].parent, target, ancestor)
    node = nodes[ancestor]
    node.kind, node.time, node.allele, node.later = COALESCENCE, time, allele, NONE
    node.child, node.other, node.deme, node.left = tip, target, deme, deme
    nodes[tip].parent = nodes[target].parent = ancestor
    root = ancestor if root == target else root
    while nodes[root].kind == MIGRATION:  # now above the root
        remove_by_time(nodes, root)
        nodes[root].kind, root = FREE, nodes[root].child
    nodes[root].parent, tree.indices[ROOT], tree.indices[USED] = NONE, root, end
    insert_by_time(
        tree, demography, PRESENT if nodes[descendant].kind == GENE else descendant, waiting, until
    )
    close_gaps(tree)


@routine
def regraft(
    rng: Stream,
    tree: Tree,
    demography: Demography,
    alleles: int,
    descendant: int,
    ancestor: int,
    tolerance: float,
) -> int:
    """`ancestor` is the coalescence above `descendant`, or a spare one for a gene that is not yet
    in the tree. Such a gene's branch is judged against the probability exp(−tolerance)."""
    keep_apart()
    nodes, steps, relative = tree.nodes, steps_of(demography), tree.relative_rate[0]
    rate = rate_of(demography) * relative
    lineage = draw_lineage(rng, tree, demography, descendant)
    target, time = lineage[0], lineage[1]
    if target == NO_COALESCENCE or relative * time > oldest_time(demography):
        return PAST_LIMIT
    if target == ROUNDED_AWAY:
        return REJECTED
    lower = descendant_of(nodes, tree.indices[ROOT] if target == ROOT_LINEAGE else target)
    upper = NONE if target == ROOT_LINEAGE else ancestor_of(nodes, target)
    lower = (
        descendant_of(nodes, _sibling(nodes, ancestor, descendant)) if lower == ancestor else lower
    )
    upper = ancestor_of(nodes, ancestor) if upper == ancestor else upper
    x, y = rate * (time - nodes[lower].time), rate * (nodes[upper].time - time)
    allele = (
        allele_beyond(rng, alleles, steps, nodes[lower].allele, x)
        if upper == NONE
        else allele_between(rng, alleles, steps, nodes[lower].allele, nodes[upper].allele, x, y)
    )
    own, born, old = nodes[descendant].allele, nodes[descendant].time, (1.0, -tolerance)
    if nodes[descendant].parent != NONE:
        old = transition(
            alleles, steps, own, nodes[ancestor].allele, rate * (nodes[ancestor].time - born)
        )
    if not is_accepted(rng, transition(alleles, steps, own, allele, rate * (time - born)), old):
        return REJECTED
    if nodes[descendant].parent == NONE:
        tree.counts[PRESENT, nodes[descendant].deme] += 1
    _graft(tree, demography, descendant, ancestor, lineage, allele)
    return ACCEPTED


@inline
def redraw_allele(
    rng: Stream, nodes: Nodes, alleles: int, steps: Steps, rate: float, ancestor: int
) -> None:
    """Propose from the two nearest neighbours' alleles, and judge by the farthest."""
    time = nodes[ancestor].time
    first, second = (
        descendant_of(nodes, nodes[ancestor].child),
        descendant_of(nodes, nodes[ancestor].other),
    )
    third = ancestor_of(nodes, ancestor)
    x, y = rate * (time - nodes[first].time), rate * (time - nodes[second].time)
    z = math.inf if third == NONE else rate * (nodes[third].time - time)
    if x > y:
        first, second, x, y = second, first, y, x
    if y > z:
        second, third, y, z = third, second, z, y
    start, end = nodes[first].allele, nodes[second].allele
    if start == end and uniform(rng) > 0.1 + x + y:  # seldom worth it
        return
    allele, far = allele_between(rng, alleles, steps, start, end, x, y), nodes[third].allele
    if allele != nodes[ancestor].allele and (
        third == NONE
        or is_accepted(
            rng,
            transition(alleles, steps, allele, far, z),
            transition(alleles, steps, nodes[ancestor].allele, far, z),
        )
    ):
        nodes[ancestor].allele = allele
