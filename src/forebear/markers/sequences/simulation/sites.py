"""Substitutions on a genealogy. Only sites that are hit are ever held.

A site is two bits for each gene, which say how its base differs from the root's, and 64 genes
share a word. Branches are taken from the oldest, so a substitution changes all the genes below it
alike. Gamma rates are summed out: a site's chance of the next hit grows with those it has had, as
in Pólya's urn.

Shapes: `planes` is (site held, bit, word), and `below` (node, word).
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints, Words
from forebear.markers.sequences.simulation import substitution
from forebear.markers.sequences.simulation.substitution import Substitution, fill_jumps, kappas
from forebear.markers.shared.rates import RATE, draw_around
from forebear.models.ancestry.genealogies.branches import Branches
from forebear.models.ancestry.genealogies.lineages import Tree
from forebear.random.continuous import gamma
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, below, u64, uniform
from forebear.random.urns import binomial
from forebear.random.vector import fill_poissons

MOST_EVENTS = 1_000_000  # at one locus
MOST_INFINITE_SITES = 20_000


class Sites(NamedTuple):
    """The sites of one locus that substitutions have hit, and the genes below each node."""

    planes: Words
    roots: Ints  # by site held: its base at the root
    places: Ints  # and its number among those that can vary
    held_as: Ints  # the reverse of `places`, where that agrees
    hits: Ints  # by event: its place
    below: Words
    tips: Ints  # by node: any gene below it
    jumps: Floats  # from `fill_jumps`


def new_sites(genes: int, most: int) -> Sites:
    """Returns room for up to `most` sites of so many genes."""
    words = -(-genes // 64)
    below = np.zeros((2 * genes - 1, words), dtype=np.uint64)
    tips = np.arange(2 * genes - 1)
    below[tips[:genes], tips[:genes] // 64] = np.uint64(1) << (tips[:genes] % 64).astype(np.uint64)
    roots, places, held_as = np.zeros((3, most), dtype=np.int64)
    planes, hits = np.zeros((most, 2, words), np.uint64), np.zeros(MOST_EVENTS, np.int64)
    return Sites(planes, roots, places, held_as, hits, below, tips, np.zeros((4, 4)))


@routine
def find_descendants(tree: Tree, sites: Sites) -> None:
    """Fills in the genes below each node of a finished tree."""
    keep_apart()
    nodes, words = sites.below.shape
    for node in range((nodes + 1) // 2, nodes):
        for word in range(words):
            sites.below[node, word] = 0
    for node in range(nodes - 1):
        parent = u64(tree.parent[node])
        sites.tips[parent] = sites.tips[node]
        for word in range(words):
            sites.below[parent, word] |= sites.below[node, word]


@inline
def _pick(point: float, a: float, b: float, c: float) -> int:
    """Returns the base, 0 to 3, on which a point falls among three running chances."""
    return int(point >= a) + int(point >= b) + int(point >= c)


@inline
def _hold(rng: Stream, sites: Sites, frequencies: Floats, held: int, place: int) -> None:
    """Starts site number `held`, for a place that is hit for the first time, and draws its root."""
    a, c, g = frequencies[0], frequencies[1], frequencies[2]
    sites.roots[held], sites.places[held] = _pick(uniform(rng), a, a + c, a + c + g), place
    sites.held_as[place] = held
    for word in range(sites.planes.shape[2]):
        sites.planes[held, 0, word] = sites.planes[held, 1, word] = 0


@inline
def _substitute(rng: Stream, sites: Sites, site: int, node: int, is_infinite: bool) -> None:
    """Draws the outcome of one event at a site, and gives it to every gene below `node`."""
    planes = sites.planes[u64(site)]
    word, bit = sites.tips[node] >> 6, u64(sites.tips[node] & 63)
    low, high = planes[0, word] >> bit & u64(1), planes[1, word] >> bit & u64(1)
    old = sites.roots[site] ^ np.int64(low | high << u64(1))
    jumps = sites.jumps[old]
    change = substitution.TRANSITION
    if not is_infinite:
        change = old ^ _pick(uniform(rng), jumps[0], jumps[1], jumps[2])
    for word in range(planes.shape[1]):
        planes[0, word] ^= sites.below[node, word] * u64(change & 1)
        planes[1, word] ^= sites.below[node, word] * u64(change >> 1)


@routine
def mutate_locus(
    rng: Stream,
    model: Substitution,
    numbers: Floats,
    length: int,
    branches: Branches,
    sites: Sites,
) -> int:
    """Draws the substitutions at a locus of `length` sites, after `find_descendants`.

    Returns how many sites are held, or -1 if there were too many events.
    """
    keep_apart()
    slowest, fastest = model.rate_bounds
    rate = draw_around(rng, numbers[RATE], numbers[RATE + 1], slowest, fastest)
    is_infinite = model.kind == substitution.INFINITE_SITES
    urn = 0.0  # the weight of the sites before any hit; 0 if all have one rate
    if not is_infinite:
        columns, (low, high) = model.columns, model.kappa_bounds
        shape = numbers[columns[substitution.KAPPA_SHAPE]]
        first = draw_around(rng, numbers[columns[substitution.KAPPA]], shape, low, high)
        second = draw_around(rng, numbers[columns[substitution.PYRIMIDINE_KAPPA]], shape, low, high)
        rate *= fill_jumps(model.frequencies, kappas(model, first, second), sites.jumps)
        varying = 1 - numbers[columns[substitution.INVARIANT]]
        length = binomial(rng, length, varying) if varying < 1 else length
        urn = length * numbers[columns[substitution.SITE_SHAPE]]
        rate *= length / varying * (gamma(rng, urn) / urn if urn else 1.0)
    stretches = len(sites.below) - 1
    most = len(sites.planes) if is_infinite else MOST_EVENTS
    made = fill_poissons(rng, branches.lengths, stretches, rate, most, branches.mutations)
    if not 0 <= made <= most:
        return -1
    held = events = 0
    for node in range(stretches - 1, -1, -1):
        for _ in range(branches.mutations[node]):
            if is_infinite:
                place = events
            elif urn and uniform(rng) * (urn + events) < events:
                place = sites.hits[below(rng, events)]
            else:
                place = below(rng, length)
            sites.hits[events] = place
            events += 1
            site = sites.held_as[place]
            if site >= held or sites.places[site] != place:
                _hold(rng, sites, model.frequencies, held, place)
                site, held = held, held + 1
            _substitute(rng, sites, site, node, is_infinite)
    return held
