"""The statistics of a simulated locus, from its bits (`sites.py`).

They are defined in `statistics/summaries.py`. Shapes: `singles` is (population, statistic) and
`pairs` (pair, statistic), in the order of their names; each locus adds to them. `p` and `q` number
populations. Loops over sites add conditions as 0 or 1, since a branch could not be predicted.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints, Words
from forebear.markers.sequences.statistics.summaries import FARTHEST_FS
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.lanes import count_bits, lowest_bit
from forebear.random.streams import GOLDEN, u64

HAPLOTYPES, SEGREGATING, DIFFERENCES, VARIANCE, TAJIMA, PRIVATE = range(6)
RAREST_MEAN, RAREST_VARIANCE, SINGLETONS, DIVERSITY, COMMONEST, FU = range(6, 12)
PAIR_HAPLOTYPES, PAIR_SEGREGATING, WITHIN, BETWEEN = range(4)
_LOW_BITS = 0x5555555555555555  # of each site in a row


class Sampled(NamedTuple):
    """Which genes were sequenced: in each population, the first `sizes` from its edge."""

    edges: Ints  # of the populations, in genes
    sizes: Ints  # (locus, population)
    masks: Words  # (locus, population, word): a bit for each of those genes
    tajima: Floats  # (locus, population, 3): a₁, e₁ and e₂ of Tajima's D


class _Extent(NamedTuple):
    """How much of `SiteCounts` one locus fills."""

    sites: int
    haplotypes: int
    width: int  # words of a row


class SiteCounts(NamedTuple):
    """Scratch arrays for one locus's bases and haplotypes, and which slow statistics to give."""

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


