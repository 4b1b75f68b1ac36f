"""The compiled twin of `statistics/details.py`, from the table of one locus's alleles.

Logarithms and the admixture estimate are in single precision, and agree with it to about 1e-6.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints, Singles
from forebear.markers.microsatellites.simulation.allele_table import AlleleTable
from forebear.markers.microsatellites.statistics import details as detail
from forebear.random import vector
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import (
    WIDTH,
    Lanes,
    convert,
    full,
    greatest,
    load,
    store,
    total,
    where,
)

_BISECTIONS = 20


class DetailDesign(NamedTuple):
    """What is known of the samples before any draw, and room to estimate admixture."""

    genes: Floats  # (locus, population): those that are typed
    whole: Floats  # (locus, population): individuals with two typed genes
    individuals: Ints  # by population
    by_size: bool  # the shapes that compare sizes are wanted
    triples: Ints  # (triple, 3): an admixed population, and its two parents
    # Scratch: the alleles of all loci in a row, as (population, allele).
    counts: Singles
    frequencies: Singles


@inline
def _singles(row: Floats, at: int) -> Lanes:
    """Returns sixteen numbers from `at` on, in single precision."""
    return convert(load(row, at, WIDTH), np.float32)


@inline
def _pairs_of_genes(table: AlleleTable, found: int, counts: Floats, out: Floats) -> None:
    """Fills in the shapes that are sums over pairs of genes of unlike size."""
    differences = fourth_powers = within_one = within_two = off_ladder = full(0, np.float64, WIDTH)
    for at in range(0, found, WIDTH):
        others, sizes = load(counts, at, WIDTH), load(table.sizes, at, WIDTH)
        for allele in range(found):
            # Only longer alleles count, so that each pair comes once.
            apart = max(sizes - table.sizes[allele], 0)
            pairs = where(apart > 0, others * counts[allele], 0)
            differences += pairs * apart
            fourth_powers += pairs * (apart * apart) * (apart * apart)
            within_one += where(apart < 1 + detail.SLACK, pairs, 0)
            within_two += where(apart < 2 + detail.SLACK, pairs, 0)
            rungs = convert(convert(apart + detail.SLACK, np.int32), np.float64)
            off_ladder += where(apart - rungs > detail.SLACK, pairs, 0)
    out[detail.DIFFERENCES], out[detail.FOURTH_POWERS] = total(differences), total(fourth_powers)
    out[detail.ONE_APART], out[detail.TWO_APART] = total(within_one), total(within_two - within_one)
    out[detail.OFF_LADDER] = total(off_ladder)


@routine
def shapes(
    table: AlleleTable, found: int, design: DetailDesign, locus: int, population: int, out: Floats
) -> None:
    """Fills in `out` (shape,) for one population, from the table's `found` alleles."""
    keep_apart()
    counts = table.counts[population]
    rare = commonest = logs = full(0, np.float32, WIDTH)
    for at in range(0, found, WIDTH):
        count = _singles(counts, at)
        is_rare = count * detail.RARE_PER_GENE <= design.genes[locus, population]
        rare, commonest = rare + where(is_rare, min(count, 1), 0), max(commonest, count)
        logs += count * vector.log(max(count, 1))
    out[detail.RARE], out[detail.COMMONEST] = total(rare), greatest(commonest)
    out[detail.COUNT_LOGS] = total(logs)
    if design.by_size:
        _pairs_of_genes(table, found, counts, out)


@routine
def assignment(
    table: AlleleTable,
    found: int,
    design: DetailDesign,
    locus: int,
    heterozygotes: Floats,
    out: Floats,
) -> None:
    """Fills in −log10 of the chance of one population's genotypes, given another's alleles.

    `out` is (individuals' population, source), per individual, and NaN where either is untyped.
    """
    keep_apart()
    genes, whole, populations = design.genes[locus], design.whole[locus], len(out)
    for source in range(populations):
        for own in range(populations):
            out[own, source] = -heterozygotes[own] * math.log(2)
        for at in range(0, found, WIDTH):
            weights = _singles(table.counts[source], at) + 1 / found
            first = vector.log(weights * (1 / (genes[source] + 1)))
            second = vector.log((weights + 1) * (1 / (genes[source] + 1)))
            for own in range(populations):
                twice = _singles(table.homozygotes[own], at) * min(whole[own], 1.0)
                once = _singles(table.counts[own], at) - twice
                out[own, source] -= total(once * first + twice * second)
        second_gene = math.log1p(1 / (genes[source] + 1))
        for own in range(populations):
            scale = math.log(10) * design.individuals[own] if genes[own] * genes[source] else np.nan
            out[own, source] = (out[own, source] + whole[own] * second_gene) / scale


@routine
def hold_frequencies(
    table: AlleleTable, found: int, design: DetailDesign, locus: int, held: int
) -> int:
    """Adds a locus's alleles to the `held` that the design has. Returns how many it has now.

    A locus counts only if every population is typed there.
    """
    for genes in design.genes[locus]:
        if not genes:
            return held
    for population in range(len(design.counts)):
        for at in range(0, found + 1, WIDTH):
            counts = _singles(table.counts[population], at)
            store(design.counts[population], held + at, counts)
            frequencies = counts / design.genes[locus, population]
            store(design.frequencies[population], held + at, frequencies)
        store(design.counts[population], held + found, full(0, np.float32, WIDTH))
    return held + found


@inline
def _slope(design: DetailDesign, held: int, triple: Ints, share: float) -> float:
    """Returns the slope of a triple's log likelihood in the first parent's share.

    It is Σ count · (p₁ − p₂) / (p₂ + share · (p₁ − p₂)) over the admixed population's alleles.
    """
    admixed, first_parent, second_parent = triple[0], triple[1], triple[2]
    slope = full(0, np.float32, WIDTH)
    for at in range(0, held, WIDTH):
        second = load(design.frequencies[second_parent], at, WIDTH)
        gaps = load(design.frequencies[first_parent], at, WIDTH) - second
        slope += load(design.counts[admixed], at, WIDTH) * gaps / max(second + gaps * share, 1e-20)
    return total(slope)


@routine
def admixture(design: DetailDesign, held: int, out: Floats) -> None:
    """Fills in each triple's likeliest share of the first parent, by bisection.

    All triples take each step together, so that none waits for its own last one.
    """
    keep_apart()
    low, high, triples = detail.LEAST_SHARE, 1 - detail.LEAST_SHARE, design.triples
    step = (high - low) / 2
    for k in range(out.size):
        out[k] = low
    for _ in range(_BISECTIONS):
        for k in range(out.size):
            # By arithmetic, since a branch here could not be predicted.
            out[k] += step * (_slope(design, held, triples[k], out[k] + step) > 0)
        step /= 2
    for k in range(out.size):
        at_low = _slope(design, held, triples[k], low)
        at_high = _slope(design, held, triples[k], high)
        if at_low <= 0 or at_high > 0:
            out[k] = 0.0 if at_low < 0 else 1.0 if at_high > 0 else 0.5
