"""Genealogies on a line or grid of equal demes, generation by generation.

Only the lineages are stored, so the cost does not grow with the number of nodes, except through
the time that lineages take to meet.

Each generation, every lineage moves along each axis, then picks one of that node's gene copies as
its parent. Lineages that pick the same one coalesce (Leblois, Estoup and Rousset 2003).
Shapes: `lineages` is (lineage, 3), with its node in the tree and its x and y.
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.models.ancestry.genealogies.lineages import MOST_STEPS, STEPS, Tree, join, pick
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import GOLDEN, Stream, below, u64, uniform

_LINEAGE, _X, _Y = range(3)
# A slot of the hash table has the generation that last used it, the parent's number, and the
# position of the lineage that chose that parent.
_STAMP, _PARENT, _HOLDER = range(3)


class Grid(NamedTuple):
    """A lattice of demes, where its samples were taken, and room to follow their lineages."""

    width: int  # 0 when the model is not a lattice
    height: int
    wrap: bool
    columns: Ints  # positions of size, migration and decay in a draw's numbers
    weights: Floats  # of 1, 2, ... steps
    sample_nodes: Ints  # (gene, axis)
    cumulative: Floats  # scratch: the weights after decay
    lineages: Ints  # scratch: (position, field)
    chosen_parents: Ints  # scratch: a hash table of the parents chosen in one generation


@inline
def _disperse(rng: Stream, grid: Grid, migration: float, place: int, length: int) -> int:
    """Draws the place of a lineage's parent, along one axis of `length` nodes."""
    point = uniform(rng) / migration
    if point >= 1:
        return place
    side = 2 * point - 1  # uniform again, given that it moves
    steps = 1 + pick(grid.cumulative, abs(side) * grid.cumulative[grid.cumulative.size - 1])
    place += steps if side > 0 else -steps
    if 0 <= place < length:
        return place
    if grid.wrap:
        return place % length
    place %= 2 * length
    return min(place, 2 * length - 1 - place)


@routine
def grow_on_grid(rng: Stream, grid: Grid, numbers: Floats, ploidy: int, tree: Tree) -> bool:
    """Grows one genealogy in `tree`. Returns False if it took too many steps, and was given up."""
    keep_apart()
    copies = ploidy * max(1, int(min(numbers[grid.columns[0]], 1e9) + 0.5))
    migration, decay = numbers[grid.columns[1]], numbers[grid.columns[2]]
    total = 0.0
    for step in range(grid.weights.size):
        total += grid.weights[step] * decay**step
        grid.cumulative[step] = total
    lineages, chosen_parents = grid.lineages, grid.chosen_parents
    mask = u64(len(chosen_parents) - 1)
    count = node = len(lineages)
    for gene in range(count):
        lineages[gene, _LINEAGE], tree.time[gene] = gene, 0.0
        lineages[gene, _X] = grid.sample_nodes[gene, 0]
        lineages[gene, _Y] = grid.sample_nodes[gene, 1]
    for slot in range(len(chosen_parents)):
        chosen_parents[slot, _STAMP] = 0
    generation, steps = 0, tree.progress[STEPS]
    # The work of one lineage: on each axis a move, and a search for its length.
    steps_each = (2 if grid.height > 1 else 1) * (3 + int(math.log2(grid.weights.size) / 2))
    while count > 1 and steps < MOST_STEPS:
        generation += 1
        steps += steps_each * count
        kept = 0
        for position in range(count):
            lineage, y = lineages[position, _LINEAGE], lineages[position, _Y]
            x = _disperse(rng, grid, migration, lineages[position, _X], grid.width)
            if grid.height > 1:
                y = _disperse(rng, grid, migration, y, grid.height)
            parent = (x * grid.height + y) * copies + below(rng, copies)
            slot = (u64(parent) * u64(GOLDEN)) >> u64(40) & mask
            while (
                chosen_parents[slot, _STAMP] == generation
                and chosen_parents[slot, _PARENT] != parent
            ):
                slot = (slot + u64(1)) & mask
            if chosen_parents[slot, _STAMP] == generation:
                holder = chosen_parents[slot, _HOLDER]
                join(tree, lineages[holder, _LINEAGE], lineage, node, float(generation))
                lineages[holder, _LINEAGE], node = node, node + 1
            else:
                chosen_parents[slot, _STAMP], chosen_parents[slot, _PARENT] = generation, parent
                chosen_parents[slot, _HOLDER] = kept
                lineages[kept, _LINEAGE], lineages[kept, _X], lineages[kept, _Y] = lineage, x, y
                kept += 1
        count = kept
    tree.progress[STEPS] = steps
    return count == 1


def table_size(entries: int) -> int:
    """Returns a power of two that leaves a hash table at least three quarters empty."""
    return 1 << (4 * entries - 1).bit_length()
