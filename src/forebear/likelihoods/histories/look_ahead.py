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
    chances,
    clear_guide,
    pick_parent,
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


@inline
def _mean_waits(size_steps: Floats, now: float, others: int) -> tuple[float, float, float]:
    """Two mean waits, and the share of the second. `size_steps` is the history in steps."""
    last = len(size_steps) - 1
    mean, thinned, present = 0.0, 1.0, 0.0
    for k in range(last):
        length = size_steps[k + 1, START] - max(size_steps[k, START], now)
        if length > 0:
            present = present or 2 * size_steps[k, SIZE] / others
            after = thinned + others * length / (2 * size_steps[k, SIZE])
            mean, thinned = mean + length / (thinned * after), after
    final = 2 * size_steps[last, SIZE] / others
    mean, lasting = mean + final / thinned, size_steps[last, START] - now + final * thinned
    if present < mean < lasting:
        return present, lasting, (mean - present) / (lasting - present)
    return mean, mean, 0.0


@inline
def _sum_around(state: Ancestors, ratio: float, out: Floats) -> None:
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
    """Advance to the next event, or until the guess is stale. Returns time and log weight."""
    counts, genes = state.counts[0], state.extent[GENES]
    short, long, share = _mean_waits(size_steps, now, genes - 1)
    narrow, wide = (
        spread(mutation.alleles, mutation.p, mutation.rate * short),
        spread(mutation.alleles, mutation.p, mutation.rate * long),
    )
    weights = (1 - share) / (genes - 1), share / (genes - 1)
    _sum_around(state, narrow.ratio, state.sums[0])
    _sum_around(state, wide.ratio, state.sums[1])
    chance, mutated, pairs, mutants = state.sums[2], state.sums[3], 0.0, 0.0
    for j in range(state.extent[LOW], state.extent[HIGH] + 1):
        if counts[j]:
            near, far = (
                chances(narrow, counts[j] - 1, state.sums[0, j]),
                chances(wide, counts[j] - 1, state.sums[1, j]),
            )
            chance[j] = max(weights[0] * near[0] + weights[1] * far[0], TINY)
            mutated[j] = max(weights[0] * near[1] + weights[1] * far[1], TINY) / chance[j]
            pairs += counts[j] * (counts[j] - 1) / (2 * chance[j])
            mutants += counts[j] * mutated[j]

    horizon = size_steps[len(size_steps) - 1, START]
    until = min(timeline.boundaries[s + 1], now + max((horizon - now) / 4, horizon / 200))
    copies = copies_at(timeline, s, 0, now - timeline.boundaries[s])
    change, linear = timeline.demes[s, 0, CHANGE], timeline.demes[s, 0, LINEAR]
    coalescing = (
        time_to_reach(exponential(rng) / pairs, copies, change, linear) if pairs else math.inf
    )
    mutating = exponential(rng) / (mutation.rate * mutants)
    wait = min(coalescing, mutating, until - now)
    log_weight = (pairs - genes * (genes - 1) / 2) * intensity_over(wait, copies, change, linear)
    log_weight += (mutants - genes) * mutation.rate * wait
    if wait == until - now:
        return until, log_weight

    coalesces, allele = coalescing < mutating, 0
    point = uniform(rng) * (pairs if coalesces else mutants)
    for j in range(state.extent[LOW], state.extent[HIGH] + 1):
        if counts[j] > coalesces and point >= 0:
            allele = j
            point -= counts[j] * ((counts[j] - 1) / (2 * chance[j]) if coalesces else mutated[j])
    take_allele(state, 0, allele)
    if coalesces:
        return now + wait, log_weight + math.log(chance[allele])
    relative = mutated[allele]
    first, last = clear_guide(state, mutation, allele, wide.ratio)
    add_to_guide(state, counts, narrow, weights[0], first, last)
    add_to_guide(state, counts, wide, weights[1], first, last)
    parent, factor = pick_parent(rng, state, mutation, allele, first, last)
    put(state, 0, parent)
    return now + wait, log_weight + math.log(factor / relative)
