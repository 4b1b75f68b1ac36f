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
from forebear.methods.mcmc.genealogy.nodes import (
    FIRST_COALESCENCE,
    FIRST_GENE,
    ROOT,
    Tree,
    as_index,
)
from forebear.methods.mcmc.sequences.patterns import SequenceLocus
from forebear.methods.mcmc.settings import RATE_CLASSES
from forebear.random.jit import inline, keep_apart, routine

_INFINITE_SITES = 1e9
_LOG_SHAPES = np.linspace(math.log(0.01), math.log(1000), 400)
_LEAST, _SLOWEST_CLASS = 1e-300, 1e-6
ANY_BASE, PURINES, PYRIMIDINES, INVARIANT, UNSEEN = range(5)


class Sequences(NamedTuple):
    """Of the trees of one part of the model. It has no trees if that part is not sequences."""

    model: Substitution
    patterns: Bases  # (tree, haplotype, pattern)
    sites: Floats  # (tree, pattern)
    widths: Ints  # by tree: its patterns
    lengths: Floats  # by tree
    roots: Floats  # (tree, base, pattern): the chance of the root's base, over its frequency
    constant: Floats  # (tree, pattern): its chance at a site that never changes
    class_table: Floats  # (shape, class)
    classes: Floats  # their relative rates
    rates: Floats  # a generation, for ANY_BASE to PYRIMIDINES; the share INVARIANT; UNSEEN's rate
    ages: Floats  # by node
    order: Ints  # the coalescences, parents first
    stamps: Ints  # by node: when its `outside` was worked out. NONE's is the time now
    below: Floats
    sent: Floats  # `below`, carried to the top of the node's branch
    outside: Floats  # at that top, of all the other tips
    scratch: Floats  # three more


def _class_table() -> Floats:
    shapes = np.exp(_LOG_SHAPES)[:, None]
    edges = special.gammaincinv(shapes, np.linspace(0, 1, RATE_CLASSES + 1))
    # A class that is slower still is no different, and its numbers would be slow subnormal ones.
    return (np.diff(special.gammainc(shapes + 1, edges)) * RATE_CLASSES).clip(_SLOWEST_CLASS)


def new_sequences(model: Substitution, loci: Sequence[SequenceLocus], classes: int) -> Sequences:
    kinds, width = np.max([(1, 1), *(each.patterns.shape for each in loci)], axis=0)
    nodes = 2 * max((len(each.genes) for each in loci), default=1)
    patterns, sites = np.zeros((len(loci), kinds, width), np.uint8), np.zeros((len(loci), width))
    roots, constant = np.zeros((len(loci), 4, width)), np.zeros((len(loci), width))
    bits, frequencies = np.arange(4)[:, None], model.frequencies[:, None]
    for n, locus in enumerate(loci):
        (rows, own), allowed = locus.patterns.shape, locus.patterns[-1] >> bits & 1
        patterns[n, :rows, :own], sites[n, :own] = locus.patterns, locus.sites
        roots[n, :, :own] = allowed / (allowed * frequencies).sum(0)
        shared = np.bitwise_and.reduce(locus.patterns) >> bits & 1
        constant[n, :own] = (shared * frequencies * roots[n, :, :own]).sum(0)
    return Sequences(
        model,
        patterns,
        sites,
        np.array([each.sites.size for each in loci], dtype=np.int64),
        np.array([each.length for each in loci], dtype=np.float64),
        roots,
        constant,
        _class_table(),
        classes=np.ones(classes),
        rates=np.zeros(5),
        ages=np.zeros(nodes),
        order=np.zeros(nodes, dtype=np.int64),
        stamps=np.zeros(nodes, dtype=np.int64),
        below=np.zeros((nodes, 4 * classes, width)),
        sent=np.zeros((nodes, 4 * classes, width)),
        outside=np.zeros((nodes, 4 * classes, width)),
        scratch=np.zeros((3, 4 * classes, width)),
    )


