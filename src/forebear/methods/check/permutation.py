"""Exact tests by permutation: Hardy-Weinberg, linkage, and differences between populations.

Each shuffles what its null hypothesis says is exchangeable, and counts the shuffles that are at
least as extreme as the data. It stops once it has seen enough of those, which keeps the p-value
exact (Besag and Clifford 1991), so only small p-values cost much.

    Hardy-Weinberg   genes among individuals; the table's probability (Guo and Thompson 1992)
    linkage          one locus's genotypes against another's; G (Raymond and Rousset 1995)
    differentiation  individuals between two populations; G over loci (Goudet and others 1996)

Alleles and genotypes are codes from 0, and -1 is untyped. Each `_shuffle_...` kernel goes on until
it has seen `enough` extreme shuffles or done the `most`, and returns those two counts. It adds each
comparison to its count as a number, to keep a jump out of the hot loop.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, below, new_stream, seek

_TIE = 1e-8
_FEWEST_SHUFFLES, _MOST_SHUFFLES = 2000, 50_000
_WORK = 3 * 10**7  # items shuffled in one test
_ENOUGH_FOR_ONE_LOCUS, _ENOUGH_FOR_A_PAIR = 5000, 200  # extreme shuffles


class PValue(NamedTuple):
    p: float
    mc_error: float


class _TwoSamples(NamedTuple):
    """Two samples pooled. Alleles are numbered across loci, and one last number is the untyped."""

    genes: Ints  # (individual, locus × copy)
    order: Ints  # of the individuals; the first `size` make up the smaller sample
    size: int
    bounds: Ints  # the first allele of each locus, and the end of the last
    totals: Ints  # by allele, its copies in both samples
    own: Ints  # by allele, scratch for its copies in the smaller sample
    n_log_n: Floats  # by n


@inline
def _shuffle(rng: Stream, items: Ints, count: int) -> None:
    """Makes the first `count` items a random draw from them all."""
    for at in range(count):
        other = at + below(rng, items.size - at)
        items[at], items[other] = items[other], items[at]


@routine
def _improbability(genes: Ints, alleles: int, table: Ints, gains: Floats) -> float:
    """Returns minus the log probability of the genotypes given the alleles, but for a constant.

    That is Σ ln n! − H ln 2, with n individuals of each genotype and H heterozygotes in all.
    Consecutive genes form an individual. `gains[n]` is ln (n + 1)! − ln n!. `table` is scratch, and
    is all 0 before and after.
    """
    total = 0.0
    for at in range(0, genes.size, 2):
        low, high = min(genes[at], genes[at + 1]), max(genes[at], genes[at + 1])
        cell = low * alleles + high
        total += gains[table[cell]] - (math.log(2) if low != high else 0.0)
        table[cell] += 1
    for at in range(0, genes.size, 2):
        table[min(genes[at], genes[at + 1]) * alleles + max(genes[at], genes[at + 1])] = 0
    return total


@kernel
def _shuffle_genes(
    key: Key, enough: int, most: int, genes: Ints, alleles: int, table: Ints, gains: Floats
) -> tuple[int, int]:
    rng = new_stream()
    seek(rng, key, 0, 0)
    observed = _improbability(genes, alleles, table, gains) - _TIE
    extreme = done = 0
    while extreme < enough and done < most:
        for at in range(1, genes.size, 2):  # a partner for each gene that has none yet
            other = at + below(rng, genes.size - at)
            genes[at], genes[other] = genes[other], genes[at]
        extreme += _improbability(genes, alleles, table, gains) >= observed
        done += 1
    return extreme, done


@routine
def _association(rows: Ints, columns: Ints, table: Ints, gains: Floats) -> float:
    """Returns Σ n ln n over the table of two loci's genotypes: half of G, but for a constant.

    An individual's cell is `rows + columns`. `gains[n]` is the rise in n ln n from n to n + 1.
    `table` is scratch, and is all 0 before and after.
    """
    total = 0.0
    for at in range(rows.size):
        total += gains[table[rows[at] + columns[at]]]
        table[rows[at] + columns[at]] += 1
    for at in range(rows.size):
        table[rows[at] + columns[at]] = 0
    return total


@kernel
def _shuffle_genotypes(
    key: Key, enough: int, most: int, rows: Ints, columns: Ints, table: Ints, gains: Floats
) -> tuple[int, int]:
    rng = new_stream()
    seek(rng, key, 0, 0)
    observed = _association(rows, columns, table, gains) - _TIE
    extreme = done = 0
    while extreme < enough and done < most:
        _shuffle(rng, columns, columns.size - 1)
        extreme += _association(rows, columns, table, gains) >= observed
        done += 1
    return extreme, done


@routine
def _difference(samples: _TwoSamples) -> float:
    """Returns half of G for the two samples' alleles, summed over loci, but for a constant."""
    genes, order, size, bounds, totals, own, n_log_n = samples
    for allele in range(own.size):
        own[allele] = 0
    for member in range(size):
        for gene in range(genes.shape[1]):
            own[genes[order[member], gene]] += 1
    total = 0.0
    for locus in range(bounds.size - 1):
        inside = everywhere = 0
        for allele in range(bounds[locus], bounds[locus + 1]):
            total += n_log_n[own[allele]] + n_log_n[totals[allele] - own[allele]]
            inside += own[allele]
            everywhere += totals[allele]
        total -= n_log_n[inside] + n_log_n[everywhere - inside]
    return total


