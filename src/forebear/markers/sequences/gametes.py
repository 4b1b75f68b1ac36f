"""The four-gamete test: two sites that show all four combinations of their bases cannot have
mutated once each on one tree. Either recombination came between them, or one mutated twice.

A pair of sites is compared in the sequences that are typed at both.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forebear.arrays import Bases, Flags, Ints
from forebear.cautions import Caution, Code
from forebear.data.options import some
from forebear.markers.sequences.container import Alignment, is_typed
from forebear.markers.sequences.statistics.formulas import base_counts, haplotypes

_BLOCK = 1000  # sites that are compared with all others at once, which bounds the memory
_SEARCH_SECONDS = 20
_SHUFFLES = 999
_MOST_SITES_TESTED = 300
_CONVINCING_P = 0.01


class FourGametes(NamedTuple):
    """What the four-gamete test finds among the pairs of sites that have two bases each."""

    pairs_compared: int
    incompatible_pairs: int
    intervals: list[tuple[int, int]]  # of sites, apart from each other, that each need a crossover


def bases_seen(bases: Bases) -> Ints:
    """Returns how many of A, C, G and T occur at each site."""
    return np.count_nonzero(base_counts(bases), axis=1)


def two_base_sites(bases: Bases) -> Ints:
    """Returns the indices of the sites at which exactly two bases occur."""
    return np.flatnonzero(bases_seen(bases) == 2)


def incompatible(bases: Bases, block: slice = slice(None)) -> Flags:
    """True for each pair of sites that shows all four gametes, as (site of the block, site).

    `bases` is (sequence, site), and each site must have two bases.
    """
    typed = is_typed(bases)
    is_higher = bases == (bases * typed).max(0, initial=0)
    marks = [each.astype(np.float32) for each in (is_higher, typed & ~is_higher)]
    return np.logical_and.reduce([one[:, block].T @ other > 0 for one in marks for other in marks])


def four_gametes(bases: Bases) -> FourGametes:
    """Tests every pair of two-base sites. `bases` is (sequence, site).

    The intervals are as many as Hudson and Kaplan's (1985) least number of recombinations.
    """
    sites = two_base_sites(bases)
    distinct = haplotypes(bases[:, sites])[0]
    intervals = []
    pairs = start = 0  # the next interval may not begin before `start`
    for first in range(0, sites.size, _BLOCK):
        for right, row in enumerate(incompatible(distinct, slice(first, first + _BLOCK)), first):
            lefts = np.flatnonzero(row[:right])
            pairs += lefts.size
            if lefts.size and lefts[-1] >= start:
                intervals.append((int(sites[lefts[-1]]), int(sites[right])))
                start = right
    return FourGametes(sites.size * (sites.size - 1) // 2, pairs, intervals)


def recombination_p(locus: Alignment) -> float | None:
    """Returns the p-value of a permutation test for recombination, or None if no pair fails.

    It asks whether the pairs of sites that fail the four-gamete test are further apart than pairs
    at random. Repeated mutation alone gives no such trend (McVean, Awadalla and Fearnhead 2002).
    """
    counts = base_counts(locus.bases)
    sites = np.flatnonzero((np.count_nonzero(counts, axis=1) == 2) & ((counts > 1).sum(1) == 2))
    sites = sites[:: 1 + sites.size // _MOST_SITES_TESTED]
    one, other = np.nonzero(np.triu(incompatible(haplotypes(locus.bases[:, sites])[0])))
    if not one.size:
        return None
    places = sites if locus.positions is None else locus.positions[sites]
    rng = np.random.default_rng(1)
    observed = np.abs(places[one] - places[other]).sum()
    shuffled = (rng.permutation(places) for _ in range(_SHUFFLES))
    as_far = sum(np.abs(each[one] - each[other]).sum() >= observed - 1e-9 for each in shuffled)
    return float(as_far + 1) / (_SHUFFLES + 1)


def recombination_warnings(loci: Sequence[Alignment]) -> list[Caution]:
    """Returns a warning if any locus shows recombination, for methods that assume none."""
    found = [each.name for each in loci if (recombination_p(each) or 1) <= _CONVINCING_P]
    if not found:
        return []
    warning = Caution(
        Code.RECOMBINATION,
        f"there is recombination within {some(found)}, which this model leaves out",
        "it mimics growth and a larger size, so use a block without any (forebear stats --json "
        "lists the breaks, and --exclude-sites cuts), or give ABC a recombination_rate",
    )
    return [warning]


def _fewest_that_cover(clashes: Flags) -> Flags:
    """Marks the fewest sites that include one of each clashing pair, by integer programming.

    `clashes` is (site, site). Sites with the same clashes go or stay together. If time runs out,
    more than the fewest may be marked.
    """
    from scipy import optimize, sparse

    _, first, kind_of, copies = np.unique(
        clashes, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    # The solver of SciPy 1.13 takes only 32-bit indices.
    pairs = np.argwhere(np.triu(clashes[first][:, first])).astype(np.int32)
    rows = np.repeat(np.arange(len(pairs), dtype=np.int32), 2)
    matrix = sparse.csr_array((np.ones(rows.size), (rows, pairs.ravel())), (len(pairs), first.size))
    found = optimize.milp(
        copies,
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(matrix, lb=1),
        options={"time_limit": _SEARCH_SECONDS},
    )
    return np.asarray(clashes.any(1) if found.x is None else (found.x > 0.5)[kind_of.ravel()])


def breaking_sites(locus: Alignment) -> tuple[Ints, Ints]:
    """Returns the sites that break the infinite-sites model, and the fewest that must go."""
    sites = locus.variable_sites()
    bases = haplotypes(locus.bases[:, sites])[0]
    if locus.ancestral is not None:
        bases = np.vstack([bases, locus.ancestral[sites]])
    is_plain = (bases_seen(bases) == 2) & is_typed(bases).all(0)
    clashes, plain = incompatible(bases[:, is_plain]), sites[is_plain]
    removed = plain[_fewest_that_cover(clashes)] if clashes.any() else plain[:0]
    others = sites[~is_plain]
    return np.union1d(others, plain[clashes.any(1)]), np.union1d(others, removed)
