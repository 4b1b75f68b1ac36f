"""Mutation along a branch, given only the alleles at its ends (Wilson and Balding 1998).

x is the number of mutations expected on the branch. `states` is K for the K-allele model, or 0 for
the stepwise ones. Under the K-allele model x counts redraws from all K alleles, the present one
included. With K = 1 every branch has probability 1, so a chain samples its prior.
"""

import math

from forebear.methods.mcmc.mutation import long_steps, single_steps, step_table
from forebear.methods.mcmc.mutation.step_table import NO_MUTATIONS, MutationTally, StepLaw, are_long
from forebear.random.continuous import gamma
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, below, uniform
from forebear.random.urns import binomial

NO_DATA = 1  # as `states`
_MOST_MUTATIONS = 1e9


@inline
def redraws_for_a_mutation(states: int) -> float:
    """Returns K / (K − 1), since a redraw may give the same allele, or 1 under other models."""
    return states / (states - 1) if states > NO_DATA else 1.0


@inline
def most_mutations(step_law: StepLaw) -> float:
    """Returns the most mutations that a lineage may expect, if its probability is to be found."""
    return step_table.MOST_REPEATS * (1 - step_law.p) if are_long(step_law) else _MOST_MUTATIONS


@routine
def _log_far_change(step_law: StepLaw, d: int, x: float) -> float:
    """Returns the log probability of a net change of d ≥ 0 that lies beyond the table."""
    keep_apart()
    if are_long(step_law):
        return long_steps.log_net_change(step_law, d, x)
    return single_steps.log_net_change(d, x)


@inline
def transition(states: int, step_law: StepLaw, start: int, end: int, x: float) -> float:
    """Returns the probability of the allele `end` at one end of a branch, given `start`."""
    if states:
        redrawn = -math.expm1(-x) if states > NO_DATA else 1.0
        return redrawn / states + (1 - redrawn if start == end else 0.0)
    d = abs(start - end)
    total = step_table.series(step_law, d, x)
    return total * math.exp(-x) if total else math.exp(_log_far_change(step_law, d, x))


@routine
def _steps_within(
    rng: Stream, step_law: StepLaw, d: int, x: float, share: float, point: float
) -> tuple[int, MutationTally]:
    """Draws the change in the first share of a branch whose net change is d ≥ 0.

    It also returns the tally, which holds only if the share is 1. `point` is a uniform variate.
    """
    keep_apart()
    total = step_table.series(step_law, d, x)
    if not total:
        if are_long(step_law):
            return long_steps.steps_within(rng, step_law, d, x, share, point)
        return single_steps.steps_within(rng, d, x, share, point)
    count = step_table.count_at(step_law, d, x, point * total)
    if share == 1:
        return step_table.first_steps(rng, step_law, d, count, count)
    taken = 0
    for _ in range(count):
        taken += uniform(rng) < share  # a jump would often be guessed wrongly
    fewer = min(taken, count - taken)  # the steps are exchangeable, so either part will do
    change = step_table.first_steps(rng, step_law, d, count, fewer)[0] if fewer else 0
    return change if fewer == taken else d - change, NO_MUTATIONS


@inline
def _is_plainly_unmutated(start: int, end: int, x: float, point: float) -> bool:
    """True if the uniform variate `point` gives a branch no mutation, by a bound on the weight of
    mutations that cancel. That settles most branches."""
    return (start == end) & (x < 1) & (point * (1 + x * x / 2) < 1)


@routine
def allele_beyond(rng: Stream, states: int, step_law: StepLaw, start: int, x: float) -> int:
    """Draws the allele at the free end of a branch, given that at its start."""
    keep_apart()
    if states:
        return below(rng, states) if uniform(rng) > math.exp(-x) else start
    if are_long(step_law):
        return start + long_steps.draw_change(rng, step_law, x)
    count = poisson(rng, x)
    return start + 2 * binomial(rng, count, 0.5) - count


@routine
def _one_of_k_between(rng: Stream, states: int, start: int, end: int, x: float, y: float) -> int:
    """Draws what `allele_between` does, under the K-allele model."""
    keep_apart()
    before, after = -math.expm1(-x), -math.expm1(-y)
    as_start = (1 - before) * ((1 - after) * states + after if start == end else after)
    as_end = before * (1 - after)
    point = uniform(rng) * (as_start + as_end + before * after)
    return start if point < as_start else end if point < as_start + as_end else below(rng, states)


@inline
def allele_between(
    rng: Stream, states: int, step_law: StepLaw, start: int, end: int, x: float, y: float
) -> int:
    """Draws the allele on a branch, x expected mutations from its start and y from its end."""
    if states:
        return _one_of_k_between(rng, states, start, end, x, y)
    point = uniform(rng)
    if _is_plainly_unmutated(start, end, x + y, point):
        return start
    moved, _ = _steps_within(rng, step_law, abs(end - start), x + y, x / (x + y), point)
    return start + moved if end >= start else start - moved


@routine
def _redraws(
    rng: Stream, states: int, step_law: StepLaw, start: int, end: int, x: float
) -> MutationTally:
    """Draws what `mutations_on` does, under the K-allele model or without data."""
    keep_apart()
    if states == NO_DATA:
        count = poisson(rng, x)
        longer = binomial(rng, count, (1 - step_law.single_step) * step_law.p)
        beyond = poisson(rng, gamma(rng, longer) * step_law.p / (1 - step_law.p)) if longer else 0
        return MutationTally(count, longer, repeats=count + longer + beyond)
    some = -math.expm1(-x)
    if start == end and uniform(rng) * (1 - some + some / states) < 1 - some:
        return NO_MUTATIONS
    first = -math.log1p(-uniform(rng) * some)
    count = 1 + poisson(rng, max(x - first, 0.0))
    return MutationTally(count, longer=0, repeats=count)


@inline
def mutations_on(
    rng: Stream, states: int, step_law: StepLaw, start: int, end: int, x: float
) -> MutationTally:
    """Draws the tally of the mutations on a branch, given the alleles at its ends."""
    if states:
        return _redraws(rng, states, step_law, start, end, x)
    point = uniform(rng)
    if _is_plainly_unmutated(start, end, x, point):
        return NO_MUTATIONS
    return _steps_within(rng, step_law, abs(end - start), x, 1.0, point)[1]


@inline
def log_chance_of_sizes(step_law: StepLaw, count: int, longer: int, repeats: int) -> float:
    """Returns the log probability of the sizes of `count` steps, given a tally of them.

    Of those steps, `longer` are of several repeats, and all together they move so many `repeats`.
    """
    geometric = (1 - step_law.single_step) * (1 - step_law.p)
    total = (count - longer) * math.log(step_law.single_step + geometric)
    if longer:
        total += longer * math.log(geometric) + (repeats - count) * math.log(step_law.p)
    return total