@kernel
def _shuffle_individuals(key: Key, enough: int, most: int, samples: _TwoSamples) -> tuple[int, int]:
    rng = new_stream()
    seek(rng, key, 0, 0)
    observed = _difference(samples) - _TIE
    extreme = done = 0
    while extreme < enough and done < most:
        _shuffle(rng, samples.order, samples.size)
        extreme += _difference(samples) >= observed
        done += 1
    return extreme, done


def _p_value(extreme: int, done: int, enough: int) -> PValue:
    """Returns Besag and Clifford's p-value. The data count as a shuffle unless it stopped early."""
    p = extreme / done if extreme == enough else (extreme + 1) / (done + 1)
    return PValue(p, math.sqrt(p * (1 - p) / done))


def _most_shuffles(items: int) -> int:
    return max(_FEWEST_SHUFFLES, min(_MOST_SHUFFLES, _WORK // items))


def _n_log_n(largest: int) -> Floats:
    counts = np.arange(largest + 1.0)
    return xlogy(counts, counts)


def _recoded(codes: Ints) -> tuple[Ints, int]:
    """Returns the codes flattened and renumbered from 0 without gaps, and the number of kinds."""
    kinds, positions = np.unique(codes.ravel(), return_inverse=True)
    return positions.astype(np.int64), kinds.size


def hardy_weinberg(genotypes: Ints, key: Key) -> PValue | None:
    """Tests Hardy-Weinberg proportions; None if the genes have only one arrangement.

    `genotypes` is (individual, 2), and all are typed.
    """
    genes, alleles = _recoded(genotypes)
    if len(genotypes) < 2 or genes.size - np.bincount(genes).max() < 2:
        return None
    gains = np.diff(gammaln(np.arange(1.0, genes.size + 2)))
    table = np.zeros(alleles**2, dtype=np.int64)
    enough, most = _ENOUGH_FOR_ONE_LOCUS, _most_shuffles(genes.size)
    return _p_value(*_shuffle_genes(key, enough, most, genes, alleles, table, gains), enough)


def linkage(first: Ints, second: Ints, key: Key) -> PValue | None:
    """Tests two loci for association; None if no shuffle could change the statistic.

    `first` and `second` hold a code for every individual's genotype.
    """
    typed = (first >= 0) & (second >= 0)
    (rows, height), (columns, width) = _recoded(first[typed]), _recoded(second[typed])
    if min(height, width) < 2 or max(height, width) == rows.size:
        return None
    table = np.zeros(height * width, np.int64)
    gains = np.diff(_n_log_n(rows.size))
    enough, most = _ENOUGH_FOR_A_PAIR, _most_shuffles(rows.size)
    extreme, done = _shuffle_genotypes(key, enough, most, rows * width, columns, table, gains)
    return _p_value(extreme, done, enough)


def differentiation(first: Ints, second: Ints, key: Key, pairs: int = 1) -> PValue:
    """Tests whether two samples differ in their allele frequencies.

    Args:
        first: One sample's allele codes, as (locus, individual, copy).
        second: The other's.
        pairs: How many such tests are made together. They share the work, so each has fewer
            shuffles.
    """
    small, large = sorted((first, second), key=lambda codes: codes.shape[1])
    codes = np.concatenate([small, large], axis=1)
    bounds = np.cumsum([0, *(codes.max((1, 2)) + 1)])
    numbered = np.where(codes < 0, bounds[-1], codes + bounds[:-1, None, None])
    genes = np.ascontiguousarray(numbered.swapaxes(0, 1).reshape(codes.shape[1], -1))
    totals = np.bincount(genes.ravel(), minlength=bounds[-1] + 1)
    order, scratch = np.arange(len(genes)), np.zeros_like(totals)
    n_log_n = _n_log_n(codes[0].size)
    samples = _TwoSamples(genes, order, small.shape[1], bounds, totals, scratch, n_log_n)
    # Populations usually do differ, so that every test runs to the end.
    most = max(_FEWEST_SHUFFLES // 2, _most_shuffles(small.size) // pairs)
    extreme, done = _shuffle_individuals(key, _ENOUGH_FOR_A_PAIR, most, samples)
    return _p_value(extreme, done, _ENOUGH_FOR_A_PAIR)
