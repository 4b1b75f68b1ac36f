"""The probability of a genealogy and its mutations, under the structured coalescent.

It is the product of the rates of the events that happened, and of exp(−the total rate of all
events, integrated over time). That integral is summed by parts: a lineage that leaves a deme with
k others in it adds k times a pair's intensity there, and one that enters takes as much away. So an
event costs the same however many demes there are.

Shapes: one tree's `Events`, at their trial times. `lineages` is scratch, (deme,).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.genealogy.events import MUTATED, ORDERS, ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import COALESCENCE, GENE
from forebear.methods.mcmc.parameters.curves import copies_after, curve_of
from forebear.methods.mcmc.parameters.demography import (
    SEGMENTS,
    Demography,
    intensity_within,
    staying_share,
)
from forebear.models.ancestry.genealogies.timeline import CHANGE, LEAVING, Structure
from forebear.random.jit import inline
from forebear.random.streams import u64


@inline
def enter_segment(
    moved: Ints, sampled: Ints, structure: Structure, demography: Demography, s: int, lineages: Ints
) -> float:
    """Move and add lineages at its recent end. Returns the log probability of those moves."""
    moves, numbers, total = structure.mass_migrations, demography.numbers, 0.0
    now = demography.timeline.boundaries[s]
    for d in range(lineages.size if s == 0 else 0):
        lineages[d] = 0
    for move in range(len(moves) if s else 0):
        if numbers[moves[move, 1]] == now:
            d, rest = moves[move, 0], max(staying_share(structure, numbers, move), 0.0)
            for ancestry in range(moves[move, 2], moves[move, 3]):
                is_rest = moves[move, 4] and ancestry == moves[move, 3] - 1
                share = rest if is_rest else numbers[structure.ancestries[ancestry, 1]]
                total += moved[ancestry] * math.log(share) if moved[ancestry] and share != 1 else 0
                lineages[d] -= moved[ancestry]
                lineages[structure.ancestries[ancestry, 0]] += moved[ancestry]
            if lineages[d]:
                total += -math.inf if moves[move, 4] else lineages[d] * math.log(rest)
    for sample in range(sampled.size):
        if numbers[structure.samples[sample, 1]] == now:
            lineages[structure.samples[sample, 0]] += sampled[sample]
    return total


@inline
def _keeps_orders(events: Events, numbers: Floats) -> bool:
    """No lineage may meet two firm events the other way round."""
    for pair in range(events.counts[ORDERS]):
        if numbers[events.orders[pair, 0]] > numbers[events.orders[pair, 1]]:
            return False
    return True


@inline
def _log_mutated_lengths(events: Events) -> float:
    total, times = 0.0, events.trial
    for at in range(events.counts[MUTATED]):
        row = events.mutated[at]
        total += events.rows[u64(row)].mutations * math.log(times[u64(row)] - times[u64(row - 1)])
    return total


@inline
def log_density(
    events: Events,
    sampled: Ints,
    structure: Structure,
    demography: Demography,
    rate: float,
    lineages: Ints,
) -> float:
    """`rate` is that of mutation at all the tree's loci. Each mutation's own rate and size are
    left to the caller."""
    timeline, times, end = demography.timeline, events.trial, events.counts[ROWS]
    total, product, at = 0.0, 1.0, 1
    for s in range(demography.counts[SEGMENTS]):
        total += enter_segment(events.moved, sampled, structure, demography, s, lineages)
        start, until, demes = timeline.boundaries[s], timeline.boundaries[s + 1], timeline.demes[s]
        is_clocked, elapsed, d = demography.clocks[s, CHANGE] != 0, 0.0, u64(0)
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
                e, sources = row.deme, timeline.sources[s, d]
                product *= sources[e] - (sources[e - 1] if e else 0.0)
                total += lineages[e] * intensity_within(timeline, s, e, elapsed)
                total += (demes[e, LEAVING] + rate) * elapsed
                lineages[e] += 1
            if not 1e-200 < product < 1e200:
                total, product = total + math.log(product), 1.0
        if at == end:  # the root's lineage ends with it
            total -= (demes[d, LEAVING] + rate) * elapsed
            total += math.log(product) + _log_mutated_lengths(events)
            return total if _keeps_orders(events, demography.numbers) else -math.inf
        for deme in range(lineages.size):
            k, whole = lineages[deme], demography.before[s + 1, deme] - demography.before[s, deme]
            if k:
                total -= k * (k - 1) // 2 * whole + k * (demes[deme, LEAVING] + rate) * (
                    until - start
                )
    return -math.inf
