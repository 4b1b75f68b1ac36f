"""The probability of a genealogy and its mutations, under the structured coalescent.

It is the product of the rates of the events that happened, and of exp(−the total rate of all
events, integrated over time). That integral is summed by parts: a lineage that leaves a deme with
k others in it adds k times a pair's intensity there, and one that enters takes as much away. So an
event costs the same however many demes there are.

Shapes: one tree's `Events`, at their trial times.
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy.events import MUTATED, ORDERS, ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import COALESCENCE, GENE
from forebear.methods.mcmc.parameters.curves import copies_after, curve_of
from forebear.methods.mcmc.parameters.demography import Demography, intensity_within, staying_share
from forebear.models.ancestry.genealogies.columns import (
    DEME,
    END,
    FIRST,
    IS_ORIGIN,
    SHARE,
    SOURCE,
    TIME,
)
from forebear.models.ancestry.genealogies.timeline import CHANGE, LEAVING
from forebear.random.jit import inline
from forebear.random.streams import u64

TINY, HUGE = 1e-200, 1e200  # a running product's logarithm is taken only once it passes these


@inline
def enter_segment(events: Events, sampled: Ints, demography: Demography, s: int) -> float:
    """Takes `events.lineages` through the mass migrations and samples at segment s's recent end.

    Returns the log probability that the lineages moved, or stayed, as they did.
    """
    structure, numbers, lineages = demography.structure, demography.numbers, events.lineages
    now = demography.timeline.boundaries[s]
    total = 0.0
    if s == 0:
        for d in range(lineages.size):
            lineages[d] = 0
    for mass in structure.mass_migrations:
        if s > 0 and numbers[mass[TIME]] == now:
            d, end = mass[DEME], mass[END]
            rest = max(staying_share(demography, mass), 0.0)
            for ancestry in range(mass[FIRST], end):
                is_rest = mass[IS_ORIGIN] and ancestry == end - 1
                share = rest if is_rest else numbers[structure.ancestries[ancestry, SHARE]]
                moved = events.moved[ancestry]
                if moved and share != 1:
                    total += moved * math.log(share)
                lineages[d] -= moved
                lineages[structure.ancestries[ancestry, SOURCE]] += moved
            if lineages[d]:
                total += -math.inf if mass[IS_ORIGIN] else lineages[d] * math.log(rest)
    for sample in range(sampled.size):
        if numbers[structure.samples[sample, TIME]] == now:
            lineages[structure.samples[sample, DEME]] += sampled[sample]
    return total


@inline
def _keeps_orders(events: Events, numbers: Floats) -> bool:
    """True if every lineage still meets its sampling and mass migrations in the same order."""
    for pair in range(events.counts[ORDERS]):
        if numbers[events.orders[pair, 0]] > numbers[events.orders[pair, 1]]:
            return False
    return True


@inline
def _log_mutated_lengths(events: Events) -> float:
    """Returns the sum, over all mutations, of the log length of the interval that each lies in."""
    total, times = 0.0, events.trial
    for at in range(events.counts[MUTATED]):
        row = events.mutated[at]
        total += events.rows[u64(row)].mutations * math.log(times[u64(row)] - times[u64(row - 1)])
    return total


@inline
def log_density(events: Events, sampled: Ints, demography: Demography, rate: float) -> float:
    """Returns the log density of a tree's events at their trial times, with its mutations.

    Each mutation's own rate and size are left to the caller.

    Args:
        sampled: the number of genes in each sample.
        rate: mutations a generation on one lineage, at all the tree's loci together.
    """
    timeline, times, lineages = demography.timeline, events.trial, events.lineages
    at, end = 1, events.counts[ROWS]
    total, product = 0.0, 1.0
    for s in range(demography.counts[columns.SEGMENTS]):
        total += enter_segment(events, sampled, demography, s)
        start, until, demes = timeline.boundaries[s], timeline.boundaries[s + 1], timeline.demes[s]
        is_clocked = demography.clocks[s, CHANGE] != 0
        elapsed, d = 0.0, u64(0)  # of the last event
        drift = demography.drift[s]
        while at < end and times[u64(at)] < until:
            row, time, last = events.rows[u64(at)], times[u64(at)], times[u64(at - 1)]
            at += 1
            if row.kind == GENE:
                continue
            if not time > last or row.passed != demography.passed[s]:
                return -math.inf
            elapsed, d = time - start, u64(row.left)
            if demes[d, CHANGE] == 0:
                intensity, coalescing = elapsed * drift[d], drift[d]
            else:
                intensity = row.clock if is_clocked else intensity_within(timeline, s, d, elapsed)
                coalescing = 1 / copies_after(curve_of(demes[d]), elapsed, intensity)
            lineages[d] -= 1
            total -= lineages[d] * intensity + (demes[d, LEAVING] + rate) * elapsed
            if row.kind == COALESCENCE:
                product *= coalescing
            else:
                source, cumulative = row.deme, timeline.sources[s, d]
                product *= cumulative[source] - (cumulative[source - 1] if source else 0.0)
                total += lineages[source] * intensity_within(timeline, s, source, elapsed)
                total += (demes[source, LEAVING] + rate) * elapsed
                lineages[source] += 1
            if not TINY < product < HUGE:
                total, product = total + math.log(product), 1.0
        if at == end:  # the root's lineage ends with it
            total -= (demes[d, LEAVING] + rate) * elapsed
            total += math.log(product) + _log_mutated_lengths(events)
            return total if _keeps_orders(events, demography.numbers) else -math.inf
        for deme in range(lineages.size):
            k = lineages[deme]
            if k:
                whole = demography.before[s + 1, deme] - demography.before[s, deme]
                pairs = k * (k - 1) // 2
                total -= pairs * whole + k * (demes[deme, LEAVING] + rate) * (until - start)
    return -math.inf
