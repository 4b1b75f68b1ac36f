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

Shapes: one tree's `Events`. Throughout, `rate` is the mutations a generation on one lineage, at all
the tree's loci together.
"""

import math
from typing import Any, NamedTuple

from forebear.methods.mcmc.columns import LAST_FIRM, SEGMENTS
from forebear.methods.mcmc.genealogy.density import HUGE, TINY, enter_segment
from forebear.methods.mcmc.genealogy.events import END_ROW, FIRST_ROW, ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import GENE, MIGRATION, Genealogy
from forebear.methods.mcmc.parameters import curves
from forebear.methods.mcmc.parameters.curves import SizeCurve, copies_after, curve_of
from forebear.methods.mcmc.parameters.demography import MEAN_COPIES, WHOLE, Demography
from forebear.models.ancestry.genealogies.columns import TIME
from forebear.models.ancestry.genealogies.timeline import LEAVING
from forebear.random.jit import inline
from forebear.random.streams import u64

SCALINGS = FREE, PINNED, STILL = range(3)
# Newton's method may stop early, since the tilt changes only how often a proposal is accepted.
_CLOSE_ENOUGH, _MOST_REFINEMENTS = 1.01, 20


class EventRates(NamedTuple):
    """The total rates of events, over all the lineages between two events."""

    drift: float  # of coalescence, by the segment's clock
    flow: float  # of migration and mutation, by the generation


@inline
def pinned_segments(demography: Demography, scaling: int) -> Any:
    """Returns how many segments, from the present, are pinned under a scaling."""
    if scaling == STILL:
        return 0
    return demography.counts[LAST_FIRM] if scaling == FREE else demography.counts[SEGMENTS] - 1


@inline
def _reading(demography: Demography, s: int, time: float) -> float:
    """Returns what segment s's clock reads at that time. It starts from 0 at the recent end."""
    elapsed = time - demography.timeline.boundaries[s]
    return curves.intensity_after(curve_of(demography.clocks[s]), elapsed)


@inline
def _generations(clock: SizeCurve, size: float, interval: float) -> float:
    """Returns the generations in an interval by the clock, from where the clock has that size.

    Going from event to event keeps the argument small, so that it needs no logarithm.
    """
    return curves.elapsed_at(SizeCurve(size, clock.change, clock.linear), interval)


@inline
def _rates(events: Events, demography: Demography, s: int, rate: float) -> EventRates:
    """Returns the rates of events among `events.lineages`, in segment s."""
    drift = flow = 0.0
    for d, k in enumerate(events.lineages):
        drift += k * (k - 1) // 2 * demography.drift[s, d]
        flow += k * (demography.timeline.demes[s, d, LEAVING] + rate)
    return EventRates(drift, flow)


@inline
def _total(rates: EventRates, size: float) -> float:
    """Returns R by the clock, where one unit of the clock lasts `size` generations."""
    return rates.drift + rates.flow * size


@inline
def _pass_event(
    events: Events, row: Any, rates: EventRates, demography: Demography, s: int, rate: float
) -> EventRates:
    """Takes `events.lineages` through a row's event, and returns the rates after it."""
    lineages, demes = events.lineages, demography.timeline.demes
    d, e = row.left, row.deme
    enters = row.kind == MIGRATION  # used as a factor, since a jump would often be guessed wrongly
    lineages[d] -= 1
    drift = enters * lineages[e] * demography.drift[s, e] - lineages[d] * demography.drift[s, d]
    flow = enters * (demes[s, e, LEAVING] + rate) - demes[s, d, LEAVING] - rate
    lineages[e] += enters
    return EventRates(max(rates.drift + drift, 0.0), rates.flow + flow)


@inline
def _set_expected(events: Events, demography: Demography, s: int, rate: float) -> float:
    """Sets `expected` to 1 / (R + tilt) for the interval before each event of a pinned segment.

    Returns the same for the interval after its last event. The tilt makes the intervals' mean
    lengths add up to the segment's, by Newton's method on 1 / that sum.
    """
    rows, first, end = events.rows, events.spans[s, FIRST_ROW], events.spans[s, END_ROW]
    whole, size = demography.clocks[s, WHOLE], demography.clocks[s, MEAN_COPIES]
    rates = _rates(events, demography, s, rate)
    lowest = math.inf
    for at in range(first, end):
        row = rows[u64(at)]
        row.expected = _total(rates, size)
        rates = _pass_event(events, row, rates, demography, s, rate)
        lowest = min(lowest, row.expected)
    last = _total(rates, size) if end < events.counts[ROWS] else 0.0
    tilt = 1 / whole - min(lowest, last)
    for _ in range(_MOST_REFINEMENTS):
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
    """Finds the rows that lie in each segment, leaving out the samples at its recent end."""
    times, boundaries = events.times, demography.timeline.boundaries
    at, end = 1, events.counts[ROWS]
    for s in range(demography.counts[SEGMENTS]):
        while at < end and events.rows[at].kind == GENE and times[at] <= boundaries[s]:
            at += 1
        events.spans[s, FIRST_ROW] = at
        while at < end and times[at] < boundaries[s + 1]:
            at += 1
        events.spans[s, END_ROW] = at


