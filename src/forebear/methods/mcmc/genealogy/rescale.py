"""A genealogy carried along when the parameters change.

Parameters and node ages are strongly tied, so a proposal changes both (Beaumont 1999). Between two
events, something happens at a total rate R: a coalescence, a migration or a mutation. Given the
order of events and m mutations in that interval, its length is gamma with shape 1 + m and rate R.
So its *spacing*, the length times R, does not depend on the parameters, and a proposal keeps every
spacing. With constant sizes that is the same as integrating all the ages out.

In a segment that is *pinned*, events stay in the segment. Its intervals must add up to its length,
which adds the same tilt to each R. There are three scalings:

    FREE    segments are pinned up to the last firm boundary, and events pass those after it
    PINNED  every segment is pinned
    STILL   the ages do not change

Shapes: one tree's `Events`. `lineages` is scratch, (deme,).
"""

import math
from typing import Any

from forebear.arrays import Ints
from forebear.methods.mcmc.genealogy.density import enter_segment
from forebear.methods.mcmc.genealogy.events import ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import GENE, MIGRATION, Tree
from forebear.methods.mcmc.parameters.curves import (
    Curve,
    copies_after,
    curve_of,
    elapsed_at,
    intensity_after,
)
from forebear.methods.mcmc.parameters.demography import (
    LAST_FIRM,
    MEAN_COPIES,
    SEGMENTS,
    WHOLE,
    Demography,
)
from forebear.models.ancestry.genealogies.timeline import COPIES, LEAVING, Structure
from forebear.random.jit import inline
from forebear.random.streams import u64

FREE, PINNED, STILL = range(3)
_CLOSE_ENOUGH = 1.01  # the tilt changes only how often a proposal is accepted

Rates = tuple[float, float]  # of coalescence by the clock, and of all else by the generation


@inline
def pinned_segments(demography: Demography, scaling: int) -> Any:
    if scaling == STILL:
        return 0
    return demography.counts[LAST_FIRM] if scaling == FREE else demography.counts[SEGMENTS] - 1


@inline
def _reading(demography: Demography, s: int, time: float) -> float:
    elapsed = time - demography.timeline.boundaries[s]
    return intensity_after(curve_of(demography.clocks[s]), elapsed)


@inline
def _step_length(clock: Curve, size: float, step: float) -> float:
    """In generations, from where the clock's size is this. Short steps need no logarithm."""
    return elapsed_at((size, clock[1], clock[2]), step)


@inline
def _rates(demography: Demography, s: int, rate: float, lineages: Ints) -> Rates:
    drift = flow = 0.0
    for d in range(lineages.size):
        drift += lineages[d] * (lineages[d] - 1) // 2 * demography.drift[s, d]
        flow += lineages[d] * (demography.timeline.demes[s, d, LEAVING] + rate)
    return drift, flow


@inline
def _after(
    row: Any, rates: Rates, demography: Demography, s: int, rate: float, lineages: Ints
) -> Rates:
    demes, d, e, enters = demography.timeline.demes, row.left, row.deme, row.kind == MIGRATION
    lineages[d] -= 1
    drift = enters * lineages[e] * demography.drift[s, e] - lineages[d] * demography.drift[s, d]
    flow = enters * (demes[s, e, LEAVING] + rate) - demes[s, d, LEAVING] - rate
    lineages[e] += enters
    return max(rates[0] + drift, 0.0), rates[1] + flow


@inline
def _expect(events: Events, demography: Demography, s: int, rate: float, lineages: Ints) -> float:
    """Set 1 / (R + tilt) for a pinned segment's intervals, and return that of its last.

    The tilt makes their mean lengths add up to the segment's, by Newton's method on 1 / that sum.
    """
    rows, first, end = events.rows, events.spans[s, 0], events.spans[s, 1]
    whole, size = demography.clocks[s, WHOLE], demography.clocks[s, MEAN_COPIES]
    rates, lowest = _rates(demography, s, rate, lineages), math.inf
    for at in range(first, end):
        row = rows[u64(at)]
        row.expected = rates[0] + rates[1] * size
        rates, lowest = _after(row, rates, demography, s, rate, lineages), min(lowest, row.expected)
    last = rates[0] + rates[1] * size if end < events.counts[ROWS] else 0.0
    tilt = 1 / whole - min(lowest, last)
    for _ in range(20):
        total = 1 / (last + tilt)
        slope = total * total
        for at in range(first, end):
            mean = 1 / (rows[u64(at)].expected + tilt)
            part = (1 + rows[u64(at)].mutations) * mean
            total, slope = total + part, slope + part * mean
        tilt += (total / whole - 1) * total / slope
        if total < _CLOSE_ENOUGH * whole:
            break
    for at in range(first, end):
        rows[u64(at)].expected = 1 / (rows[u64(at)].expected + tilt)
    return 1 / (last + tilt)


@inline
def _find_spans(events: Events, demography: Demography) -> None:
    at, end = 1, events.counts[ROWS]
    for s in range(demography.counts[SEGMENTS]):
        while (
            at < end
            and events.rows[at].kind == GENE
            and events.times[at] <= demography.timeline.boundaries[s]
        ):
            at += 1
        events.spans[s, 0] = at
        while at < end and events.times[at] < demography.timeline.boundaries[s + 1]:
            at += 1
        events.spans[s, 1] = at


