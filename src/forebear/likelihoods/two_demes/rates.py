"""The rates at which events are proposed, for the genes of each allele in each deme.

Each is the event's true rate, times π̂ of the gene before it over π̂ of the gene as it is
(`guide.py`). So a lone allele may wait for its like to arrive from the other deme, rather than
mutate. π̂ is the sum of what the allele's own copies give, which is always up to date, and of what
other alleles give, which is worked out afresh only when enough has changed.

Alleles are positions in a window, as `likelihoods/mutation.py` says.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.likelihoods.mutation import WINDOW, MutationLaw
from forebear.likelihoods.two_demes.guide import (
    HEIGHT,
    NEXT_HEIGHT,
    NEXT_SPIKE,
    RATIO,
    SPIKE,
    Demes,
    set_one_deme_guide,
    set_two_deme_guide,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, u64, uniform

COALESCE, MUTATE, MIGRATE = range(3)
LOW, HIGH, SPREADS = range(3)
_AS_IT_IS = COALESCE  # in π̂, where MUTATE and MIGRATE stand for the gene before that event
_GUIDE, _SCORE = range(2)
_TINY = 1e-200  # keeps every possible event proposable
_LEAST_SHARE = 1e-9  # of its true rate, at which a mutation or a migration is proposed


class TwoDemeAncestors(NamedTuple):
    """The ancestors of a sample while a history is drawn, with their guide and proposed rates."""

    counts: Floats  # (deme, allele)
    genes: Floats  # by deme
    extent: Ints  # the LOW and HIGH alleles present, and the SPREADS in use; 1 in a single deme
    spreads: Floats  # by deme, as in `guide.py`
    weights: Floats  # by deme, as in `guide.py`
    per_copy: Floats  # (deme, event, that deme or the other): what a copy of the allele adds to π̂
    from_unlike: Floats  # (deme, event, allele): what all the other alleles add to π̂
    rates: Floats  # (allele, deme, event), per generation
    totals: Floats  # of rates, by allele
    parents: Floats  # (_GUIDE or _SCORE, allele): scratch, for picking a mutant's parent


def new_ancestors() -> TwoDemeAncestors:
    """Returns an empty state, which serves for any number of loci and histories in turn."""
    return TwoDemeAncestors(
        counts=np.zeros((2, WINDOW)),
        genes=np.zeros(2),
        extent=np.zeros(3, dtype=np.int64),
        spreads=np.zeros((2, 3, 5)),
        weights=np.zeros((2, 3, 2, 2)),
        per_copy=np.zeros((2, 3, 2)),
        from_unlike=np.zeros((2, 3, WINDOW)),
        rates=np.zeros((WINDOW, 2, 3)),
        totals=np.zeros(WINDOW),
        parents=np.zeros((2, WINDOW)),
    )


@inline
def set_rates(state: TwoDemeAncestors, demes: Demes, mutation: MutationLaw, allele: int) -> float:
    """Sets the proposed rates of one allele's events in both demes, and returns their total.

    For n genes of allele j in deme a, with b the other deme, c a pair's rate of coalescence, and P
    the law of one mutation:

        coalescence     n (n − 1) c_a / (2 π̂(j | a))
        mutation        n μ Σ_i π̂(i | a) P_ij / π̂(j | a)
        migration       n m_a π̂(j | b) / π̂(j | a)
    """
    j = u64(allele)
    total = 0.0
    for deme in range(2):
        count, abroad = state.counts[deme, j], state.counts[1 - deme, j]
        coalescing = mutating = migrating = 0.0
        if count:
            at_home = count - 1
            like, unlike = state.per_copy[deme], state.from_unlike[deme]
            here = unlike[_AS_IT_IS, j] + like[_AS_IT_IS, 0] * at_home + like[_AS_IT_IS, 1] * abroad
            mutated = unlike[MUTATE, j] + like[MUTATE, 0] * at_home + like[MUTATE, 1] * abroad
            there = unlike[MIGRATE, j] + like[MIGRATE, 0] * at_home + like[MIGRATE, 1] * abroad
            scale = count / max(here, _TINY)
            coalescing = scale * at_home * demes.drift[deme] / 2
            mutating = scale * mutation.rate * max(mutated, _TINY, _LEAST_SHARE * here)
            migrating = scale * demes.flow[deme] * max(there, _TINY, _LEAST_SHARE * here)
        rates = state.rates[j, deme]
        rates[COALESCE], rates[MUTATE], rates[MIGRATE] = coalescing, mutating, migrating
        total += coalescing + mutating + migrating
    state.totals[j] = total
    return total


@inline
def _add_spread(state: TwoDemeAncestors, deme: int, which: int) -> None:
    """Adds one spread's part of π̂ to `per_copy` and `from_unlike`, for the genes of a deme.

    Other alleles give height × Σ weight · count · ratio^distance. That is found for every allele by
    two running sums at once, one rising from the lowest allele and one falling from the highest.
    """
    shape, weights = state.spreads[deme, which], state.weights[deme, which]
    like, unlike = state.per_copy[deme], state.from_unlike[deme]
    height, next_height, ratio = shape[HEIGHT], shape[NEXT_HEIGHT], shape[RATIO]
    for e in range(2):
        like[_AS_IT_IS, e] += weights[0, e] * (shape[SPIKE] + height)
        like[MUTATE, e] += weights[0, e] * (shape[NEXT_SPIKE] + next_height)
        like[MIGRATE, e] += weights[1, e] * (shape[SPIKE] + height)
    at_home, abroad = state.counts[deme], state.counts[1 - deme]
    low, high = state.extent[LOW], state.extent[HIGH]
    w00, w01 = weights[0, 0], weights[0, 1]
    w10, w11 = height * weights[1, 0], height * weights[1, 1]
    rising = rising_there = falling = falling_there = 0.0
    for step in range(high - low):
        i, j = u64(low + step), u64(high - step)
        rising = (rising + (w00 * at_home[i] + w01 * abroad[i])) * ratio
        rising_there = (rising_there + (w10 * at_home[i] + w11 * abroad[i])) * ratio
        falling = (falling + (w00 * at_home[j] + w01 * abroad[j])) * ratio
        falling_there = (falling_there + (w10 * at_home[j] + w11 * abroad[j])) * ratio
        for allele, here, there in (
            (u64(low + step + 1), rising, rising_there),
            (u64(high - step - 1), falling, falling_there),
        ):
            unlike[_AS_IT_IS, allele] += height * here
            unlike[MUTATE, allele] += next_height * here
            unlike[MIGRATE, allele] += there


@routine
def refresh(
    state: TwoDemeAncestors, demes: Demes, mutation: MutationLaw, until_merge: float
) -> float:
    """Works out the guide and every proposed rate afresh, and returns the rates' total."""
    keep_apart()
    genes = state.genes
    low, high = state.extent[LOW], state.extent[HIGH]
    has_merged = state.extent[SPREADS] == 1
    for deme in range(1 if has_merged else 2):
        spreads, weights = state.spreads[deme], state.weights[deme]
        if has_merged:
            set_one_deme_guide(spreads, weights, genes[0] - 1, demes.drift[0], mutation)
        else:
            # An empty deme's guide is for the next gene to come to it.
            at_home, abroad = genes[deme], genes[1 - deme]
            others = (at_home - 1, abroad) if at_home else (0.0, abroad - 1)
            set_two_deme_guide(spreads, weights, others, demes, deme, mutation, until_merge)
        for event in range(3):
            state.per_copy[deme, event, 0] = state.per_copy[deme, event, 1] = 0.0
        for allele in range(low, high + 1):
            for event in range(3):
                state.from_unlike[deme, event, u64(allele)] = 0.0
        for which in range(state.extent[SPREADS]):
            _add_spread(state, deme, which)
    total = 0.0
    for allele in range(low, high + 1):
        total += set_rates(state, demes, mutation, allele)
    return total