def new_counts(genes: int, populations: int, sites: int, wanted: list[str]) -> SiteCounts:
    """Returns room to count a locus at which up to `sites` sites were hit."""
    return SiteCounts(
        needs_variance="pairwise_variance" in wanted,
        needs_fu="fu_fs" in wanted,
        copies=np.zeros((sites, populations, 4), dtype=np.int64),
        segregating_in=np.zeros(sites, dtype=np.int64),
        rows=np.zeros((genes, -(-sites // 32)), dtype=np.uint64),
        table=np.zeros(2 << genes.bit_length(), dtype=np.int64),
        examples=np.zeros(genes, dtype=np.int64),
        carriers=np.zeros((genes, populations), dtype=np.int64),
        differences=np.zeros(populations),
        chances=np.zeros(genes + 1),
    )


@inline
def _count_bases(planes: Words, masks: Words, sizes: Ints, work: SiteCounts) -> None:
    """Counts each population's copies of each base at each site, and where it segregates."""
    for site in range(len(planes)):
        work.segregating_in[site] = 0
        for p in range(len(masks)):
            low = high = both = 0
            for word in range(masks.shape[1]):
                a = planes[site, 0, word] & masks[p, word]
                b = planes[site, 1, word] & masks[p, word]
                low, high = low + count_bits(a), high + count_bits(b)
                both += count_bits(a & b)
            own = work.copies[site, p]
            own[0] = sizes[p] - low - high + both  # those that have the root's base
            own[1], own[2], own[3] = low - both, high - both, both
            work.segregating_in[site] += max(own[0], own[1], own[2], own[3]) < sizes[p]


@inline
def _fill_rows(planes: Words, rows: Words, width: int) -> None:
    """Transposes the bits, so that each gene's sites lie in one row of `width` words."""
    for gene in range(len(rows)):
        for word in range(width):
            rows[gene, word] = 0
    for site in range(len(planes)):
        for bit in range(2):
            mark = u64(1) << u64(2 * (site & 31) + bit)
            for word in range(planes.shape[2]):
                left = planes[site, bit, word]
                while left:
                    rows[u64(64 * word + lowest_bit(left)), site >> 5] |= mark
                    left &= left - u64(1)


@inline
def _apart(rows: Words, one: int, other: int, width: int) -> int:
    """Returns the number of sites at which two genes differ."""
    total = 0
    for word in range(width):
        bits = rows[u64(one), word] ^ rows[u64(other), word]
        total += count_bits((bits | bits >> u64(1)) & u64(_LOW_BITS))
    return total


@inline
def _find_haplotypes(work: SiteCounts, edges: Ints, sizes: Ints, width: int) -> int:
    """Fills in an example and the carriers of each haplotype. Returns how many there are."""
    found, last = 0, work.table.size - 1
    for at in range(work.table.size):
        work.table[at] = -1
    for p in range(sizes.size):
        for gene in range(edges[p], edges[p] + sizes[p]):
            mixed = u64(0)
            for word in range(width):
                bits = work.rows[gene, word]
                mixed = (mixed ^ bits ^ bits >> u64(32)) * u64(GOLDEN)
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
def _squared_differences(work: SiteCounts, p: int, haplotypes: int, width: int) -> float:
    """Returns the sum, over a population's pairs of genes, of their differences squared."""
    total = 0
    for one in range(haplotypes):
        if work.carriers[one, p]:
            own = 0
            for other in range(one):
                apart = _apart(work.rows, work.examples[one], work.examples[other], width)
                own += work.carriers[other, p] * apart * apart
            total += work.carriers[one, p] * own
    return float(total)


@inline
def _fu_fs(chances: Floats, genes: int, haplotypes: int, theta: float) -> float:
    """Returns Fu's Fs: the log odds of so many haplotypes or more, under Ewens' law.

    Genes are added in turn, and one that follows i others is new with chance θ / (θ + i).
    """
    for k in range(haplotypes + 1):
        chances[k] = 1.0 if k == 1 else 0.0
    for earlier in range(1, genes):
        new = theta / (theta + earlier)
        chances[haplotypes] += chances[haplotypes - 1] * new
        for k in range(min(haplotypes - 1, earlier + 1), 0, -1):
            chances[k] = chances[k] * (1 - new) + chances[k - 1] * new
    fewer = 0.0
    for k in range(haplotypes):
        fewer += chances[k]
    return min(max(math.log(chances[haplotypes] / fewer), -FARTHEST_FS), FARTHEST_FS)


@inline
def _add_single(
    work: SiteCounts, p: int, genes: int, tajima: Floats, extent: _Extent, out: Floats
) -> None:
    """Adds one population's statistics to `out`. `tajima` holds a₁, e₁ and e₂."""
    segregating = private = singletons = rarest_sum = rarest_squares = alike = 0
    for site in range(extent.sites):
        rarest = genes
        for copies in work.copies[site, p]:
            rarest = min(rarest, copies if copies else genes)
            alike += copies * copies
        if rarest < genes:
            segregating, singletons = segregating + 1, singletons + (rarest == 1)
            rarest_sum, rarest_squares = rarest_sum + rarest, rarest_squares + rarest * rarest
            private += work.segregating_in[site] == 1
    haplotypes = commonest = same = 0
    for copies in work.carriers[: extent.haplotypes, p]:
        haplotypes += copies > 0
        commonest = max(commonest, copies)
        same += copies * copies
    pairs = genes * (genes - 1) / 2
    total = (extent.sites * genes * genes - alike) / 2  # differences, summed over pairs
    work.differences[p] = total
    out[HAPLOTYPES] += haplotypes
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
        a1, e1, e2 = tajima[0], tajima[1], tajima[2]
        spread = math.sqrt(segregating * (e1 + e2 * (segregating - 1)))
        out[TAJIMA] += (total / pairs - segregating / a1) / spread
    if work.needs_variance:
        squares = _squared_differences(work, p, extent.haplotypes, extent.width)
        out[VARIANCE] += (squares - total * total / pairs) / max(pairs - 1, 1)
    if work.needs_fu:
        out[FU] += _fu_fs(work.chances, genes, haplotypes, total / pairs)


@inline
def _add_pair(work: SiteCounts, p: int, q: int, sizes: Ints, extent: _Extent, out: Floats) -> None:
    """Adds the statistics of two populations to `out`, after `_add_single` has seen both."""
    one, other, alike = sizes[p], sizes[q], 0
    for site in range(extent.sites):
        own = 0
        for base in range(4):
            own += work.copies[site, p, base] * work.copies[site, q, base]
        out[PAIR_SEGREGATING] += own < one * other
        alike += own
    for haplotype in range(extent.haplotypes):
        out[PAIR_HAPLOTYPES] += work.carriers[haplotype, p] + work.carriers[haplotype, q] > 0
    pairs = (one * (one - 1) + other * (other - 1)) / 2
    out[WITHIN] += (work.differences[p] + work.differences[q]) / pairs
    out[BETWEEN] += extent.sites - alike / (one * other)


@routine
def count_locus(
    planes: Words, sampled: Sampled, locus: int, work: SiteCounts, singles: Floats, pairs: Floats
) -> None:
    """Adds a locus's statistics, for the populations and pairs that have two sequences each."""
    keep_apart()
    sizes, width = sampled.sizes[locus], (len(planes) + 31) >> 5
    _count_bases(planes, sampled.masks[locus], sizes, work)
    _fill_rows(planes, work.rows, width)
    extent = _Extent(len(planes), _find_haplotypes(work, sampled.edges, sizes, width), width)
    for p in range(sizes.size):
        if sizes[p] > 1:
            _add_single(work, p, sizes[p], sampled.tajima[locus, p], extent, singles[p])
    if len(pairs):
        pair = 0
        for p in range(sizes.size):
            for q in range(p + 1, sizes.size):
                if min(sizes[p], sizes[q]) > 1:
                    _add_pair(work, p, q, sizes, extent, pairs[pair])
                pair += 1
