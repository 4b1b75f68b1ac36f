"""The probability of an alignment on a genealogy, by Felsenstein's (1981) pruning.

Each node holds, for every pattern and base, the chance of the tips below it given that base. Gamma
rates are four equally likely classes (Yang 1994). Infinite sites are the limit of very many sites
with a very low rate, where a site that needs two mutations is as good as impossible.

Shapes: a node's chances are (class × base, pattern). `below`, `sent` and `outside` hold them for
each gene and coalescence, and are scratch for one tree at a time.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from forebear.arrays import Bases, Floats, Ints
from forebear.markers.sequences.simulation import substitution
from forebear.markers.sequences.simulation.substitution import Substitution, kappas, mean_rate
from forebear.methods.mcmc.columns import FIRST_COALESCENCE, ROOT
from forebear.methods.mcmc.genealogy.nodes import FIRST_GENE, Genealogy, as_index
from forebear.methods.mcmc.sequences.patterns import SequenceLocus
from forebear.methods.mcmc.settings import RATE_CLASSES
from forebear.random.jit import inline, keep_apart, routine

_INFINITE_SITES = 1e9
_LOG_SHAPES = np.linspace(math.log(0.01), math.log(1000), 400)
_SLOWEST_CLASS = 1e-6
_LEAST, _SMALL_CHANCE, _SMALL_PRODUCT = 1e-300, 1e-100, 1e-200  # which keep clear of underflow
ANY_BASE, PURINES, PYRIMIDINES, INVARIANT, UNSEEN = range(5)


class Alignments(NamedTuple):
    """The alignments of one part of the model, and scratch. A part of microsatellites has none."""

    model: Substitution
    patterns: Bases  # (tree, haplotype, pattern)
    sites: Floats  # (tree, pattern)
    widths: Ints  # by tree: its patterns
    lengths: Floats  # by tree
    roots: Floats  # (tree, base, pattern): the chance of the root's base, over its frequency
    constant: Floats  # (tree, pattern): its chance at a site that never changes
    class_table: Floats  # (shape, class)
    classes: Floats  # their relative rates
    # ANY_BASE to PYRIMIDINES are rates of redrawing a site, a generation. INVARIANT is a share of
    # the sites. UNSEEN is the rate of mutation at all the sites that infinite sites leave out.
    rates: Floats
    ages: Floats  # by node
    order: Ints  # the coalescences, parents first
    stamps: Ints  # by node: when its `outside` was worked out. NONE's is the time now
    below: Floats
    sent: Floats  # `below`, carried to the top of the node's branch
    outside: Floats  # at that top, of all the other tips
    scratch: Floats  # three more


def _class_table() -> Floats:
    """Returns the mean relative rate in each class of sites, for each of a grid of gamma shapes."""
    shapes = np.exp(_LOG_SHAPES)[:, None]
    edges = special.gammaincinv(shapes, np.linspace(0, 1, RATE_CLASSES + 1))
    # A class that is slower still is no different, and its numbers would be slow subnormal ones.
    return (np.diff(special.gammainc(shapes + 1, edges)) * RATE_CLASSES).clip(_SLOWEST_CLASS)


def new_alignments(model: Substitution, loci: Sequence[SequenceLocus], classes: int) -> Alignments:
    """Returns the arrays for these loci, with so many classes of rates over sites."""
    haplotypes, width = np.max([(1, 1), *(each.patterns.shape for each in loci)], axis=0)
    nodes = 2 * max((len(each.genes) for each in loci), default=1)
    patterns = np.zeros((len(loci), haplotypes, width), np.uint8)
    sites = np.zeros((len(loci), width))
    roots, constant = np.zeros((len(loci), 4, width)), np.zeros((len(loci), width))
    bits, frequencies = np.arange(4)[:, None], model.frequencies[:, None]
    for n, locus in enumerate(loci):
        rows, own = locus.patterns.shape
        allowed = locus.patterns[-1] >> bits & 1  # the bases that the root may have
        patterns[n, :rows, :own], sites[n, :own] = locus.patterns, locus.sites
        roots[n, :, :own] = allowed / (allowed * frequencies).sum(0)
        shared = np.bitwise_and.reduce(locus.patterns) >> bits & 1
        constant[n, :own] = (shared * frequencies * roots[n, :, :own]).sum(0)
    return Alignments(
        model=model,
        patterns=patterns,
        sites=sites,
        widths=np.array([each.sites.size for each in loci], dtype=np.int64),
        lengths=np.array([each.length for each in loci], dtype=np.float64),
        roots=roots,
        constant=constant,
        class_table=_class_table(),
        classes=np.ones(classes),
        rates=np.zeros(UNSEEN + 1),
        ages=np.zeros(nodes),
        order=np.zeros(nodes, dtype=np.int64),
        stamps=np.zeros(nodes, dtype=np.int64),
        below=np.zeros((nodes, 4 * classes, width)),
        sent=np.zeros((nodes, 4 * classes, width)),
        outside=np.zeros((nodes, 4 * classes, width)),
        scratch=np.zeros((3, 4 * classes, width)),
    )


@inline
def set_rates(data: Alignments, n: int, numbers: Floats, rate: float) -> None:
    """Sets `rates` and `classes` for tree n, whose locus has `rate` mutations a generation."""
    frequencies, columns, rates = data.model.frequencies, data.model.columns, data.rates
    is_infinite = data.model.kind == substitution.INFINITE_SITES
    stated = numbers[columns[substitution.KAPPA]], numbers[columns[substitution.PYRIMIDINE_KAPPA]]
    purine_kappa, pyrimidine_kappa = kappas(data.model, *stated)
    rates[INVARIANT] = numbers[columns[substitution.INVARIANT]]
    rates[UNSEEN] = rate if is_infinite else 0.0
    sites = _INFINITE_SITES if is_infinite else data.lengths[n] * (1 - rates[INVARIANT])
    purines = frequencies[0] + frequencies[2]  # A and G
    rates[ANY_BASE] = rate / sites / mean_rate(frequencies, (purine_kappa, pyrimidine_kappa))
    rates[PURINES] = rates[ANY_BASE] * (purines * purine_kappa + 1 - purines)
    rates[PYRIMIDINES] = rates[ANY_BASE] * ((1 - purines) * pyrimidine_kappa + purines)
    if data.classes.size > 1:  # between two rows of the table, so just short of its last at most
        place = math.log(numbers[columns[substitution.SITE_SHAPE]]) - _LOG_SHAPES[0]
        place = min(max(place / (_LOG_SHAPES[1] - _LOG_SHAPES[0]), 0.0), _LOG_SHAPES.size - 1.001)
        row, share = int(place), place % 1
        for k in range(data.classes.size):
            lower, upper = data.class_table[row, k], data.class_table[row + 1, k]
            data.classes[k] = (1 - share) * lower + share * upper


@routine
def carry(data: Alignments, width: int, generations: float, source: Floats, out: Floats) -> None:
    """Writes to `out` the chances of `source` carried along a branch, in either direction.

    A site is redrawn from all bases, or else from those of its own kind (purine or pyrimidine), or
    else is kept. Only the first `width` patterns are worked out.
    """
    keep_apart()
    frequencies, rates = data.model.frequencies, data.rates
    fa, fc, fg, ft = frequencies[0], frequencies[1], frequencies[2], frequencies[3]
    for k in range(data.classes.size):
        time = generations * data.classes[k]
        anew = -math.expm1(-rates[ANY_BASE] * time)
        purine = -math.expm1(-rates[PURINES] * time)
        pyrimidine = -math.expm1(-rates[PYRIMIDINES] * time)
        as_purine, as_pyrimidine = (purine - anew) / (fa + fg), (pyrimidine - anew) / (fc + ft)
        a, c, g, t = source[4 * k], source[4 * k + 1], source[4 * k + 2], source[4 * k + 3]
        # First the two purines' rows are written, and then the two pyrimidines'.
        for first, one, other, within, kept in (
            (0, a, g, as_purine, 1 - purine),
            (1, c, t, as_pyrimidine, 1 - pyrimidine),
        ):
            wa, wg = fa * (anew + within * (1 - first)), fg * (anew + within * (1 - first))
            wc, wt = fc * (anew + within * first), ft * (anew + within * first)
            to_one, to_other = out[4 * k + first], out[4 * k + first + 2]
            for p in range(width):
                redrawn = wa * a[p] + wc * c[p] + wg * g[p] + wt * t[p]
                to_one[p], to_other[p] = kept * one[p] + redrawn, kept * other[p] + redrawn


@routine
def multiply(width: int, one: Floats, other: Floats, out: Floats) -> None:
    """Writes to `out` the product of two arrays of chances, in the first `width` patterns."""
    keep_apart()
    for row in range(len(out)):
        for p in range(width):
            out[row, p] = one[row, p] * other[row, p]


@inline
def fill_with_root(data: Alignments, n: int, out: Floats) -> None:
    """Writes to `out` what is known of the root's bases in tree n, for every class of rates."""
    for row in range(len(out)):
        for p in range(data.widths[n]):
            out[row, p] = data.roots[n, row & 3, p]