@inline
def _guide_parents(state: TwoDemeAncestors, deme: int, first: int, last: int) -> float:
    """Sets π̂ for alleles `first` to `last`, and returns the largest ratio of its spreads."""
    guide = state.parents[_GUIDE]
    at_home, abroad = state.counts[deme], state.counts[1 - deme]
    for i in range(first, last + 1):
        guide[u64(i)] = 0.0
    fading = 0.0
    for which in range(state.extent[SPREADS]):
        shape = state.spreads[deme, which]
        spike, height, ratio = shape[SPIKE], shape[HEIGHT], shape[RATIO]
        w00, w01 = state.weights[deme, which, 0, 0], state.weights[deme, which, 0, 1]
        rising = falling = 0.0
        for step in range(last - first + 1):
            i, j = u64(first + step), u64(last - step)
            copies = w00 * at_home[i] + w01 * abroad[i]
            rising = rising * ratio + copies
            guide[i] += spike * copies + height * rising
            guide[j] += height * falling
            falling = (falling + (w00 * at_home[j] + w01 * abroad[j])) * ratio
        fading = max(fading, ratio)
    return fading


@routine
def pick_parent(
    rng: Stream, state: TwoDemeAncestors, mutation: MutationLaw, deme: int, allele: int
) -> tuple[int, float]:
    """Draws the allele that a gene had before it mutated. The gene must have been taken out.

    Parent i of allele j has a score of P_ij π̂(i). The range reaches one past the alleles present,
    and its ends stand for all the alleles beyond them: under KAM the unseen ones, and under steps
    a geometric tail.

    Returns:
        The parent, and the chance of that mutation over the chance that it was picked.
    """
    keep_apart()
    guide, scores = state.parents[_GUIDE], state.parents[_SCORE]
    states = mutation.alleles
    first, last = (0 if states else state.extent[LOW] - 1), state.extent[HIGH] + 1
    fading = _guide_parents(state, deme, first, last)
    beyond = states - last if states else 1 / (1 - mutation.p * fading)
    total = scores[allele] = 0.0
    for side in (-1, 1):
        chance = 1 / (states - 1) if states else (1 - mutation.p) / 2
        for i in range(allele + side, first - 1 if side < 0 else last + 1, side):
            guide[u64(i)] = max(guide[u64(i)], _TINY)
            is_end = i == last or (i == first and not states)
            scores[u64(i)] = chance * guide[u64(i)] * (beyond if is_end else 1.0)
            total += scores[u64(i)]
            chance *= 1.0 if states else mutation.p
    point = uniform(rng) * total
    parent = first
    for i in range(first, last + 1):
        if scores[u64(i)] > 0:
            parent, point = i, point - scores[u64(i)]
            if point < 0:
                break
    factor = total / guide[parent]
    if mutation.p and parent in (first, last):
        further = int(-exponential(rng) / math.log(mutation.p * fading))
        parent += further if parent == last else -further
        factor /= fading**further
    return parent, factor
