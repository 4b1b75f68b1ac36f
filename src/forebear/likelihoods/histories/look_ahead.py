"""A proposal for one population whose size changes.

Stephens and Donnelly's takes the present size to last for ever, and keeps the prior's pace of
events. After a strong decline it therefore forces distant alleles to mutate together in a small
population, when they could simply wait for the large one. The ideal proposal lets a pair with
allele j coalesce at rate c / π(j), and a gene mutate from i at rate μ P_ij π(i) / π(j), where π is
the true law of a further gene. This one uses those rates, with a π̂ that looks at the sizes to come.

A further gene is taken to be still apart from n others, after intensity Λ, with probability
(1 + nΛ / 2)⁻². Its mean wait is then Stephens and Donnelly's if the size is constant. If the wait
is longer than that, π̂ mixes the present size's spread with that of a gene that outlasts the change.

It extends Stephens and Donnelly (2000). Shapes: `size_steps` is (step, 2), with start and size.
"""

import math

from forebear.arrays import Floats
from forebear.likelihoods.histories.ancestors import GENES, HIGH, LOW, Ancestors, put, take_allele
from forebear.likelihoods.histories.guide import (
    TINY,
    add_to_guide,
    clear_guide,
    pick_parent,
    spread_at,
)
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.spread import spread
from forebear.models.ancestry.genealogies.timeline import (
    CHANGE,
    LINEAR,
    Timeline,
    copies_at,
    intensity_over,
    time_to_reach,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform

START, SIZE = range(2)
_NARROW, _WIDE, _CHANCE, _MUTATED = range(4)  # this step's rows of `state.by_allele`
# A guide is kept for a quarter of the time until the last change of size, but for no less than
# 1 / 200 of that change's age.
_PARTS_OF_THE_REST, _PARTS_OF_THE_WHOLE = 4, 200


@inline
def _mean_waits(size_steps: Floats, now: float, others: int) -> tuple[float, float, float]:
    """Returns a short and a long mean wait in generations, and the long one's share of π̂.

    With x = 1 + nΛ / 2, a further gene is still apart with probability 1 / x². So a step of length
    t adds t / (x_before x_after) to its mean wait, and the last, of N gene copies, adds 2N / (n x).
    The short wait is 2N / n at the present size, and the long one is that of a gene that reaches
    the last step. They are mixed to give the mean; or if it is not between them, both are the mean.
    """
    last = len(size_steps) - 1
    mean = short = 0.0
    x = 1.0
    for step in range(last):
        length = size_steps[step + 1, START] - max(size_steps[step, START], now)
        if length > 0:
            short = short or 2 * size_steps[step, SIZE] / others
            x_after = x + others * length / (2 * size_steps[step, SIZE])
            mean += length / (x * x_after)
            x = x_after
    final = 2 * size_steps[last, SIZE] / others
    mean += final / x
    long = size_steps[last, START] - now + final * x
    if short < mean < long:
        return short, long, (mean - short) / (long - short)
    return mean, mean, 0.0


@inline
def _sum_around_each(state: Ancestors, ratio: float, out: Floats) -> None:
    """Sets `out`, for every allele in the extent, to Σ count · ratio^distance over the others."""
    counts, running = state.counts[0], 0.0
    for i in range(state.extent[LOW], state.extent[HIGH] + 1):
        out[u64(i)], running = running, (running + counts[u64(i)]) * ratio
    running = 0.0
    for i in range(state.extent[HIGH], state.extent[LOW] - 1, -1):
        out[u64(i)], running = out[u64(i)] + running, (running + counts[u64(i)]) * ratio


@routine
def step_looking_ahead(
    rng: Stream,
    state: Ancestors,
    mutation: MutationLaw,
    timeline: Timeline,
    s: int,
    size_steps: Floats,
    now: float,
) -> tuple[float, float]:
    """Draws the next event and applies it, or else waits until the guide is stale.

    Coalescence is proposed as if there were Σ_j C(n_j, 2) / π̂(j) pairs, and mutation as if there
    were Σ_j n_j Σ_i π̂(i) P_ij / π̂(j) genes.

    Args:
        s: The timeline's segment, which must have an end.
        now: Generations before the present.

    Returns:
        The new time, and the step's log importance weight.
    """
    counts, genes = state.counts[0], state.extent[GENES]
    short, long, share = _mean_waits(size_steps, now, genes - 1)
    narrow = spread(mutation.alleles, mutation.p, mutation.rate * short)
    wide = spread(mutation.alleles, mutation.p, mutation.rate * long)
    narrow_weight, wide_weight = (1 - share) / (genes - 1), share / (genes - 1)
    _sum_around_each(state, narrow.ratio, state.by_allele[_NARROW])
    _sum_around_each(state, wide.ratio, state.by_allele[_WIDE])
    chance, mutated = state.by_allele[_CHANCE], state.by_allele[_MUTATED]
    proposed_pairs = proposed_genes = 0.0
    for j in range(state.extent[LOW], state.extent[HIGH] + 1):
        if counts[j]:
            near, next_near = spread_at(narrow, counts[j] - 1, state.by_allele[_NARROW, j])
            far, next_far = spread_at(wide, counts[j] - 1, state.by_allele[_WIDE, j])
            chance[j] = max(narrow_weight * near + wide_weight * far, TINY)
            mutated[j] = max(narrow_weight * next_near + wide_weight * next_far, TINY) / chance[j]
            proposed_pairs += counts[j] * (counts[j] - 1) / (2 * chance[j])
            proposed_genes += counts[j] * mutated[j]

    horizon = size_steps[len(size_steps) - 1, START]
    kept_for = max((horizon - now) / _PARTS_OF_THE_REST, horizon / _PARTS_OF_THE_WHOLE)
    until = min(timeline.boundaries[s + 1], now + kept_for)
    copies = copies_at(timeline, s, 0, now - timeline.boundaries[s])
    change, linear = timeline.demes[s, 0, CHANGE], timeline.demes[s, 0, LINEAR]
    to_coalescence = math.inf
    if proposed_pairs:
        to_coalescence = time_to_reach(exponential(rng) / proposed_pairs, copies, change, linear)
    to_mutation = exponential(rng) / (mutation.rate * proposed_genes)
    wait = min(to_coalescence, to_mutation, until - now)
    intensity = intensity_over(wait, copies, change, linear)
    log_weight = (proposed_pairs - genes * (genes - 1) / 2) * intensity
    log_weight += (proposed_genes - genes) * mutation.rate * wait
    if wait == until - now:
        return until, log_weight

    coalesces = to_coalescence < to_mutation
    allele = 0
    point = uniform(rng) * (proposed_pairs if coalesces else proposed_genes)
    for j in range(state.extent[LOW], state.extent[HIGH] + 1):
        if counts[j] > (1 if coalesces else 0) and point >= 0:
            allele = j
            point -= counts[j] * ((counts[j] - 1) / (2 * chance[j]) if coalesces else mutated[j])
    take_allele(state, 0, allele)
    if coalesces:
        return now + wait, log_weight + math.log(chance[allele])
    relative_rate = mutated[allele]  # read now, since picking a parent overwrites that row
    first, last = clear_guide(state, mutation, allele, wide.ratio)
    add_to_guide(state, counts, narrow, narrow_weight, first, last)
    add_to_guide(state, counts, wide, wide_weight, first, last)
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, 0, parent)
    return now + wait, log_weight + math.log(factor / relative_rate)
