"""What a genealogy says of each constant size and migration rate, as Hey and Nielsen (2007) use it.

A size N enters a genealogy's probability only as N^(−c) exp(−f / N), where c coalescences happened
in its epochs, and f is the time that all pairs spent there, over the gene copies of an individual.
A rate m enters only as m^c exp(−f m), for c migration events in a time f that lineages spent where
they could have had one. Each c is a *count*, and each f an *exposure*.

Shapes: `totals` is (integrable parameter, 2), and `tallies` is scratch, (deme, deme + 2).
"""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.markers.shared.compiled import CompiledLoci
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy.density import enter_segment
from forebear.methods.mcmc.genealogy.events import ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import GENE, MIGRATION
from forebear.methods.mcmc.nested.integrable import integrable
from forebear.methods.mcmc.parameters.demography import Demography
from forebear.models.ancestry.genealogies.columns import (
    DEME,
    EPOCH_END,
    EPOCH_START,
    FLOW_END,
    FLOW_RATE,
    FLOW_SOURCE,
    FLOW_START,
    START_SIZE,
)
from forebear.models.ancestry.genealogies.timeline import COPIES
from forebear.random.jit import inline, routine
from forebear.scenarios.setup import Setup

_COUNT, _EXPOSURE = range(2)  # the columns of `totals`
_PAIRS, _LINEAGES = -2, -1  # in a deme's tallies, after its events by the deme that they lead to


class Exposures(NamedTuple):
    """The count and the exposure of each integrable parameter, summed over trees."""

    slots: Ints  # by column of the numbers: the row of `totals` that it is, or −1
    totals: Floats
    tallies: Floats


def new_exposures(setup: Setup, compiled: CompiledLoci) -> Exposures:
    """Returns totals of 0 for the scenario's integrable parameters."""
    named, quotients = list(integrable(setup)), compiled.quotients()
    slots, demes = np.full(max(quotients) + 1, -1), compiled.timeline.demes.shape[1]
    for column, (quantity, _) in quotients.items():
        slots[column] = named.index(quantity) if quantity in named else -1
    return Exposures(slots, np.zeros((len(named), 2)), np.zeros((demes, demes + 2)))


@inline
def _wait(tallies: Floats, lineages: Ints, length: float) -> None:
    """Adds to each deme's tallies the time that its pairs and lineages spend in an interval."""
    for d in range(lineages.size):
        tallies[d, _PAIRS] += lineages[d] * (lineages[d] - 1) // 2 * length
        tallies[d, _LINEAGES] += lineages[d] * length


@inline
def _share_out(exposures: Exposures, demography: Demography, s: int) -> None:
    """Adds segment s's tallies to the totals of the parameters that hold in it, and clears them."""
    slots, totals, tallies = exposures
    structure, numbers, demes = demography.structure, demography.numbers, demography.timeline.demes
    now = demography.timeline.boundaries[s]
    for epoch in structure.epochs:
        d, slot = epoch[DEME], slots[epoch[START_SIZE]]
        end, start = numbers[epoch[EPOCH_END]], numbers[epoch[EPOCH_START]]
        if slot >= 0 and end <= now < start:
            totals[slot, _COUNT] += tallies[d, d]
            totals[slot, _EXPOSURE] += tallies[d, _PAIRS] / structure.copies_each
    for flow in structure.flows:
        d, source = flow[DEME], flow[FLOW_SOURCE]
        slot = slots[flow[FLOW_RATE]]
        end, start = numbers[flow[FLOW_END]], numbers[flow[FLOW_START]]
        if slot >= 0 and end <= now < start and demes[s, source, COPIES]:
            totals[slot, _COUNT] += tallies[d, source]
            totals[slot, _EXPOSURE] += tallies[d, _LINEAGES]
    for d in range(tallies.shape[0]):
        for field in range(tallies.shape[1]):
            tallies[d, field] = 0.0


@routine
def add_exposures(
    exposures: Exposures, events: Events, sampled: Ints, demography: Demography
) -> None:
    """Adds one tree's counts and exposures to the totals. `sampled` is its genes, by sample."""
    lineages, boundaries = events.lineages, demography.timeline.boundaries
    at, end = 1, events.counts[ROWS]
    for s in range(demography.counts[columns.SEGMENTS]):
        enter_segment(events, sampled, demography, s)
        since = boundaries[s]
        while at < end and events.times[at] < boundaries[s + 1]:
            row = events.rows[at]
            _wait(exposures.tallies, lineages, events.times[at] - since)
            if row.kind != GENE:
                exposures.tallies[row.left, row.deme] += 1
                lineages[row.left] -= 1
            if row.kind == MIGRATION:
                lineages[row.deme] += 1
            since, at = events.times[at], at + 1
        if at < end:
            _wait(exposures.tallies, lineages, boundaries[s + 1] - since)
        _share_out(exposures, demography, s)
        if at == end:
            return
