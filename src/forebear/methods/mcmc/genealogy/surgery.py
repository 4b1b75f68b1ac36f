"""Taking a branch out of a tree, and putting one in, with the hazards kept up to date.

A branch may be cut above its lower end. What is taken out is noted as a path, so that it can be put
back.

Shapes: one `Genealogy`, changed in place.
"""

from forebear.methods.mcmc.columns import ROOT
from forebear.methods.mcmc.genealogy.hazards import (
    HazardPoint,
    add_corner,
    add_stretch,
    corner_before,
    drop_corner,
)
from forebear.methods.mcmc.genealogy.lineage import ROOT_LINEAGE, Cut, Lineage, Path, note_migration
from forebear.methods.mcmc.genealogy.nodes import (
    COALESCENCE,
    NONE,
    Genealogy,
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
def cut_above(tree: Genealogy, v: int) -> Cut:
    """Returns the cut at node v's own age. It holds only until the hazards' corners change."""
    node = tree.nodes[v]
    return Cut(v, HazardPoint(corner_before(tree.hazards, node.deme, node.entering), node.entering))


@inline
def _strip(tree: Genealogy, cut: Cut, path: Path, length: int, of_root: bool) -> int:
    """Removes a lineage from the cut up to the next coalescence, and adds its migrations to a path.

    Returns the path's new length.
    """
    start = cut.point
    v = as_index(tree.nodes[cut.node].parent)
    while True:
        node = tree.nodes[v]
        add_stretch(tree.hazards, node.left, start, node.leaving, -1.0)
        if node.kind == COALESCENCE:
            return length
        drop_corner(tree.hazards, node.left, node.leaving, v)
        start = HazardPoint(drop_corner(tree.hazards, node.deme, node.entering, -v), node.entering)
        length = note_migration(path, length, node.time, node.kind, node.deme, node.origin, of_root)
        parent = as_index(node.parent)
        free_node(tree, v)
        v = parent


@inline
def prune(tree: Genealogy, cut: Cut, path: Path) -> Lineage:
    """Takes out the branch above a cut, and returns it as the lineage that `graft` would put back.

    The coalescence above goes too. If that is the root, so does the root's other branch.
    """
    nodes = tree.nodes
    descendant = nodes[cut.node].lower
    ancestor = as_index(nodes[descendant].upper)
    node = nodes[ancestor]
    sibling = as_index(node.other if nodes[node.child].lower == descendant else node.child)
    length = _strip(tree, cut, path, 0, False)
    if node.parent == NONE:
        joined, root = ROOT_LINEAGE, as_index(nodes[sibling].lower)
        length = _strip(tree, cut_above(tree, root), path, length, True)
        tree.indices[ROOT] = root
        nodes[root].parent = nodes[root].upper = NONE
    else:
        joined = sibling
        replace_child(nodes, node.parent, ancestor, sibling)
        join_branch(nodes, sibling)
    drop_corner(tree.hazards, node.deme, node.leaving, ancestor)
    return Lineage(joined, node.time, as_index(node.deme), length)


@inline
def _extend(
    tree: Genealogy, demography: Demography, cut: Cut, path: Path, of_root: bool, ancestor: int
) -> int:
    """Adds a lineage from the cut up to the ancestor, and returns the last node below that.

    It follows the path's migrations of the root's lineage if `of_root`, and else the others.
    """
    nodes = tree.nodes
    v, start = cut
    for at in range(len(path)):
        migration = path[at]
        if migration.of_root == of_root:
            new = take_node(tree)
            nodes[v].parent = new
            node = nodes[new]
            node.time, node.kind, node.origin = migration.time, migration.kind, migration.origin
            node.deme, node.left = migration.deme, nodes[v].deme
            node.child, node.other, node.lower = v, NONE, nodes[v].lower
            set_intensities(nodes, demography, new)
            add_corner(tree.hazards, node.left, node.leaving, new)
            add_stretch(tree.hazards, node.left, start, node.leaving, 1.0)
            corner = add_corner(tree.hazards, node.deme, node.entering, -new)
            v, start = new, HazardPoint(corner, node.entering)
    add_stretch(tree.hazards, nodes[v].deme, start, nodes[ancestor].leaving, 1.0)
    nodes[v].parent = nodes[nodes[v].lower].upper = ancestor
    return v


@inline
def graft(
    tree: Genealogy, demography: Demography, cut: Cut, ancestor: int, lineage: Lineage, path: Path
) -> None:
    """Puts a lineage into the tree above a cut, with the migrations of its path.

    It ends at `ancestor`, a node for a coalescence that is not in the tree.
    """
    nodes, node = tree.nodes, tree.nodes[ancestor]
    migrations = path[: lineage.migrations]
    node.time = lineage.age
    node.deme = node.left = lineage.deme
    set_intensities(nodes, demography, ancestor)
    add_corner(tree.hazards, lineage.deme, node.leaving, ancestor)
    node.child = _extend(tree, demography, cut, migrations, False, ancestor)
    if lineage.joined == ROOT_LINEAGE:
        above_root = cut_above(tree, tree.indices[ROOT])
        node.other = _extend(tree, demography, above_root, migrations, True, ancestor)
        node.parent = node.upper = NONE
        tree.indices[ROOT] = ancestor
    else:
        node.other = sibling = lineage.joined
        replace_child(nodes, nodes[sibling].parent, sibling, ancestor)
        nodes[sibling].parent = nodes[nodes[sibling].lower].upper = ancestor
        join_branch(nodes, ancestor)
