"""One population without a tree.

While there are k lineages, all are alike. So it is enough to know how many mutations fall on each
level k, and then to go forward from the root: split a random lineage, mutate random ones, and so
on. Stretch i of `Branches` is the level with n − i lineages. The numbers come from the urn, or
from Hudson's waiting times under any history of sizes. The genes come out in order of age, and
are shuffled where that matters.

The urn is Ethier and Griffiths' (1987).
"""

import math

import numpy as np

from forebear.arrays import Alleles, Floats
from forebear.markers.microsatellites.simulation.mutations import MOST_MUTATIONS
from forebear.models.ancestry.genealogies.branches import LONGEST, Branches
from forebear.models.ancestry.genealogies.genealogy import least_copies
from forebear.models.ancestry.genealogies.hudson import coalescence_times
from forebear.models.ancestry.genealogies.timeline import COPIES, Timeline, copies_at, intensity_of
from forebear.random import vector
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import WIDTH, Lanes, convert, full, load, positions, store, total, where
from forebear.random.streams import Stream, new_stream


@routine
def always_large(timeline: Timeline, segments: int, genes: int) -> bool:
    """True if one deme is always large enough for continuous time, given its expected lineages.

    After a pair's intensity of coalescence Λ, about 2 / (2 / genes + Λ) lineages are left.
    """
    intensity = 2 / genes
    for s in range(segments):
        length = timeline.boundaries[s + 1] - timeline.boundaries[s]
        if timeline.demes[s, 0, COPIES] < least_copies(int(2 / intensity + 0.5)):
            return False
        intensity += intensity_of(timeline, s, 0)
        if copies_at(timeline, s, 0, length) < least_copies(int(2 / intensity)):
            return False
    return True


@inline
def _lineages(genes: int, at: int) -> Lanes:
    """Returns the number of lineages on each of sixteen levels, from level `at` on."""
    return max(genes - at - positions(np.int32, WIDTH), 2)


@routine
def draw_splits(
    shared: Stream, genes: int, shuffle: bool, sources: Alleles, order: Alleles
) -> None:
    """Draws which lineage splits at each level, and if asked a random `order` of the genes."""
    keep_apart()
    rng = new_stream()
    vector.seed_lanes(rng, shared)
    for at in range(0, genes - 1, WIDTH):
        store(sources, at, vector.below(rng, _lineages(genes, at) - 1))
    if shuffle:
        for at in range(0, genes, WIDTH):
            store(order, at, vector.below(rng, at + 1 + positions(np.int32, WIDTH)))
        for gene in range(genes):
            place = np.uint32(order[gene])
            order[gene] = order[place]
            order[place] = gene


@inline
def measure_levels(
    rng: Stream,
    timeline: Timeline,
    segments: int,
    genes: int,
    level_ends: Floats,
    branches: Branches,
) -> None:
    """Draws the total length of each level's lineages, in generations, into `branches`.

    `level_ends` is scratch: 0, and then the time at which each level ends.
    """
    ended, boundaries = 0, timeline.boundaries
    for s in range(segments):
        left = level_ends[1 + ended : genes]
        ended += coalescence_times(rng, timeline, s, 0, boundaries[s], boundaries[s + 1], left)
    for at in range(0, genes - 1, WIDTH):
        waits = convert(load(level_ends, at + 1, WIDTH) - load(level_ends, at, WIDTH), np.float32)
        lengths = max(waits, 0) * convert(_lineages(genes, at), np.float32)
        store(branches.lengths, at, min(lengths, LONGEST))


@routine
def draw_from_urn(shared: Stream, theta: float, genes: int, out: Alleles) -> int:
    """Draws the number of mutations on each level of a population of constant size, into `out`.

    Of k lineages, one mutates before any splits with odds θ : k − 1, so counts are geometric. θ is
    2 × gene copies × the rate per generation. Returns their sum, or -1 if there would be too many.
    """
    keep_apart()
    if not theta * (1 + math.log(genes)) <= MOST_MUTATIONS:
        return -1
    rng, made = new_stream(), full(0, np.int32, WIDTH)
    vector.seed_lanes(rng, shared)
    for at in range(0, genes - 1, WIDTH):
        odds = convert(_lineages(genes, at) - 1, np.float32) * min(1 / theta, LONGEST)
        counts = min(vector.exponentials(rng) / vector.log1p(odds), 2 * MOST_MUTATIONS)
        inside = positions(np.int32, WIDTH) < genes - 1 - at
        store(out, at, convert(counts, np.int32))
        made += where(inside, convert(counts, np.int32), 0)
    return total(made)
