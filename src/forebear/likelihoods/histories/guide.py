"""Guessing the next gene's allele from the others: Stephens and Donnelly's π̂.

A further gene copies one of the others after a geometric number of mutations, whose law a `Spread`
holds. A guide is a weighted sum of spreads around the present alleles.

This is the conditional sampling distribution of Stephens and Donnelly (2000).
Shapes: `counts` and `state.guide` are (allele,), over the window of `ancestors.py`.
"""

import math

from forebear.arrays import Floats
from forebear.likelihoods.histories.ancestors import HIGH, LOW, Ancestors
from forebear.likelihoods.mutation import WINDOW, MutationLaw
from forebear.likelihoods.spread import Spread
from forebear.random.jit import inline
from forebear.random.streams import Stream, u64, uniform

TINY = 1e-280  # keeps every possible move proposable
_NEGLIGIBLE = -25.0  # the log of the share of a proposal that may be left out


@inline
def sum_around(
    counts: Floats, state: Ancestors, allele: int, ratio: float, other_ratio: float
) -> tuple[float, float]:
    """Returns Σ count · ratio^distance over all the other alleles, for each of two ratios."""
    left = other_left = right = other_right = 0.0
    for i in range(state.extent[LOW], allele):
        left = (left + counts[u64(i)]) * ratio
        other_left = (other_left + counts[u64(i)]) * other_ratio
    for i in range(state.extent[HIGH], allele, -1):
        right = (right + counts[u64(i)]) * ratio
        other_right = (other_right + counts[u64(i)]) * other_ratio
    return left + right, other_left + other_right


@inline
def spread_at(shape: Spread, copies: float, nearby: float) -> tuple[float, float]:
    """Returns the sum of the other genes' spreads at an allele, and that after one more mutation.

    Args:
        copies: How many of the other genes have the allele.
        nearby: The rest of them, as `sum_around` counts them with this spread's ratio.
    """
    every = copies + nearby
    as_it_is = shape.spike * copies + shape.height * every
    return as_it_is, shape.next_spike * copies + shape.next_height * every


@inline
def clear_guide(
    state: Ancestors, mutation: MutationLaw, allele: int, ratio: float
) -> tuple[int, int]:
    """Zeroes the guide over the parents that a mutant may have had, and returns the first and last.

    Long steps have no limit, so their range ends where a guide that fades by `ratio` for each
    repeat has become negligible.
    """
    if mutation.alleles:
        first, last = 0, mutation.alleles - 1
    elif mutation.p == 0:
        first, last = allele - 1, allele + 1
    else:
        margin = 1 + int(min(_NEGLIGIBLE / math.log(mutation.p * ratio), WINDOW))
        first, last = state.extent[LOW] - margin, state.extent[HIGH] + margin
    first, last = max(first, 0), min(last, WINDOW - 1)
    for i in range(first, last + 1):
        state.guide[u64(i)] = 0.0
    return first, last


@inline
def add_to_guide(
    state: Ancestors, counts: Floats, shape: Spread, weight: float, first: int, last: int
) -> None:
    """Adds `weight` times each counted gene's spread to the guide, from `first` to `last`."""
    guide = state.guide
    height = weight * shape.height
    running = 0.0
    for i in range(min(first, state.extent[LOW]), last + 1):
        running = running * shape.ratio + counts[u64(i)]
        guide[u64(i)] += height * running + weight * shape.spike * counts[u64(i)]
    running = 0.0
    for i in range(max(last, state.extent[HIGH]), first - 1, -1):
        guide[u64(i)] += height * running
        running = (running + counts[u64(i)]) * shape.ratio


@inline
def pick_parent(
    rng: Stream, state: Ancestors, mutation: MutationLaw, allele: int, first: int, last: int
) -> tuple[int, float]:
    """Draws the allele i that a gene had before it mutated to j, in proportion to P_ij × guide(i).

    Returns:
        The parent, and the chance of that mutation over the chance that it was picked.
    """
    scores = state.by_allele[-1]
    total = scores[allele] = 0.0
    for side in (-1, 1):
        chance = 1 / (mutation.alleles - 1) if mutation.alleles else (1 - mutation.p) / 2
        for i in range(allele + side, first - 1 if side < 0 else last + 1, side):
            state.guide[u64(i)] = max(state.guide[u64(i)], TINY)
            scores[u64(i)] = chance * state.guide[u64(i)]
            total += scores[u64(i)]
            chance *= 1.0 if mutation.alleles else mutation.p
    point = uniform(rng) * total
    parent = first
    for i in range(first, last + 1):
        if scores[u64(i)] > 0:
            parent, point = i, point - scores[u64(i)]
            if point < 0:
                break
    return parent, total / state.guide[parent]