@routine
def log_chance(data: Alignments, n: int, one: Floats, other: Floats) -> float:
    """Returns the log probability of tree n's patterns, from the chances on the two sides of any
    one point of the tree. It overwrites `one`."""
    keep_apart()
    width, invariant, chances = data.widths[n], data.rates[INVARIANT], one[0]
    for row in range(len(one)):
        weight = data.model.frequencies[row & 3] * (1 - invariant) / data.classes.size
        for p in range(width):
            before = chances[p] if row else invariant * data.constant[n, p]
            chances[p] = before + weight * one[row, p] * other[row, p]
    total, product = 0.0, 1.0
    for p in range(width):
        if data.sites[n, p] == 1 and chances[p] > _SMALL_CHANCE:
            product *= chances[p]
            if product < _SMALL_PRODUCT:
                total, product = total + math.log(product), 1.0
        else:
            total += data.sites[n, p] * math.log(max(chances[p], _LEAST))
    return total + math.log(product)


@inline
def children(tree: Genealogy, v: int) -> tuple[int, int]:
    """Returns the genes or coalescences at the lower ends of coalescence v's two branches."""
    nodes = tree.nodes
    return as_index(nodes[nodes[v].child].lower), as_index(nodes[nodes[v].other].lower)


@inline
def send(data: Alignments, tree: Genealogy, width: int, v: int) -> None:
    """Sets v's `sent`, by carrying its `below` to the top of its branch."""
    carry(data, width, data.ages[tree.nodes[v].upper] - data.ages[v], data.below[v], data.sent[v])


