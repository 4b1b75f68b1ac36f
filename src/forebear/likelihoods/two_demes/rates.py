"""The rates at which events are proposed, for the genes of each allele in each deme.

Each is the event's true rate, times π̂ of the gene before it over π̂ of the gene as it is
(`guide.py`). So a lone allele may wait for its like to arrive from the other deme, rather than
mutate. π̂ is the sum of what the allele's own copies give, which is always up to date, and of what
other alleles give, which is worked out afresh only when enough has changed.

Shapes: alleles lie in a window. `counts` is (deme, allele), `rates` (allele, deme, event), and
`elsewhere` (deme, event, allele). `own` is (deme, event, others' deme), with the gene's own first.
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
    guide_in_one,
    guide_in_two,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, u64, uniform

COALESCE, MUTATE, MIGRATE = range(3)
LOW, HIGH, SPREADS = range(3)
_STAY = COALESCE  # the row of π̂ for the gene as it is
_TINY = 1e-200  # keeps every possible event proposable


class TwoDemeAncestors(NamedTuple):
    counts: Floats
    genes: Floats  # by deme
    extent: Ints  # the LOW and HIGH alleles present, and the SPREADS in use; 1 in a single deme
    spreads: Floats
    pulls: Floats
    own: Floats
    elsewhere: Floats
    rates: Floats
    totals: Floats  # of rates, by allele
    parents: Floats  # scratch: (π̂ or score, allele)


def new_ancestors() -> TwoDemeAncestors:
    return TwoDemeAncestors(
        np.zeros((2, WINDOW)),
        np.zeros(2),
        np.zeros(3, dtype=np.int64),
        np.zeros((2, 3, 5)),
        np.zeros((2, 3, 2, 2)),
        np.zeros((2, 3, 2)),
        np.zeros((2, 3, WINDOW)),
        np.zeros((WINDOW, 2, 3)),
        np.zeros(WINDOW),
        np.zeros((2, WINDOW)),
    )


@inline
def set_rates(state: TwoDemeAncestors, demes: Demes, mutation: MutationLaw, allele: int) -> float:
    """Returns their total."""
    j, total = u64(allele), 0.0
    for a in range(2):
        count, theirs, own = state.counts[a, j], state.counts[1 - a, j], state.own[a]
        coalescing = mutating = migrating = 0.0
        if count:
            mine, far = count - 1, state.elsewhere[a]
            here = far[_STAY, j] + own[_STAY, 0] * mine + own[_STAY, 1] * theirs
            mutated = far[MUTATE, j] + own[MUTATE, 0] * mine + own[MUTATE, 1] * theirs
            there = far[MIGRATE, j] + own[MIGRATE, 0] * mine + own[MIGRATE, 1] * theirs
            scale = count / max(here, _TINY)
            coalescing = scale * mine * demes.drift[a] / 2
            mutating = scale * mutation.rate * max(mutated, _TINY, 1e-9 * here)
            migrating = scale * demes.flow[a] * max(there, _TINY, 1e-9 * here)
        rates = state.rates[j, a]
        rates[COALESCE], rates[MUTATE], rates[MIGRATE] = coalescing, mutating, migrating
        total += coalescing + mutating + migrating
    state.totals[j] = total
    return total


@inline
def _add_spread(state: TwoDemeAncestors, a: int, k: int) -> None:
    """By running sums from both ends at once."""
    shape, pulls, own, far = (
        state.spreads[a, k],
        state.pulls[a, k],
        state.own[a],
        state.elsewhere[a],
    )
    height, mutated, ratio = shape[HEIGHT], shape[NEXT_HEIGHT], shape[RATIO]
    for e in range(2):
        own[_STAY, e] += pulls[0, e] * (shape[SPIKE] + height)
        own[MUTATE, e] += pulls[0, e] * (shape[NEXT_SPIKE] + mutated)
        own[MIGRATE, e] += pulls[1, e] * (shape[SPIKE] + height)
    mine, theirs, low, high = state.counts[a], state.counts[1 - a], *_extent(state)
    aa, ab, ba, bb = pulls[0, 0], pulls[0, 1], height * pulls[1, 0], height * pulls[1, 1]
    rising = rising_there = falling = falling_there = 0.0
    for step in range(high - low):
        i, j = u64(low + step), u64(high - step)
        rising = (rising + (aa * mine[i] + ab * theirs[i])) * ratio
        rising_there = (rising_there + (ba * mine[i] + bb * theirs[i])) * ratio
        falling = (falling + (aa * mine[j] + ab * theirs[j])) * ratio
        falling_there = (falling_there + (ba * mine[j] + bb * theirs[j])) * ratio
        for at, here, there in (
            (u64(low + step + 1), rising, rising_there),
            (u64(high - step - 1), falling, falling_there),
        ):
            far[_STAY, at] += height * here
            far[MUTATE, at] += mutated * here
            far[MIGRATE, at] += there


@inline
def _extent(state: TwoDemeAncestors) -> tuple[int, int]:
    return state.extent[LOW], state.extent[HIGH]


@routine
def refresh(
    state: TwoDemeAncestors, demes: Demes, mutation: MutationLaw, until_merge: float
) -> float:
    """Works out every rate, and returns their total."""
    keep_apart()
    genes, (low, high) = state.genes, _extent(state)
    for a in range(1 + (state.extent[SPREADS] > 1)):
        spreads, pulls = state.spreads[a], state.pulls[a]
        if state.extent[SPREADS] == 1:
            guide_in_one(spreads, pulls, genes[0] - 1, demes.drift[0], mutation)
        else:  # an empty deme's is for the next gene to come
            others = (genes[a] - 1, genes[1 - a]) if genes[a] else (0.0, genes[1 - a] - 1)
            guide_in_two(spreads, pulls, others, demes, a, mutation, until_merge)
        for event in range(3):
            state.own[a, event, 0] = state.own[a, event, 1] = 0.0
        for allele in range(low, high + 1):
            for event in range(3):
                state.elsewhere[a, event, u64(allele)] = 0.0
        for k in range(state.extent[SPREADS]):
            _add_spread(state, a, k)
    total = 0.0
    for allele in range(low, high + 1):
        total += set_rates(state, demes, mutation, allele)
    return total


@inline
def _guess_parents(state: TwoDemeAncestors, a: int, first: int, last: int) -> float:
    """Sets π̂ over that range. Returns the ratio by which it fades beyond."""
    guess, mine, theirs, fading = state.parents[0], state.counts[a], state.counts[1 - a], 0.0
    for i in range(first, last + 1):
        guess[u64(i)] = 0.0
    for k in range(state.extent[SPREADS]):
        shape, pull = state.spreads[a, k], (state.pulls[a, k, 0, 0], state.pulls[a, k, 0, 1])
        spike, height, ratio, rising, falling = shape[SPIKE], shape[HEIGHT], shape[RATIO], 0.0, 0.0
        for step in range(last - first + 1):
            i, j = u64(first + step), u64(last - step)
            copies = pull[0] * mine[i] + pull[1] * theirs[i]
            rising = rising * ratio + copies
            guess[i] += spike * copies + height * rising
            guess[j] += height * falling
            falling = (falling + (pull[0] * mine[j] + pull[1] * theirs[j])) * ratio
        fading = max(fading, ratio)
    return fading


@routine
def pick_parent(
    rng: Stream, state: TwoDemeAncestors, mutation: MutationLaw, a: int, allele: int
) -> tuple[int, float]:
    """Of a gene that has been taken out. Returns that mutation's chance over that of its pick.

    The range's ends stand for all the alleles beyond them.
    """
    keep_apart()
    (guess, scores), states = (state.parents[0], state.parents[1]), mutation.alleles
    first, last = (0 if states else state.extent[LOW] - 1), state.extent[HIGH] + 1
    fading = _guess_parents(state, a, first, last)
    beyond = states - last if states else 1 / (1 - mutation.p * fading)
    total = scores[allele] = 0.0
    for side in (-1, 1):
        chance = 1 / (states - 1) if states else (1 - mutation.p) / 2
        for i in range(allele + side, first - 1 if side < 0 else last + 1, side):
            guess[u64(i)] = max(guess[u64(i)], _TINY)
            is_end = i == last or (i == first and not states)
            scores[u64(i)] = chance * guess[u64(i)] * (beyond if is_end else 1.0)
            total, chance = total + scores[u64(i)], chance * (1.0 if states else mutation.p)
    point, parent = uniform(rng) * total, first
    for i in range(first, last + 1):
        if scores[u64(i)] > 0:
            parent, point = i, point - scores[u64(i)]
            if point < 0:
                break
    factor = total / guess[parent]
    if mutation.p and parent in (first, last):
        further = int(-exponential(rng) / math.log(mutation.p * fading))
        parent, factor = (
            parent + (further if parent == last else -further),
            factor / fading**further,
        )
    return parent, factor
