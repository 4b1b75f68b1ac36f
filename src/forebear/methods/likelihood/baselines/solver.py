"""The recursion for a sample's probability, solved exactly. For a few genes and constant sizes.

With q(n) the probability of the genes in a given order, c a pair's rate of coalescence, and R the
total rate of events,

    R q(n) = Σ_aj [ C(n_aj, 2) c_a q(n − e_aj) + n_aj μ Σ_i P_ij q(n − e_aj + e_ai)
                    + n_aj Σ_b m_ab q(n − e_aj + e_bj) ].

One gene has q = 1 / K under KAM. Under a stepwise model states are taken up to a shift, one gene
has q = 1, and states wider than a limit are dropped, which is raised until it no longer matters.

The recursion is that of De Iorio and Griffiths (2004). Shapes: `sample` is (gene, 2), with deme
and allele, and the system is a sparse (state, state) matrix, solved one sample size at a time.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.likelihoods.histories.sampler import ModelPoint
from forebear.models.ancestry.genealogies.timeline import COPIES

Genes = tuple[tuple[int, int], ...]  # (allele, deme), sorted
_MOST_TERMS = 3_000_000
_MOST_GENES, _MOST_GENES_UNDER_KAM = 8, 20
_FIRST_MARGIN = 8  # repeats by which a state may at first be wider than the sample
_PRECISION = 1e-6
_LARGEST_RESIDUAL = 1e-11


def _canonical(genes: list[tuple[int, int]], alleles: int) -> Genes:
    """Returns the one form of all the states that differ only by a shift, or by KAM's names."""
    if alleles:  # all alleles are alike, so they are named by where their genes are
        demes_of: dict[int, list[int]] = {}
        for allele, deme in sorted(genes):
            demes_of.setdefault(allele, []).append(deme)
        ordered = sorted(demes_of.values())
        return tuple((name, deme) for name, demes in enumerate(ordered) for deme in demes)
    genes.sort()
    least = genes[0][0]
    return tuple((allele - least, deme) for allele, deme in genes) if least else tuple(genes)


def _parents(
    point: ModelPoint, allele: int, others: list[tuple[int, int]], width: int
) -> Iterator[tuple[int, float]]:
    """Yields each allele that can mutate to this one within the width, with that step's chance."""
    alleles, p = point.mutation.alleles, point.mutation.p
    if alleles:
        yield from ((parent, 1 / (alleles - 1)) for parent in range(alleles) if parent != allele)
        return
    reach = width if p else 1
    lowest = max(others[-1][0] - width, allele - reach)
    for parent in range(lowest, min(others[0][0] + width, allele + reach) + 1):
        if parent != allele:
            yield parent, (1 - p) * p ** (abs(parent - allele) - 1) / 2


def _terms(
    point: ModelPoint, genes: Genes, width: int
) -> Iterator[tuple[list[tuple[int, int]], float]]:
    """Yields each earlier state, with its coefficient divided by the total rate."""
    copies = point.timeline.demes[0, :, COPIES]
    sizes = Counter(deme for _, deme in genes)
    flows = np.diff(point.timeline.sources[0], prepend=0).tolist()
    total = sum(
        n * ((n - 1) / (2 * copies[d]) + point.mutation.rate + sum(flows[d]))
        for d, n in sizes.items()
    )
    for (allele, deme), count in Counter(genes).items():
        others = list(genes)
        share = count / total
        others.remove((allele, deme))
        if count > 1:
            yield list(others), share * (count - 1) / (2 * copies[deme])
        for parent, chance in _parents(point, allele, others, width):
            yield [*others, (parent, deme)], share * point.mutation.rate * chance
        for source, rate in enumerate(flows[deme]):
            if rate > 0:
                yield [*others, (allele, source)], share * rate


def _solve_linear(system: Any, known: Floats) -> Floats:
    solution, status = linalg.lgmres(system, known, rtol=1e-13, atol=0.0)
    # Rounding can keep a sound solution from so tight a tolerance, so the residual decides.
    if status and not np.linalg.norm(system @ solution - known) <= _LARGEST_RESIDUAL:
        raise ForebearError("the exact solver did not converge; use the default proposal")
    return solution


def _probability(point: ModelPoint, sample: Genes, width: int) -> float:
    """Returns q of the sample, with states that span over `width` repeats dropped."""
    index = {sample: 0}
    states = [sample]
    rows, columns, values = [], [], []
    for row, genes in enumerate(states):  # the list grows as states are found
        if len(genes) == 1:
            continue
        for earlier, coefficient in _terms(point, genes, width):
            state = _canonical(earlier, point.mutation.alleles)
            if index.setdefault(state, len(states)) == len(states):
                states.append(state)
            rows.append(row)
            columns.append(index[state])
            values.append(coefficient)
        if len(values) > _MOST_TERMS:
            raise ForebearError(
                "the sample is too large to solve exactly; use the default proposal"
            )
    steps = sparse.csr_array((values, (rows, columns)), shape=(len(states),) * 2)
    lengths = np.array([len(genes) for genes in states])
    solution = np.where(lengths == 1, 1 / max(point.mutation.alleles, 1), 0.0)
    for length in range(2, len(sample) + 1):  # a level needs only the one below
        level = np.flatnonzero(lengths == length)
        system = sparse.identity(level.size) - steps[level][:, level]
        known = steps[level] @ solution
        solution[level] = _solve_linear(system, known / known.max()) * known.max()
    return float(solution[0])


def exact_log_probability(point: ModelPoint, sample: Ints) -> float:
    """Returns the log probability of the genes, rows of (deme, allele), in their given order."""
    if point.timeline.boundaries[1] != math.inf:
        raise ForebearError("the exact solver needs constant sizes; use the default proposal")
    if len(sample) > (most := _MOST_GENES_UNDER_KAM if point.mutation.alleles else _MOST_GENES):
        raise ForebearError(
            f"the exact solver takes {most} genes at most; use the default proposal"
        )
    genes = _canonical([(allele, deme) for deme, allele in sample.tolist()], point.mutation.alleles)
    width = genes[-1][0] + _FIRST_MARGIN
    narrower = 0.0
    while True:
        probability = _probability(point, genes, width)
        if point.mutation.alleles or not probability - narrower > _PRECISION * probability:
            return math.log(probability)
        width += max(4, width // 3)
        narrower = probability
