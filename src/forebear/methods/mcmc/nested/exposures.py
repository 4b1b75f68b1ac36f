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
from forebear.methods.mcmc.genealogy.density import enter_segment
from forebear.methods.mcmc.genealogy.events import ROWS, Events
from forebear.methods.mcmc.genealogy.nodes import GENE, MIGRATION
from forebear.methods.mcmc.nested.integrable import integrable
from forebear.methods.mcmc.parameters.demography import SEGMENTS, Demography
from forebear.models.ancestry.genealogies.timeline import COPIES, Structure
from forebear.random.jit import inline, routine
from forebear.scenarios.setup import Setup

_PAIRS, _LINEAGES = -2, -1  # in a deme's tallies, after its events by the deme that they lead to


class Exposures(NamedTuple):
    slots: Ints  # by column of the numbers: the row of `totals` that it is, or −1
    totals: Floats
    tallies: Floats


def new_exposures(setup: Setup, compiled: CompiledLoci) -> Exposures:
    named, quotients = list(integrable(setup)), compiled.quotients()
    slots, demes = np.full(max(quotients) + 1, -1), compiled.timeline.demes.shape[1]
    for column, (quantity, _) in quotients.items():
        slots[column] = named.index(quantity) if quantity in named else -1
    return Exposures(slots, np.zeros((len(named), 2)), np.zeros((demes, demes + 2)))


@inline
def _wait(tallies: Floats, lineages: Ints, length: float) -> None:
    for d in range(lineages.size):
        tallies[d, _PAIRS] += lineages[d] * (lineages[d] - 1) // 2 * length
        tallies[d, _LINEAGES] += lineages[d] * length


@inline
def _share_out(exposures: Exposures, structure: Structure, demography: Demography, s: int) -> None:
    (slots, totals, tallies), numbers = exposures, demography.numbers
    now, demes = demography.timeline.boundaries[s], demography.timeline.demes
    for epoch in structure.epochs:
        d, slot = epoch[0], slots[epoch[3]]
        if slot >= 0 and numbers[epoch[2]] <= now < numbers[epoch[1]]:
            totals[slot, 0] += tallies[d, d]
            totals[slot, 1] += tallies[d, _PAIRS] / structure.copies_each
    for flow in structure.flows:
        d, source, slot = flow[0], flow[1], slots[flow[2]]
        if slot >= 0 and numbers[flow[4]] <= now < numbers[flow[3]] and demes[s, source, COPIES]:
            totals[slot, 0] += tallies[d, source]
            totals[slot, 1] += tallies[d, _LINEAGES]
    for d in range(tallies.shape[0]):
        for field in range(tallies.shape[1]):
            tallies[d, field] = 0.0


@routine
def add_exposures(
    exposures: Exposures,
    events: Events,
    sampled: Ints,
    structure: Structure,
    demography: Demography,
    lineages: Ints,
) -> None:
    at, end, boundaries = 1, events.counts[ROWS], demography.timeline.boundaries
    for s in range(demography.counts[SEGMENTS]):
        enter_segment(events.moved, sampled, structure, demography, s, lineages)
        since = boundaries[s]
        while at < end and events.times[at] < boundaries[s + 1]:
            row = events.rows[at]
            _wait(exposures.tallies, lineages, events.times[at] - since)
            if row.kind != GENE:
                exposures.tallies[row.left, row.deme] += 1
                lineages[row.left] -= 1
                lineages[row.deme] += row.kind == MIGRATION
            since, at = events.times[at], at + 1
        if at < end:
            _wait(exposures.tallies, lineages, boundaries[s + 1] - since)
        _share_out(exposures, structure, demography, s)
        if at == end:
            return
