"""The statistics of a simulated locus, from its bits (`sites.py`). They are defined in
`statistics/summaries.py`.

Shapes: `masks` is (population, word), of the genes that are typed. `singles` is (population,
statistic) and `pairs` (pair, statistic), in the order of their names; each locus adds to them.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from forebear.arrays import Floats, Ints, Words
from forebear.markers.sequences.statistics.summaries import FARTHEST_FS
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import u64

(
    HAPLOTYPES,
    SEGREGATING,
    DIFFERENCES,
    VARIANCE,
    TAJIMA,
    PRIVATE,
    RAREST_MEAN,
    RAREST_VARIANCE,
    SINGLETONS,
    DIVERSITY,
    COMMONEST,
    FU,
) = range(12)
PAIR_HAPLOTYPES, PAIR_SEGREGATING, WITHIN, BETWEEN = range(4)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def _ones(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, _, terms: builder.ctpop(terms[0])


ones = intrinsic(_ones)


class Counting(NamedTuple):
    needs_variance: bool
    needs_fu: bool
    copies: Ints  # (site, population, base)
    segregating_in: Ints  # by site: how many populations
    rows: Words  # (gene, word): both bits of 32 sites
    table: Ints  # of haplotypes, by a hash of their rows
    examples: Ints  # by haplotype: a gene that has it
    carriers: Ints  # (haplotype, population)
    differences: Floats  # by population: summed over its pairs
    chances: Floats  # by number of haplotypes


def new_counting(genes: int, populations: int, sites: int, wanted: list[str]) -> Counting:
    return Counting(
        "pairwise_variance" in wanted,
        "fu_fs" in wanted,
        np.zeros((sites, populations, 4), dtype=np.int64),
        np.zeros(sites, dtype=np.int64),
        np.zeros((genes, -(-sites // 32)), dtype=np.uint64),
        np.zeros(2 << genes.bit_length(), dtype=np.int64),
        np.zeros(genes, dtype=np.int64),
        np.zeros((genes, populations), dtype=np.int64),
        np.zeros(populations),
        np.zeros(genes + 1),
    )


@inline
def _count_bases(planes: Words, masks: Words, sizes: Ints, work: Counting) -> None:
    for site in range(len(planes)):
        work.segregating_in[site] = 0
        for p in range(len(masks)):
            low = high = both = 0
            for word in range(masks.shape[1]):
                a, b = (
                    planes[site, 0, word] & masks[p, word],
                    planes[site, 1, word] & masks[p, word],
                )
                low, high, both = low + ones(a), high + ones(b), both + ones(a & b)
            own = work.copies[site, p]
            own[0], own[1], own[2], own[3] = (
                sizes[p] - low - high + both,
                low - both,
                high - both,
                both,
            )
            work.segregating_in[site] += max(own[0], own[1], own[2], own[3]) < sizes[p]


@inline
def _fill_rows(planes: Words, rows: Words, width: int) -> None:
    for gene in range(len(rows)):
        for word in range(width):
            rows[gene, word] = 0
    for site in range(len(planes)):
        for bit in range(2):
            mark = u64(1) << u64(2 * (site & 31) + bit)
            for word in range(planes.shape[2]):
                left = planes[site, bit, word]
                while left:
                    rest = left & (left - u64(1))
                    rows[u64(64 * word + ones((left ^ rest) - u64(1))), site >> 5] |= mark
                    left = rest


@inline
def _apart(rows: Words, one: int, other: int, width: int) -> int:
    total = 0
    for word in range(width):
        bits = rows[u64(one), word] ^ rows[u64(other), word]
        total += ones((bits | bits >> u64(1)) & u64(0x5555555555555555))
    return total


@inline
def _find_haplotypes(work: Counting, edges: Ints, sizes: Ints, width: int) -> int:
    found, last = 0, work.table.size - 1
    for at in range(work.table.size):
        work.table[at] = -1
    for p in range(sizes.size):
        for gene in range(edges[p], edges[p] + sizes[p]):
            mixed = u64(0)
            for word in range(width):
                mixed = (mixed ^ work.rows[gene, word] ^ work.rows[gene, word] >> u64(32)) * _MIXER
            at = int(np.int64(mixed >> u64(40)) & last)
            while work.table[at] >= 0 and _apart(
                work.rows, gene, work.examples[work.table[at]], width
            ):
                at = (at + 1) & last
            if work.table[at] < 0:
                work.table[at], work.examples[found] = found, gene
                for each in range(sizes.size):
                    work.carriers[found, each] = 0
                found += 1
            work.carriers[work.table[at], p] += 1
    return found


@inline
def _squared_differences(work: Counting, p: int, kinds: int, width: int) -> float:
    total = 0
    for one in range(kinds):
        if work.carriers[one, p]:
            own = 0
            for other in range(one):
                apart = _apart(work.rows, work.examples[one], work.examples[other], width)
                own += work.carriers[other, p] * apart * apart
            total += work.carriers[one, p] * own
    return float(total)


@inline
def _fu_fs(chances: Floats, genes: int, kinds: int, theta: float) -> float:
    for k in range(kinds + 1):
        chances[k] = k == 1
    for earlier in range(1, genes):
        new = theta / (theta + earlier)
        chances[kinds] += chances[kinds - 1] * new
        for k in range(min(kinds - 1, earlier + 1), 0, -1):
            chances[k] = chances[k] * (1 - new) + chances[k - 1] * new
    fewer = 0.0
    for k in range(kinds):
        fewer += chances[k]
    return min(max(math.log(chances[kinds] / fewer), -FARTHEST_FS), FARTHEST_FS)


@inline
def _add_single(
    work: Counting, p: int, genes: int, tajima: Floats, sizes: tuple[int, int, int], out: Floats
) -> None:
    """`tajima` is a₁, e₁ and e₂, and `sizes` the sites, haplotypes and words of a row."""
    segregating = private = singletons = rarest_sum = rarest_squares = alike = 0
    for site in range(sizes[0]):
        rarest = genes
        for copies in work.copies[site, p]:
            rarest, alike = min(rarest, copies if copies else genes), alike + copies * copies
        if rarest < genes:
            segregating, singletons = segregating + 1, singletons + (rarest == 1)
            rarest_sum, rarest_squares = rarest_sum + rarest, rarest_squares + rarest * rarest
            private += work.segregating_in[site] == 1
    kinds = commonest = same = 0
    for copies in work.carriers[: sizes[1], p]:
        kinds, commonest, same = (
            kinds + (copies > 0),
            max(commonest, copies),
            same + copies * copies,
        )
    pairs, total = genes * (genes - 1) / 2, (sizes[0] * genes * genes - alike) / 2
    work.differences[p] = total
    out[HAPLOTYPES] += kinds
    out[COMMONEST] += commonest / genes
    if not segregating:
        return
    out[SEGREGATING] += segregating
    out[DIFFERENCES] += total / pairs
    out[PRIVATE] += private
    out[RAREST_MEAN] += rarest_sum / segregating
    out[RAREST_VARIANCE] += (rarest_squares - rarest_sum**2 / segregating) / segregating
    out[SINGLETONS] += singletons
    out[DIVERSITY] += (genes * genes - same) / (2 * pairs)
    if genes > 3:
        spread = math.sqrt(segregating * (tajima[1] + tajima[2] * (segregating - 1)))
        out[TAJIMA] += (total / pairs - segregating / tajima[0]) / spread
    if work.needs_variance:
        squares = _squared_differences(work, p, sizes[1], sizes[2])
        out[VARIANCE] += (squares - total * total / pairs) / max(pairs - 1, 1)
    if work.needs_fu:
        out[FU] += _fu_fs(work.chances, genes, kinds, total / pairs)


@inline
def _add_pair(
    work: Counting, p: int, q: int, sizes: Ints, sites: int, kinds: int, out: Floats
) -> None:
    one, other, alike = sizes[p], sizes[q], 0
    for site in range(sites):
        own = 0
        for base in range(4):
            own += work.copies[site, p, base] * work.copies[site, q, base]
        out[PAIR_SEGREGATING] += own < one * other
        alike += own
    for kind in range(kinds):
        out[PAIR_HAPLOTYPES] += work.carriers[kind, p] + work.carriers[kind, q] > 0
    pairs = (one * (one - 1) + other * (other - 1)) / 2
    out[WITHIN] += (work.differences[p] + work.differences[q]) / pairs
    out[BETWEEN] += sites - alike / (one * other)


@routine
def count_locus(
    planes: Words,
    masks: Words,
    edges: Ints,
    sizes: Ints,
    tajima: Floats,
    work: Counting,
    singles: Floats,
    pairs: Floats,
) -> None:
    """A population's typed genes are the first `sizes` from its edge."""
    keep_apart()
    sites, width, pair = len(planes), (len(planes) + 31) >> 5, 0
    _count_bases(planes, masks, sizes, work)
    _fill_rows(planes, work.rows, width)
    kinds = _find_haplotypes(work, edges, sizes, width)
    for p in range(sizes.size):
        if sizes[p] > 1:
            _add_single(work, p, sizes[p], tajima[p], (sites, kinds, width), singles[p])
    for p in range(sizes.size if len(pairs) else 0):
        for q in range(p + 1, sizes.size):
            if min(sizes[p], sizes[q]) > 1:
                _add_pair(work, p, q, sizes, sites, kinds, pairs[pair])
            pair += 1