@inline
def set_rates(data: Sequences, n: int, numbers: Floats, rate: float) -> None:
    """`rate` is that of the whole locus."""
    model, frequencies, rates, columns = (
        data.model,
        data.model.frequencies,
        data.rates,
        data.model.columns,
    )
    is_infinite = model.kind == substitution.INFINITE_SITES
    kappa = kappas(
        model, numbers[columns[substitution.KAPPA]], numbers[columns[substitution.PYRIMIDINE_KAPPA]]
    )
    rates[INVARIANT], rates[UNSEEN] = numbers[columns[substitution.INVARIANT]], rate * is_infinite
    sites = _INFINITE_SITES if is_infinite else data.lengths[n] * (1 - rates[INVARIANT])
    rates[ANY_BASE], purines = (
        rate / sites / mean_rate(frequencies, kappa),
        frequencies[0] + frequencies[2],
    )
    rates[PURINES] = rates[ANY_BASE] * (purines * kappa[0] + 1 - purines)
    rates[PYRIMIDINES] = rates[ANY_BASE] * ((1 - purines) * kappa[1] + purines)
    if data.classes.size > 1:
        place = math.log(numbers[columns[substitution.SITE_SHAPE]]) - _LOG_SHAPES[0]
        place = min(max(place / (_LOG_SHAPES[1] - _LOG_SHAPES[0]), 0.0), _LOG_SHAPES.size - 1.001)
        row, share = int(place), place % 1
        for k in range(data.classes.size):
            data.classes[k] = (1 - share) * data.class_table[row, k] + share * data.class_table[
                row + 1, k
            ]


@routine
def carry(data: Sequences, width: int, generations: float, source: Floats, out: Floats) -> None:
    """Along a branch, in either direction."""
    keep_apart()
    frequencies, rates = data.model.frequencies, data.rates
    fa, fc, fg, ft = frequencies[0], frequencies[1], frequencies[2], frequencies[3]
    for k in range(data.classes.size):
        time = generations * data.classes[k]
        anew = -math.expm1(-rates[ANY_BASE] * time)
        purine, pyrimidine = (
            -math.expm1(-rates[PURINES] * time),
            -math.expm1(-rates[PYRIMIDINES] * time),
        )
        as_purine, as_pyrimidine = (purine - anew) / (fa + fg), (pyrimidine - anew) / (fc + ft)
        a, c, g, t = source[4 * k], source[4 * k + 1], source[4 * k + 2], source[4 * k + 3]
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
    keep_apart()
    for row in range(len(out)):
        for p in range(width):
            out[row, p] = one[row, p] * other[row, p]


@inline
def fill_with_root(data: Sequences, n: int, out: Floats) -> None:
    for row in range(len(out)):
        for p in range(data.widths[n]):
            out[row, p] = data.roots[n, row & 3, p]


@routine
def log_chance(data: Sequences, n: int, one: Floats, other: Floats) -> float:
    """From two sides of one point of the tree. Spoils `one`."""
    keep_apart()
    width, invariant, chances = data.widths[n], data.rates[INVARIANT], one[0]
    for row in range(len(one)):
        weight = data.model.frequencies[row & 3] * (1 - invariant) / data.classes.size
        for p in range(width):
            before = chances[p] if row else invariant * data.constant[n, p]
            chances[p] = before + weight * one[row, p] * other[row, p]
    total, product = 0.0, 1.0
    for p in range(width):
        if data.sites[n, p] == 1 and chances[p] > 1e-100:
            product *= chances[p]
            if product < 1e-200:
                total, product = total + math.log(product), 1.0
        else:
            total += data.sites[n, p] * math.log(max(chances[p], _LEAST))
    return total + math.log(product)


@inline
def children(tree: Tree, v: int) -> tuple[int, int]:
    nodes = tree.nodes
    return as_index(nodes[nodes[v].child].lower), as_index(nodes[nodes[v].other].lower)


@inline
def send(data: Sequences, tree: Tree, width: int, v: int) -> None:
    carry(data, width, data.ages[tree.nodes[v].upper] - data.ages[v], data.below[v], data.sent[v])


@inline
def gather(data: Sequences, tree: Tree, width: int, v: int) -> None:
    one, other = children(tree, v)
    multiply(width, data.sent[one], data.sent[other], data.below[v])


@routine
def prune_tree(data: Sequences, tree: Tree, n: int) -> tuple[float, float]:
    """At `ages`. Returns the log chance of the patterns, and the length of all branches."""
    width, first, length, count = data.widths[n], tree.indices[FIRST_COALESCENCE], 0.0, 1
    for gene in range(FIRST_GENE, first):
        pattern, own = data.patterns[n, tree.alleles[gene, 0]], data.below[gene]
        for row in range(len(own)):
            for p in range(width):
                own[row, p] = pattern[p] >> (row & 3) & 1
    data.order[0] = tree.indices[ROOT]
    for at in range(first - FIRST_GENE - 1):
        for child in children(tree, data.order[at]):
            data.order[count], count = child, count + (child >= first)
    for at in range(count - 1, -1, -1):
        for child in children(tree, data.order[at]):
            send(data, tree, width, child)
            length += data.ages[data.order[at]] - data.ages[child]
        gather(data, tree, width, data.order[at])
    fill_with_root(data, n, data.scratch[0])
    return log_chance(data, n, data.scratch[0], data.below[tree.indices[ROOT]]), length
