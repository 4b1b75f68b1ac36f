"""Exact tests by permutation: Hardy-Weinberg, linkage, and differences between populations.

Each shuffles what its null hypothesis says is exchangeable, and counts the shuffles that are at
least as extreme as the data. It stops once it has seen enough of those, which keeps the p-value
exact (Besag and Clifford 1991), so only small p-values cost much.

    Hardy-Weinberg   genes among individuals; the table's probability (Guo and Thompson 1992)
    linkage          one locus's genotypes against another's; G (Raymond and Rousset 1995)
    differentiation  individuals between two populations; G over loci (Goudet and others 1996)

Alleles and genotypes are codes from 0, and -1 is untyped.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, below, new_stream, seek

_TIE = 1e-8
_MOST, _FEWEST, _WORK = 50_000, 2000, 3 * 10**7  # shuffles, and items shuffled in one test
_ENOUGH_FOR_ONE_LOCUS, _ENOUGH_FOR_A_PAIR = 5000, 200


class Test(NamedTuple):
    p: float
    mc_error: float


@inline
def _shuffle(rng: Stream, items: Ints, count: int) -> None:
    """Makes the first `count` a random draw from them all."""
    for at in range(count):
        other = at + below(rng, items.size - at)
        items[at], items[other] = items[other], items[at]


@routine
def _improbability(genes: Ints, alleles: int, table: Ints, gains: Floats) -> float:
    """Minus the log probability of the genotypes, but for a constant. Leaves `table` empty."""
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
    """Σ n ln n over the cells. `rows` holds where each individual's row starts."""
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
def _difference(
    genes: Ints, chosen: Ints, size: int, bounds: Ints, totals: Ints, own: Ints, terms: Floats
) -> float:
    """Half of G, but for a constant. `own` has a last cell for the untyped."""
    for allele in range(own.size):
        own[allele] = 0
    for member in range(size):
        for gene in range(genes.shape[1]):
            own[genes[chosen[member], gene]] += 1
    total = 0.0
    for locus in range(bounds.size - 1):
        inside = everywhere = 0
        for allele in range(bounds[locus], bounds[locus + 1]):
            total += terms[own[allele]] + terms[totals[allele] - own[allele]]
            inside, everywhere = inside + own[allele], everywhere + totals[allele]
        total -= terms[inside] + terms[everywhere - inside]
    return total


@kernel
def _shuffle_individuals(
    key: Key,
    enough: int,
    most: int,
    genes: Ints,
    chosen: Ints,
    size: int,
    bounds: Ints,
    totals: Ints,
    own: Ints,
    terms: Floats,
) -> tuple[int, int]:
    rng = new_stream()
    seek(rng, key, 0, 0)
    observed = _difference(genes, chosen, size, bounds, totals, own, terms) - _TIE
    extreme = done = 0
    while extreme < enough and done < most:
        _shuffle(rng, chosen, size)
        extreme += _difference(genes, chosen, size, bounds, totals, own, terms) >= observed
        done += 1
    return extreme, done


def _test(
    shuffles: Callable[..., tuple[int, int]], key: Key, enough: int, most: int, *terms: object
) -> Test:
    extreme, done = shuffles(key, enough, most, *terms)
    p = extreme / done if extreme == enough else (extreme + 1) / (done + 1)
    return Test(p, math.sqrt(p * (1 - p) / done))


def _most(items: int) -> int:
    return max(_FEWEST, min(_MOST, _WORK // items))


def _n_log_n(largest: int) -> Floats:
    counts = np.arange(largest + 1.0)
    return xlogy(counts, counts)


def _recoded(codes: Ints) -> tuple[Ints, int]:
    kinds, positions = np.unique(codes.ravel(), return_inverse=True)
    return positions.astype(np.int64), kinds.size


def hardy_weinberg(genotypes: Ints, key: Key) -> Test | None:
    """`genotypes` is (individual, 2), all typed. None if they have one arrangement only."""
    genes, alleles = _recoded(genotypes)
    if len(genotypes) < 2 or genes.size - np.bincount(genes).max() < 2:
        return None
    gains = np.diff(gammaln(np.arange(1.0, genes.size + 2)))
    table = np.zeros(alleles**2, dtype=np.int64)
    most = _most(genes.size)
    return _test(_shuffle_genes, key, _ENOUGH_FOR_ONE_LOCUS, most, genes, alleles, table, gains)


def linkage(first: Ints, second: Ints, key: Key) -> Test | None:
    """Each holds a code for every individual's genotype."""
    typed = (first >= 0) & (second >= 0)
    (rows, height), (columns, width) = _recoded(first[typed]), _recoded(second[typed])
    if min(height, width) < 2 or max(height, width) == rows.size:
        return None
    terms = rows * width, columns, np.zeros(height * width, np.int64), np.diff(_n_log_n(rows.size))
    return _test(_shuffle_genotypes, key, _ENOUGH_FOR_A_PAIR, _most(rows.size), *terms)


def differentiation(first: Ints, second: Ints, key: Key, pairs: int = 1) -> Test:
    """Each is (locus, individual, copy). `pairs` is how many such tests are corrected together."""
    small, large = sorted((first, second), key=lambda codes: codes.shape[1])
    codes = np.concatenate([small, large], axis=1)
    bounds = np.cumsum([0, *(codes.max((1, 2)) + 1)])
    numbered = np.where(codes < 0, bounds[-1], codes + bounds[:-1, None, None])
    genes = np.ascontiguousarray(numbered.swapaxes(0, 1).reshape(codes.shape[1], -1))
    totals = np.bincount(genes.ravel(), minlength=bounds[-1] + 1)
    terms = genes, np.arange(len(genes)), small.shape[1], bounds, totals, np.zeros_like(totals)
    # Populations usually do differ, so that every test runs to the end.
    most = max(_FEWEST // 2, _most(small.size) // pairs)
    return _test(
        _shuffle_individuals, key, _ENOUGH_FOR_A_PAIR, most, *terms, _n_log_n(codes[0].size)
    )
