"""Taking a branch out of a tree, and putting one in, with the hazards kept up to date.

A branch may be cut above its lower end. `pruned_node` is the node below the cut, and `cut` is its
place among the deme's hazards. What is taken out is noted as a path, so that it can be put back.

Shapes: one `Tree`, changed in place.
"""

from typing import Any

from forebear.methods.mcmc.genealogy.hazards import (
    Point,
    add_corner,
    add_stretch,
    corner_before,
    drop_corner,
)
from forebear.methods.mcmc.genealogy.lineage import ROOT_LINEAGE, Lineage, Path, note_step
from forebear.methods.mcmc.genealogy.nodes import (
    COALESCENCE,
    NONE,
    ROOT,
    Tree,
    as_index,
    free_node,
    join_branch,
    replace_child,
    set_intensities,
    take_node,
)
from forebear.methods.mcmc.parameters.demography import Demography
from forebear.random.jit import inline


@inline
def point_at(tree: Tree, v: int) -> Point:
    node = tree.nodes[v]
    return corner_before(tree.hazards, node.deme, node.entering), node.entering


@inline
def _strip(tree: Tree, pruned_node: int, cut: Point, path: Path, length: int, of_root: bool) -> int:
    """Up to the next coalescence. Returns the path's length."""
    nodes, v = tree.nodes, as_index(tree.nodes[pruned_node].parent)
    while True:
        node = nodes[v]
        add_stretch(tree.hazards, node.left, cut, node.leaving, -1.0)
        if node.kind == COALESCENCE:
            return length
        drop_corner(tree.hazards, node.left, node.leaving, v)
        cut = drop_corner(tree.hazards, node.deme, node.entering, -v), node.entering
        length = note_step(path, length, node.time, node.kind, node.deme, node.origin, of_root)
        parent = as_index(node.parent)
        free_node(tree, v)
        v = parent


@inline
def prune(tree: Tree, pruned_node: int, cut: Point, path: Path) -> Lineage:
    """The coalescence above goes too. If that is the root, so does the root's other branch."""
    nodes, descendant = tree.nodes, tree.nodes[pruned_node].lower
    ancestor = as_index(nodes[descendant].upper)
    node, length = nodes[ancestor], 0
    sibling = as_index(node.other if nodes[node.child].lower == descendant else node.child)
    is_root, other = node.parent == NONE, as_index(nodes[sibling].lower)
    for of_root in range(1 + is_root):
        v, start = (other, point_at(tree, other)) if of_root else (pruned_node, cut)
        length = _strip(tree, v, start, path, length, of_root > 0)
    drop_corner(tree.hazards, node.deme, node.leaving, ancestor)
    if is_root:
        tree.indices[ROOT], nodes[other].parent, nodes[other].upper = other, NONE, NONE
        return ROOT_LINEAGE, node.time, as_index(node.deme), length
    replace_child(nodes, node.parent, ancestor, sibling)
    join_branch(nodes, sibling)
    return sibling, node.time, as_index(node.deme), length


@inline
def _extend(
    tree: Tree,
    demography: Demography,
    v: int,
    cut: Point,
    path: Path,
    length: int,
    of_root: bool,
    ancestor: int,
) -> Any:
    """Along a path and up to the ancestor. Returns the last node below that."""
    nodes = tree.nodes
    for at in range(length):
        step = path[at]
        if step.of_root == of_root:
            new = take_node(tree)
            nodes[v].parent = new
            node = nodes[new]
            node.time, node.kind, node.origin = step.time, step.kind, step.origin
            node.deme, node.left = step.deme, nodes[v].deme
            node.child, node.other, node.lower = v, NONE, nodes[v].lower
            set_intensities(nodes, demography, new)
            add_corner(tree.hazards, node.left, node.leaving, new)
            add_stretch(tree.hazards, node.left, cut, node.leaving, 1.0)
            cut = add_corner(tree.hazards, node.deme, node.entering, -new), node.entering
            v = as_index(new)
    add_stretch(tree.hazards, nodes[v].deme, cut, nodes[ancestor].leaving, 1.0)
    nodes[v].parent = nodes[nodes[v].lower].upper = ancestor
    return v


@inline
def graft(
    tree: Tree,
    demography: Demography,
    pruned_node: int,
    cut: Point,
    ancestor: int,
    lineage: Lineage,
    path: Path,
) -> None:
    """`ancestor` is a coalescence that is not in the tree."""
    (target, time, deme, length), nodes, root = lineage, tree.nodes, tree.indices[ROOT]
    node = nodes[ancestor]
    node.time, node.deme, node.left = time, deme, deme
    set_intensities(nodes, demography, ancestor)
    add_corner(tree.hazards, deme, node.leaving, ancestor)
    for of_root in range(1 + (target == ROOT_LINEAGE)):
        v, start = (root, point_at(tree, root)) if of_root else (pruned_node, cut)
        last = _extend(tree, demography, v, start, path, length, of_root > 0, ancestor)
        node.child, node.other = (as_index(node.child), last) if of_root else (last, target)
    if target == ROOT_LINEAGE:
        tree.indices[ROOT], node.parent, node.upper = ancestor, NONE, NONE
        return
    replace_child(nodes, nodes[target].parent, target, ancestor)
    nodes[target].parent = nodes[nodes[target].lower].upper = ancestor
    join_branch(nodes, ancestor)