@inline
def find_spacings(
    tree: Tree,
    events: Events,
    structure: Structure,
    demography: Demography,
    scaling: int,
    rate: float,
    lineages: Ints,
) -> None:
    """From the ages. `set_trial_times` is the inverse."""
    _find_spans(events, demography)
    clocks, pinned, spacing = demography.clocks, pinned_segments(demography, scaling), 0.0
    for s in range(demography.counts[SEGMENTS] if scaling != STILL else 0):
        enter_segment(events.moved, tree.sampled, structure, demography, s, lineages)
        rates, last = _rates(demography, s, rate, lineages), 0.0
        if s < pinned:
            last = _expect(events, demography, s, rate, lineages)
        since, size = 0.0, clocks[s, COPIES]
        for at in range(events.spans[s, 0], events.spans[s, 1]):
            row, reading = events.rows[at], _reading(demography, s, events.times[at])
            if s < pinned:
                row.spacing = (reading - since) / row.expected
            else:
                row.spacing, spacing = (
                    spacing + (reading - since) * (rates[0] + rates[1] * size),
                    0.0,
                )
                rates = _after(row, rates, demography, s, rate, lineages)
                elapsed = events.times[at] - demography.timeline.boundaries[s]
                size = copies_after(curve_of(clocks[s]), elapsed, reading)
            since = reading
        if s < pinned:
            events.rests[s] = (clocks[s, WHOLE] - since) / last
        else:
            spacing += (clocks[s, WHOLE] - since) * (rates[0] + rates[1] * size)
        if events.spans[s, 1] == events.counts[ROWS]:
            return


@inline
def _multiplied(total: float, product: float, factor: float) -> tuple[float, float]:
    """A running product, with its logarithm taken only now and then."""
    product *= factor
    return (total, product) if 1e-200 < product < 1e200 else (total + math.log(product), 1.0)


@inline
def _fill_pinned(
    events: Events, demography: Demography, s: int, rate: float, lineages: Ints
) -> float:
    rows, first, end = events.rows, events.spans[s, 0], events.spans[s, 1]
    last, whole = _expect(events, demography, s, rate, lineages), demography.clocks[s, WHOLE]
    length = last * events.rests[s]
    for at in range(first, end):
        length += rows[u64(at)].expected * rows[u64(at)].spacing
    total, product, reading, scale = 0.0, last / length, 0.0, whole / length
    clock, start = curve_of(demography.clocks[s]), demography.timeline.boundaries[s]
    elapsed, size = 0.0, clock[0]
    for at in range(first, end):
        row = rows[u64(at)]
        step = scale * row.expected * row.spacing
        reading, elapsed = reading + step, elapsed + _step_length(clock, size, step)
        row.clock, events.trial[u64(at)] = reading, start + elapsed
        size = copies_after(clock, elapsed, reading)
        total, product = _multiplied(total, product, scale * row.expected * size)
    return total + math.log(product)


@inline
def _fill_free(
    events: Events, demography: Demography, s: int, rate: float, lineages: Ints
) -> float:
    total, product, at, end = 0.0, 1.0, events.spans[s, 0], events.counts[ROWS]
    spacing = events.rows[at].spacing
    while True:
        clock, whole = curve_of(demography.clocks[s]), demography.clocks[s, WHOLE]
        rates, reading, size = _rates(demography, s, rate, lineages), 0.0, clock[0]
        start, mean = demography.timeline.boundaries[s], 1 / (rates[0] + rates[1] * size)
        elapsed = 0.0
        while not reading + spacing * mean > whole:
            row, reading = events.rows[u64(at)], reading + spacing * mean
            elapsed += _step_length(clock, size, spacing * mean)
            row.clock, events.trial[u64(at)] = reading, start + elapsed
            size, rates = (
                copies_after(clock, elapsed, reading),
                _after(row, rates, demography, s, rate, lineages),
            )
            total, product = _multiplied(total, product, mean * size)
            at += 1
            if at == end:
                return total + math.log(product)
            spacing, mean = events.rows[u64(at)].spacing, 1 / (rates[0] + rates[1] * size)
        spacing, s = spacing - (whole - reading) / mean, s + 1


@inline
def _keep_still(events: Events, demography: Demography) -> None:
    s = 0
    for at in range(1, events.counts[ROWS]):
        time = events.trial[at] = events.times[at]
        while time >= demography.timeline.boundaries[s + 1]:
            s += 1
        events.rows[at].clock = _reading(demography, s, time)


@inline
def set_trial_times(
    tree: Tree,
    events: Events,
    structure: Structure,
    demography: Demography,
    scaling: int,
    rate: float,
    lineages: Ints,
) -> float:
    """From the spacings. Returns the log Jacobian, to within a constant."""
    pinned, total, at = pinned_segments(demography, scaling), 0.0, 1
    if scaling == STILL:
        _keep_still(events, demography)
    for s in range(pinned + 1 if scaling != STILL else 0):
        enter_segment(events.moved, tree.sampled, structure, demography, s, lineages)
        if s < pinned:
            total += _fill_pinned(events, demography, s, rate, lineages)
        else:
            total += _fill_free(events, demography, s, rate, lineages)
        if events.spans[s, 1] == events.counts[ROWS]:
            break
    for s in range(len(events.spans)):  # samples keep their own times
        for row in range(at, events.spans[s, 0]):
            origin = tree.nodes[events.rows[row].node].origin
            events.trial[row] = demography.numbers[structure.samples[origin, 1]]
        at = events.spans[s, 1]
        if at == events.counts[ROWS]:
            break
    return total
