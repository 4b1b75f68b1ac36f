"""Guessing the next gene's allele from the others: Stephens and Donnelly's π̂.

A further gene copies one of the others after a geometric number of mutations, whose law a `Spread`
holds. A guide is a weighted sum of spreads around the present alleles.

This is the conditional sampling distribution of Stephens and Donnelly (2000).
Shapes: `counts` and `state.guide` are (allele,), over the window of `state.py`.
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
def around(
    counts: Floats, state: Ancestors, allele: int, first: float, second: float
) -> tuple[float, float]:
    """Σ count · ratio^distance over the other alleles, for two ratios."""
    left = other_left = right = other_right = 0.0
    for i in range(state.extent[LOW], allele):
        left, other_left = (left + counts[u64(i)]) * first, (other_left + counts[u64(i)]) * second
    for i in range(state.extent[HIGH], allele, -1):
        right, other_right = (
            (right + counts[u64(i)]) * first,
            (other_right + counts[u64(i)]) * second,
        )
    return left + right, other_left + other_right


@inline
def chances(shape: Spread, here: float, elsewhere: float) -> tuple[float, float]:
    """The spread's value at an allele, and the same after one more mutation."""
    every = here + elsewhere
    return (
        shape.spike * here + shape.height * every,
        shape.next_spike * here + shape.next_height * every,
    )


@inline
def clear_guide(
    state: Ancestors, mutation: MutationLaw, allele: int, ratio: float
) -> tuple[int, int]:
    """The range of parents that a mutant may have had, if the guide fades by `ratio` a step."""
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
    guide, height, running = state.guide, weight * shape.height, 0.0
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
    """By the chance of the mutation times the guide. Returns the former over its probability."""
    scores, total = state.sums[3], 0.0
    scores[allele] = 0.0
    for side in (-1, 1):
        chance = 1 / (mutation.alleles - 1) if mutation.alleles else (1 - mutation.p) / 2
        for i in range(allele + side, first - 1 if side < 0 else last + 1, side):
            state.guide[u64(i)] = max(state.guide[u64(i)], TINY)
            scores[u64(i)] = chance * state.guide[u64(i)]
            total += scores[u64(i)]
            chance *= 1.0 if mutation.alleles else mutation.p
    point, parent = uniform(rng) * total, first
    for i in range(first, last + 1):
        if scores[u64(i)] > 0:
            parent, point = i, point - scores[u64(i)]
            if point < 0:
                break
    return parent, total / state.guide[parent]
