"""Replicate simulations of a coalescent scenario, for experiments."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.markers.microsatellites.simulation.genotypes import (
    MicrosatelliteSimulator,
    Simulated,
    growing_parts,
)
from forebear.markers.microsatellites.statistics.tally import Tally
from forebear.methods.shared.experiment import coalescent_of
from forebear.priors.draws import draw_batches, draw_prior
from forebear.random.streams import stream_key
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import Quantity, evaluate


def fixed(setup: Setup, quantity: Quantity | None) -> float:
    values = {name: prior.bounds[0] for name, prior in setup.priors.items()}
    return float(evaluate(quantity or 0.0, values))


def present_copies(setup: Setup) -> float:
    model = coalescent_of(setup)
    assert model.graph
    return model.copies_each * fixed(setup, model.graph.resolved()[0].epochs[-1].end_size)


def own_draws(seed: int, purpose: str, count: int) -> Iterator[Ints]:
    """Batches of draw numbers. Those of different purposes are far apart, and so independent."""
    first = stream_key(seed, purpose)[1] % 2**30 << 32
    return draw_batches(first, first + count)


def _check_finished(mutations: Ints, scenario: str) -> None:
    if (mutations < 0).any():
        raise ForebearError(
            f"a simulation of {scenario} {MicrosatelliteSimulator.limit}; scale it down"
        )


def replicates(
    setup: Setup, scenario: str, seed: int, count: int, *, trees: bool = False
) -> Iterator[Simulated]:
    simulator = MicrosatelliteSimulator(coalescent_of(setup))
    for draws in own_draws(seed, scenario, count):
        values = draw_prior(setup.priors, setup.constraints, seed, draws)
        for chunk in simulator.chunks(values, seed, draws, trees=trees):
            _check_finished(chunk.mutations, scenario)
            yield chunk


def tallies(setup: Setup, scenario: str, seed: int, count: int) -> Iterator[Tally]:
    simulator = MicrosatelliteSimulator(coalescent_of(setup))
    for batch in own_draws(seed, scenario, count):
        for draws in (batch[part] for part in growing_parts(batch.size, simulator.block)):
            values = draw_prior(setup.priors, setup.constraints, seed, draws)
            summary, mutations = simulator.summarise(values, seed, draws, limits_per_locus=True)
            _check_finished(mutations, scenario)
            yield summary.genes


def waits(times: Floats) -> Floats:
    """Column j − 2 is the time spent with j lineages, for one population sampled now."""
    genes = (times.shape[1] + 1) // 2
    return np.diff(np.sort(times[:, genes - 1 :], axis=1), axis=1)[:, ::-1]


def standard_error(values: Floats) -> Any:
    return values.std(axis=0, ddof=1) / np.sqrt(len(values))
