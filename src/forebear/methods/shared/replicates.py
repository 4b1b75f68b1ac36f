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


def fixed_value(setup: Setup, quantity: Quantity | None) -> float:
    """Returns a quantity's value in a scenario whose parameters are all fixed. None counts as 0."""
    values = {name: prior.bounds[0] for name, prior in setup.priors.items()}
    return float(evaluate(quantity or 0.0, values))


def present_copies(setup: Setup) -> float:
    """Returns the present size of the model's first deme, in gene copies."""
    model = coalescent_of(setup)
    assert model.graph
    return model.copies_each * fixed_value(setup, model.graph.resolved()[0].epochs[-1].end_size)


def own_draws(seed: int, purpose: str, count: int) -> Iterator[Ints]:
    """Yields `count` draw numbers in batches. Each purpose has its own, far from the others'."""
    first = (stream_key(seed, purpose)[1] % 2**30) << 32
    return draw_batches(first, first + count)


def _check_finished(mutations: Ints, scenario: str) -> None:
    if (mutations < 0).any():
        raise ForebearError(
            f"a simulation of {scenario} {MicrosatelliteSimulator.limit}; scale it down"
        )


def replicates(
    setup: Setup, scenario: str, seed: int, count: int, *, trees: bool = False
) -> Iterator[Simulated]:
    """Yields `count` simulated data sets in chunks, each from its own draw of the prior.

    With `trees`, the chunks hold their genealogies too.
    """
    simulator = MicrosatelliteSimulator(coalescent_of(setup))
    for draws in own_draws(seed, scenario, count):
        values = draw_prior(setup.priors, setup.constraints, seed, draws)
        for chunk in simulator.chunks(values, seed, draws, trees=trees):
            _check_finished(chunk.mutations, scenario)
            yield chunk


def tallies(setup: Setup, scenario: str, seed: int, count: int) -> Iterator[Tally]:
    """Yields the per-locus sums of `count` simulated data sets in chunks, and no genotypes."""
    simulator = MicrosatelliteSimulator(coalescent_of(setup))
    for batch in own_draws(seed, scenario, count):
        for draws in (batch[part] for part in growing_parts(batch.size, simulator.block)):
            values = draw_prior(setup.priors, setup.constraints, seed, draws)
            summary, mutations = simulator.summarise(values, seed, draws, limits_per_locus=True)
            _check_finished(mutations, scenario)
            yield summary.genes


def waiting_times(times: Floats) -> Floats:
    """Returns the waits between coalescences, for one population that is sampled now.

    Args:
        times: (draw, node), in generations ago, with the sampled genes first.

    Returns:
        (draw, genes − 1). Column j − 2 holds the generations spent with j lineages.
    """
    genes = (times.shape[1] + 1) // 2
    return np.diff(np.sort(times[:, genes - 1 :], axis=1), axis=1)[:, ::-1]


def standard_error(values: Floats) -> Any:
    """Returns the standard error of the mean over the first axis."""
    return values.std(axis=0, ddof=1) / np.sqrt(len(values))