@inline
def gather(data: Alignments, tree: Genealogy, width: int, v: int) -> None:
    """Sets coalescence v's `below`, from what its two children sent."""
    one, other = children(tree, v)
    multiply(width, data.sent[one], data.sent[other], data.below[v])


@routine
def prune_tree(data: Alignments, tree: Genealogy, n: int) -> tuple[float, float]:
    """Works out `below` and `sent` throughout tree n, with its nodes at `data.ages`.

    Returns the log probability of the patterns, and the length of all branches in generations.
    """
    width, first = data.widths[n], tree.indices[FIRST_COALESCENCE]
    for gene in range(FIRST_GENE, first):
        pattern, own = data.patterns[n, tree.alleles[gene, 0]], data.below[gene]
        for row in range(len(own)):
            for p in range(width):
                own[row, p] = pattern[p] >> (row & 3) & 1
    data.order[0] = tree.indices[ROOT]
    count = 1
    for at in range(first - FIRST_GENE - 1):
        for child in children(tree, data.order[at]):
            data.order[count] = child
            count += child >= first  # keeps only coalescences, without a jump to guess
    length = 0.0
    for at in range(count - 1, -1, -1):
        for child in children(tree, data.order[at]):
            send(data, tree, width, child)
            length += data.ages[data.order[at]] - data.ages[child]
        gather(data, tree, width, data.order[at])
    fill_with_root(data, n, data.scratch[0])
    return log_chance(data, n, data.scratch[0], data.below[tree.indices[ROOT]]), length