@inline
def find_spacings(
    tree: Genealogy, events: Events, demography: Demography, scaling: int, rate: float
) -> None:
    """Works out every interval's spacing from the events' times. `set_trial_times` undoes this."""
    _find_spans(events, demography)
    if scaling == STILL:
        return
    pinned = pinned_segments(demography, scaling)
    carried = 0.0  # the part of an interval's spacing that lies in earlier segments
    for s in range(demography.counts[SEGMENTS]):
        enter_segment(events, tree.sampled, demography, s)
        clock, whole = curve_of(demography.clocks[s]), demography.clocks[s, WHOLE]
        rates = _rates(events, demography, s, rate)
        last = _set_expected(events, demography, s, rate) if s < pinned else 0.0
        since, size = 0.0, clock.copies
        for at in range(events.spans[s, FIRST_ROW], events.spans[s, END_ROW]):
            row, reading = events.rows[at], _reading(demography, s, events.times[at])
            if s < pinned:
                row.spacing = (reading - since) / row.expected
            else:
                row.spacing = carried + (reading - since) * _total(rates, size)
                carried = 0.0
                rates = _pass_event(events, row, rates, demography, s, rate)
                elapsed = events.times[at] - demography.timeline.boundaries[s]
                size = copies_after(clock, elapsed, reading)
            since = reading
        if s < pinned:
            events.rests[s] = (whole - since) / last
        else:
            carried += (whole - since) * _total(rates, size)
        if events.spans[s, END_ROW] == events.counts[ROWS]:
            return


@inline
def _multiplied(total: float, product: float, factor: float) -> tuple[float, float]:
    """Multiplies exp(total) × product by a factor, and returns it in the same two parts."""
    product *= factor
    return (total, product) if TINY < product < HUGE else (total + math.log(product), 1.0)


@inline
def _fill_pinned(events: Events, demography: Demography, s: int, rate: float) -> float:
    """Sets the trial times in pinned segment s, and returns their log Jacobian."""
    rows, first, end = events.rows, events.spans[s, FIRST_ROW], events.spans[s, END_ROW]
    last = _set_expected(events, demography, s, rate)
    length = last * events.rests[s]
    for at in range(first, end):
        length += rows[u64(at)].expected * rows[u64(at)].spacing
    scale = demography.clocks[s, WHOLE] / length
    clock, start = curve_of(demography.clocks[s]), demography.timeline.boundaries[s]
    total, product = 0.0, last / length
    reading, elapsed, size = 0.0, 0.0, clock.copies
    for at in range(first, end):
        row = rows[u64(at)]
        interval = scale * row.expected * row.spacing
        reading, elapsed = reading + interval, elapsed + _generations(clock, size, interval)
        row.clock, events.trial[u64(at)] = reading, start + elapsed
        size = copies_after(clock, elapsed, reading)
        total, product = _multiplied(total, product, scale * row.expected * size)
    return total + math.log(product)


@inline
def _fill_free(events: Events, demography: Demography, s: int, rate: float) -> float:
    """Sets the trial times from segment s back to the root, and returns their log Jacobian."""
    total, product = 0.0, 1.0
    at, end = events.spans[s, FIRST_ROW], events.counts[ROWS]
    spacing = events.rows[at].spacing
    while True:
        clock, whole = curve_of(demography.clocks[s]), demography.clocks[s, WHOLE]
        start = demography.timeline.boundaries[s]
        reading, elapsed, size = 0.0, 0.0, clock.copies
        rates = _rates(events, demography, s, rate)
        mean = 1 / _total(rates, size)
        while not reading + spacing * mean > whole:
            row = events.rows[u64(at)]
            reading += spacing * mean
            elapsed += _generations(clock, size, spacing * mean)
            row.clock, events.trial[u64(at)] = reading, start + elapsed
            size = copies_after(clock, elapsed, reading)
            rates = _pass_event(events, row, rates, demography, s, rate)
            total, product = _multiplied(total, product, mean * size)
            at += 1
            if at == end:
                return total + math.log(product)
            spacing, mean = events.rows[u64(at)].spacing, 1 / _total(rates, size)
        spacing -= (whole - reading) / mean
        s += 1


@inline
def _keep_still(events: Events, demography: Demography) -> None:
    """Sets the trial times to the present ones, with their readings on the demography's clocks."""
    s = 0
    for at in range(1, events.counts[ROWS]):
        time = events.trial[at] = events.times[at]
        while time >= demography.timeline.boundaries[s + 1]:
            s += 1
        events.rows[at].clock = _reading(demography, s, time)


@inline
def set_trial_times(
    tree: Genealogy, events: Events, demography: Demography, scaling: int, rate: float
) -> float:
    """Sets the events' trial times from their spacings, under this demography and rate.

    Returns the log Jacobian of that map, to within a constant.
    """
    total = 0.0
    if scaling == STILL:
        _keep_still(events, demography)
    else:
        pinned = pinned_segments(demography, scaling)
        for s in range(pinned + 1):
            enter_segment(events, tree.sampled, demography, s)
            if s < pinned:
                total += _fill_pinned(events, demography, s, rate)
            else:
                total += _fill_free(events, demography, s, rate)
            if events.spans[s, END_ROW] == events.counts[ROWS]:
                break
    at = 1
    for s in range(len(events.spans)):  # samples keep their own times
        for row in range(at, events.spans[s, FIRST_ROW]):
            sample = demography.structure.samples[tree.nodes[events.rows[row].node].origin]
            events.trial[row] = demography.numbers[sample[TIME]]
        at = events.spans[s, END_ROW]
        if at == events.counts[ROWS]:
            break
    return total
