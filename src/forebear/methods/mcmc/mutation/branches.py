"""Mutation along a branch, given only the alleles at its ends (Wilson and Balding 1998).

x is the number of mutations expected on the branch. `alleles` is K for the K-allele model, or 0 for
the stepwise ones. Under the K-allele model x counts redraws from all K alleles, the present one
included. With K = 1 every branch has probability 1, so a chain samples its prior.
"""

import math

from forebear.methods.mcmc.mutation import long_steps, single_steps, step_table
from forebear.methods.mcmc.mutation.step_table import StepLaw, Tally, are_long
from forebear.random.continuous import gamma
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Stream, below, uniform
from forebear.random.urns import binomial

NO_DATA = 1
_MOST_MUTATIONS = 1e9


@inline
def redraws_for_a_mutation(alleles: int) -> float:
    return alleles / (alleles - 1) if alleles > NO_DATA else 1.0


@inline
def most_mutations(step_law: StepLaw) -> float:
    """That a lineage may expect, for its branches' probabilities to be worked out."""
    return step_table.MOST_REPEATS * (1 - step_law.p) if are_long(step_law) else _MOST_MUTATIONS


@routine
def _log_far_change(step_law: StepLaw, d: int, x: float) -> float:
    keep_apart()
    if are_long(step_law):
        return long_steps.log_net_change(step_law, d, x)
    return single_steps.log_net_change(d, x)


@inline
def transition(alleles: int, step_law: StepLaw, start: int, end: int, x: float) -> float:
    if alleles:
        redrawn = -math.expm1(-x) if alleles > NO_DATA else 1.0
        return redrawn / alleles + (1 - redrawn) * (start == end)
    total = step_table.series(step_law, abs(start - end), x)
    return (
        total * math.exp(-x) if total else math.exp(_log_far_change(step_law, abs(start - end), x))
    )


@routine
def _steps_within(
    rng: Stream, step_law: StepLaw, d: int, x: float, share: float, point: float
) -> tuple[int, Tally]:
    """The change and the tally in the first share of a branch whose net change is d."""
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
        taken += uniform(rng) < share
    fewer = min(taken, count - taken)  # the steps are exchangeable, so either part will do
    change = step_table.first_steps(rng, step_law, d, count, fewer)[0] if fewer else 0
    return change if fewer == taken else d - change, (0, 0, 0)


@inline
def _is_plainly_unmutated(start: int, end: int, x: float, point: float) -> bool:
    """Most branches are settled by a bound on the weight of mutations that cancel."""
    return (start == end) & (x < 1) & (point * (1 + x * x / 2) < 1)


@routine
def allele_beyond(rng: Stream, alleles: int, step_law: StepLaw, start: int, x: float) -> int:
    """At the free end of a branch."""
    keep_apart()
    if alleles:
        return below(rng, alleles) if uniform(rng) > math.exp(-x) else start
    if are_long(step_law):
        return start + long_steps.draw_change(rng, step_law, x)
    count = poisson(rng, x)
    return start + 2 * binomial(rng, count, 0.5) - count


@routine
def _one_of_k_between(rng: Stream, alleles: int, start: int, end: int, x: float, y: float) -> int:
    keep_apart()
    before, after = -math.expm1(-x), -math.expm1(-y)
    as_start = (1 - before) * ((1 - after) * alleles * (start == end) + after)
    as_end = before * (1 - after)
    point = uniform(rng) * (as_start + as_end + before * after)
    return start if point < as_start else end if point < as_start + as_end else below(rng, alleles)


@inline
def allele_between(
    rng: Stream, alleles: int, step_law: StepLaw, start: int, end: int, x: float, y: float
) -> int:
    """At a point of a branch, x expected mutations from its start and y from its end."""
    if alleles:
        return _one_of_k_between(rng, alleles, start, end, x, y)
    point = uniform(rng)
    if _is_plainly_unmutated(start, end, x + y, point):
        return start
    moved = _steps_within(rng, step_law, abs(end - start), x + y, x / (x + y), point)[0]
    return start + moved if end >= start else start - moved


@routine
def _redraws(rng: Stream, alleles: int, step_law: StepLaw, start: int, end: int, x: float) -> Tally:
    keep_apart()
    if alleles == NO_DATA:
        count = poisson(rng, x)
        longer = binomial(rng, count, (1 - step_law.single_step) * step_law.p)
        beyond = poisson(rng, gamma(rng, longer) * step_law.p / (1 - step_law.p)) if longer else 0
        return count, longer, count + longer + beyond
    some = -math.expm1(-x)
    if start == end and uniform(rng) * (1 - some + some / alleles) < 1 - some:
        return 0, 0, 0
    first = -math.log1p(-uniform(rng) * some)
    count = 1 + poisson(rng, max(x - first, 0.0))
    return count, 0, count


@inline
def mutations_on(
    rng: Stream, alleles: int, step_law: StepLaw, start: int, end: int, x: float
) -> Tally:
    """A draw of what happened along a branch."""
    if alleles:
        return _redraws(rng, alleles, step_law, start, end, x)
    point = uniform(rng)
    if _is_plainly_unmutated(start, end, x, point):
        return 0, 0, 0
    return _steps_within(rng, step_law, abs(end - start), x, 1.0, point)[1]


@inline
def log_chance_of_sizes(step_law: StepLaw, count: int, longer: int, repeats: int) -> float:
    """That the mutations of a tally have the sizes that they have."""
    geometric = (1 - step_law.single_step) * (1 - step_law.p)
    total = (count - longer) * math.log(step_law.single_step + geometric)
    if longer:
        total += longer * math.log(geometric) + (repeats - count) * math.log(step_law.p)
    return total
