"""One history of a locus in two demes, drawn back from the sample, and its importance weight.

Events come at the proposed rates (`rates.py`). The weight is the product of each one's true rate
over its proposed rate, and of exp(∫ the proposed total − the true total) over time. Where nothing
more changes with time, the waits are integrated out, which leaves the ratio of those totals. The
mean weight is the probability of the genes in their given order.

Shapes: `sample` is (deme, allele), of counts from the lowest allele.
"""

import math

from forebear.arrays import Floats
from forebear.likelihoods.mutation import WINDOW, MutationLaw
from forebear.likelihoods.spread import spread
from forebear.likelihoods.two_demes.guide import Demes
from forebear.likelihoods.two_demes.rates import (
    COALESCE,
    HIGH,
    LOW,
    MIGRATE,
    SPREADS,
    TwoDemeAncestors,
    pick_parent,
    refresh,
    set_rates,
)
from forebear.random.continuous import exponential
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, u64, uniform

STOPPED = math.inf  # in place of the log weight of a history that is too long, or too wide
_MOST_EVENTS = 50_000
_STALE = 0.15  # the relative change of the guide at which it is worked out afresh
_LEAST_THETA = 1e-6  # for proposals: below it, a mutation that is needed would never come


@inline
def _restart(state: TwoDemeAncestors, sample: Floats, first: int) -> None:
    for d in range(2):
        for allele in range(state.extent[LOW], state.extent[HIGH] + 1):
            state.counts[d, u64(allele)] = 0.0
        state.genes[d] = 0.0
        for allele in range(sample.shape[1]):
            state.counts[d, u64(first + allele)] = sample[d, allele]
            state.genes[d] += sample[d, allele]
    state.extent[LOW], state.extent[HIGH] = first, first + sample.shape[1] - 1


@inline
def _copies(state: TwoDemeAncestors, allele: int) -> float:
    return float(state.counts[0, u64(allele)] + state.counts[1, u64(allele)])


@inline
def _add(state: TwoDemeAncestors, d: int, allele: int, genes: float) -> None:
    state.counts[d, u64(allele)] += genes
    state.genes[d] += genes


@inline
def _merge(state: TwoDemeAncestors, demes: Demes) -> Demes:
    for allele in range(state.extent[LOW], state.extent[HIGH] + 1):
        genes = state.counts[1, allele]
        _add(state, 0, allele, genes)
        _add(state, 1, allele, -genes)
    state.extent[SPREADS], drift = 1, demes.ancestral_drift
    return Demes((drift, drift), (0.0, 0.0), math.inf, drift)


@inline
def _true_total(state: TwoDemeAncestors, demes: Demes, rate: float) -> float:
    total = 0.0
    for d in range(2):
        total += state.genes[d] * ((state.genes[d] - 1) * demes.drift[d] / 2 + rate + demes.flow[d])
    return total


@inline
def _pick_event(rng: Stream, state: TwoDemeAncestors, total: float) -> tuple[int, int, int]:
    """Its allele, deme and kind."""
    point, allele, high = uniform(rng) * total, state.extent[LOW], state.extent[HIGH]
    while allele < high and point >= state.totals[u64(allele)]:
        point, allele = point - state.totals[u64(allele)], allele + 1
    rates, passed = state.rates[u64(allele)], 0
    for at in range(5):
        point -= rates[at // 3, at % 3]
        passed += point >= 0
    while not rates[passed // 3, passed % 3] > 0 and passed:  # only after rounding
        passed -= 1
    return allele, passed // 3, passed % 3


@inline
def _log_chance_of_pair(state: TwoDemeAncestors, drift: float, mutation: MutationLaw) -> float:
    """In one deme, where π̂ is exact."""
    low, high = state.extent[LOW], state.extent[HIGH]
    while not _copies(state, low):
        low += 1
    while not _copies(state, high):
        high -= 1
    law = spread(mutation.alleles, mutation.p, 2 * mutation.rate / drift)
    first = (law.height + law.spike * (low == high)) / max(mutation.alleles, 1)
    return math.log(first) + (high - low) * math.log(law.ratio)


@routine
def log_weight(
    rng: Stream, state: TwoDemeAncestors, sample: Floats, demes: Demes, mutation: MutationLaw
) -> float:
    _restart(state, sample, 0 if mutation.alleles else (WINDOW - sample.shape[1]) // 2)
    state.extent[SPREADS] = 2 + (demes.merge < math.inf)
    least = _LEAST_THETA * max(demes.drift[0], demes.drift[1], demes.ancestral_drift)
    guided = MutationLaw(max(mutation.rate, least), mutation.alleles, mutation.p)
    genes, total, logs, product, stale, now = state.genes, 0.0, 0.0, 1.0, 1.0, 0.0
    for _ in range(_MOST_EVENTS):
        lineages, until_merge = genes[0] + genes[1], demes.merge - now
        if lineages == 1:
            return logs + math.log(product / max(mutation.alleles, 1))
        if lineages == 2 and state.extent[SPREADS] == 1:
            return logs + math.log(product) + _log_chance_of_pair(state, demes.drift[0], mutation)
        if stale > _STALE:
            while not _copies(state, state.extent[LOW]):
                state.extent[LOW] += 1
            while not _copies(state, state.extent[HIGH]):
                state.extent[HIGH] -= 1
            total, stale = refresh(state, demes, guided, until_merge), 0.0
        true_total = _true_total(state, demes, mutation.rate)
        if until_merge < math.inf:
            horizon = until_merge + lineages / true_total
            wait, longest = exponential(rng) / total, min(until_merge, horizon / 2)
            spent = min(wait, longest)
            logs, now = logs + (total - true_total) * spent, now + spent
            stale += spent / horizon
            if wait >= longest or now >= demes.merge:
                if longest == until_merge or now >= demes.merge:
                    demes = _merge(state, demes)
                stale = 1.0
                continue
        else:
            product *= total / true_total
        allele, a, event = _pick_event(rng, state, total)
        count, changed = state.counts[a, u64(allele)], allele
        product *= count / state.rates[u64(allele), a, event]
        _add(state, a, allele, -1.0)
        if event == COALESCE:
            product *= (count - 1) * demes.drift[a] / 2
            stale += 1 / (genes[a] + 1)
        elif event == MIGRATE:
            product *= demes.flow[a]
            _add(state, 1 - a, allele, 1.0)
            mixing = lineages * (demes.flow[0] + demes.flow[1]) / true_total
            stale += max(1 - mixing / 2, 0.05) * (1 / (genes[a] + 1) + 1 / genes[1 - a]) / 2
        else:
            changed, factor = pick_parent(rng, state, guided, a, allele)
            if not mutation.alleles and not 0 < changed < WINDOW - 1:
                return STOPPED
            product *= mutation.rate * factor
            stale += 1 / lineages + (_copies(state, allele) * _copies(state, changed) == 0)
            _add(state, a, changed, 1.0)
            state.extent[LOW] = min(state.extent[LOW], changed)
            state.extent[HIGH] = max(state.extent[HIGH], changed)
        if not stale > _STALE:
            for each in (allele, changed):
                total -= state.totals[u64(each)]
                total += set_rates(state, demes, guided, each)
                if changed == allele:
                    break
        if not 1e-50 < product < 1e50:
            logs, product = logs + math.log(product), 1.0
    return STOPPED
