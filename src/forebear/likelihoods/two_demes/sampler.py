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
_MOST_STALENESS = 0.15  # the relative change of the guide at which it is worked out afresh
_LEAST_SURPRISE = 0.05  # the least share of a migration that counts towards that
_LEAST_THETA = 1e-6  # for proposals: below it, a mutation that is needed would never come


@inline
def _restart(state: TwoDemeAncestors, sample: Floats, first: int) -> None:
    """Puts the sample in place of the last history's genes, with its lowest allele at `first`."""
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
def _tighten(state: TwoDemeAncestors) -> None:
    """Narrows the extent to the alleles that are still present."""
    while not _copies(state, state.extent[LOW]):
        state.extent[LOW] += 1
    while not _copies(state, state.extent[HIGH]):
        state.extent[HIGH] -= 1


@inline
def _add(state: TwoDemeAncestors, d: int, allele: int, genes: float) -> None:
    state.counts[d, u64(allele)] += genes
    state.genes[d] += genes


@inline
def _merge(state: TwoDemeAncestors, demes: Demes) -> Demes:
    """Moves every gene into deme 0, and returns the ancestral deme with no migration."""
    for allele in range(state.extent[LOW], state.extent[HIGH] + 1):
        genes = state.counts[1, allele]
        _add(state, 0, allele, genes)
        _add(state, 1, allele, -genes)
    state.extent[SPREADS] = 1
    drift = demes.ancestral_drift
    return Demes((drift, drift), (0.0, 0.0), math.inf, drift)


@inline
def _true_total(state: TwoDemeAncestors, demes: Demes, mutation_rate: float) -> float:
    """Returns the model's total rate of events: Σ n (c (n − 1) / 2 + μ + m) over the demes."""
    total = 0.0
    for d in range(2):
        genes = state.genes[d]
        total += genes * ((genes - 1) * demes.drift[d] / 2 + mutation_rate + demes.flow[d])
    return total


@inline
def _pick_event(rng: Stream, state: TwoDemeAncestors, total: float) -> tuple[int, int, int]:
    """Draws an event by the proposed rates, and returns its allele, deme and kind."""
    point = uniform(rng) * total
    allele, high = state.extent[LOW], state.extent[HIGH]
    while allele < high and point >= state.totals[u64(allele)]:
        allele, point = allele + 1, point - state.totals[u64(allele)]
    rates = state.rates[u64(allele)]
    passed = 0  # of the 2 demes × 3 kinds
    for place in range(5):
        point -= rates[place // 3, place % 3]
        passed += point >= 0  # a sum, since a jump here could not be predicted
    while not rates[passed // 3, passed % 3] > 0 and passed:  # only after rounding
        passed -= 1
    return allele, passed // 3, passed % 3


@inline
def _log_chance_of_pair(state: TwoDemeAncestors, drift: float, mutation: MutationLaw) -> float:
    """Returns the log probability of the last two genes' alleles in one deme, where π̂ is exact."""
    _tighten(state)
    distance = state.extent[HIGH] - state.extent[LOW]
    law = spread(mutation.alleles, mutation.p, 2 * mutation.rate / drift)
    height = law.height if distance else law.height + law.spike
    return math.log(height / max(mutation.alleles, 1)) + distance * math.log(law.ratio)


@routine
def log_weight(
    rng: Stream, state: TwoDemeAncestors, sample: Floats, demes: Demes, mutation: MutationLaw
) -> float:
    """Draws one history of a locus, and returns its log importance weight, or STOPPED.

    Working out the guide is costly, so it is kept until the events since have changed it by about
    `_MOST_STALENESS`. Meanwhile only the rates of the alleles that change are updated. An old guide
    costs only precision, since the weight has the rates that were used.

    Args:
        state: Scratch, from `new_ancestors`.
        sample: Gene copies by (deme, allele), from the lowest allele to the highest.
    """
    _restart(state, sample, 0 if mutation.alleles else (WINDOW - sample.shape[1]) // 2)
    state.extent[SPREADS] = 3 if demes.merge < math.inf else 2
    least_rate = _LEAST_THETA * max(demes.drift[0], demes.drift[1], demes.ancestral_drift)
    guided = MutationLaw(max(mutation.rate, least_rate), mutation.alleles, mutation.p)
    genes = state.genes
    log_part, product = 0.0, 1.0  # the weight is exp(log_part) × product, which saves logarithms
    total = now = 0.0
    staleness = 1.0
    for _ in range(_MOST_EVENTS):
        lineages = genes[0] + genes[1]
        until_merge = demes.merge - now
        if lineages == 1:
            return log_part + math.log(product / max(mutation.alleles, 1))
        if lineages == 2 and state.extent[SPREADS] == 1:
            log_part += math.log(product)
            return log_part + _log_chance_of_pair(state, demes.drift[0], mutation)
        if staleness > _MOST_STALENESS:
            _tighten(state)
            total = refresh(state, demes, guided, until_merge)
            staleness = 0.0
        true_total = _true_total(state, demes, mutation.rate)
        if until_merge < math.inf:
            # The guide depends on the time that is left, so waiting makes it stale too.
            horizon = until_merge + lineages / true_total
            wait, longest = exponential(rng) / total, min(until_merge, horizon / 2)
            spent = min(wait, longest)
            log_part += (total - true_total) * spent
            now += spent
            staleness += spent / horizon
            if wait >= longest or now >= demes.merge:
                if longest == until_merge or now >= demes.merge:
                    demes = _merge(state, demes)
                staleness = 1.0
                continue
        else:
            product *= total / true_total
        allele, deme, event = _pick_event(rng, state, total)
        count = state.counts[deme, u64(allele)]
        parent = allele
        product *= count / state.rates[u64(allele), deme, event]
        _add(state, deme, allele, -1.0)
        if event == COALESCE:
            product *= (count - 1) * demes.drift[deme] / 2
            staleness += 1 / (genes[deme] + 1)
        elif event == MIGRATE:
            product *= demes.flow[deme]
            _add(state, 1 - deme, allele, 1.0)
            # Where migration is most of what happens, the guide has allowed for it already.
            mixing = lineages * (demes.flow[0] + demes.flow[1]) / true_total
            surprise = max(1 - mixing / 2, _LEAST_SURPRISE)
            staleness += surprise * (1 / (genes[deme] + 1) + 1 / genes[1 - deme]) / 2
        else:
            parent, factor = pick_parent(rng, state, guided, deme, allele)
            if not mutation.alleles and not 0 < parent < WINDOW - 1:
                return STOPPED
            product *= mutation.rate * factor
            # An allele that comes or goes spoils the guide. A jump here could not be predicted.
            comes_or_goes = _copies(state, allele) * _copies(state, parent) == 0
            staleness += 1 / lineages + comes_or_goes
            _add(state, deme, parent, 1.0)
            state.extent[LOW] = min(state.extent[LOW], parent)
            state.extent[HIGH] = max(state.extent[HIGH], parent)
        if not staleness > _MOST_STALENESS:
            for changed in (allele, parent):  # a loop, so that `set_rates` is inlined only once
                total -= state.totals[u64(changed)]
                total += set_rates(state, demes, guided, changed)
                if parent == allele:
                    break
        if not 1e-50 < product < 1e50:  # long before it could overflow
            log_part, product = log_part + math.log(product), 1.0
    return STOPPED
