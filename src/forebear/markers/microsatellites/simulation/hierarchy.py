"""Loci that each have parameter values of their own, as in MSVAR 1.3 (Storz and Beaumont 2002).

Each locus is simulated alone, with every parameter in `between_loci` times 10 to the power of a
normal variate. The statistics are then taken from whole genotypes, which is slow.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from forebear.arrays import Floats, Ints
from forebear.markers.microsatellites.simulation.engine import Simulated
from forebear.markers.microsatellites.simulation.genotypes import (
    MicrosatelliteSimulator,
    growing_parts,
)
from forebear.markers.microsatellites.statistics.formulas import statistics
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.ancestry.genealogies.timeline import GIVEN_UP
from forebear.models.simulator import Values
from forebear.random.streams import stream_key, uniforms
from forebear.settings.expressions import evaluate


class HierarchicalSimulator(MicrosatelliteSimulator):
    """The simulator of a model with `between_loci`. It gives no trees."""

    def __init__(self, model: Coalescent) -> None:
        super().__init__(model)
        one_locus = {"loci": 1, "untyped": [], "between_loci": {}, "summaries": ["alleles"]}
        self._one_locus = MicrosatelliteSimulator(model.model_copy(update=one_locus))

    def chunks(
        self, values: Values, seed: int, draws: Ints, *, trees: bool = False
    ) -> Iterator[Simulated]:
        self._check(values, draws.size)
        loci = self._model.loci
        for part in growing_parts(draws.size, len(self._genotypes)):
            locus_draws = (draws[part, None] * loci + np.arange(loci)).ravel()
            means = {name: np.repeat(value[part], loci) for name, value in values.items()}
            by_locus = dict(means)
            for name, spread in self._model.between_loci.items():
                key = stream_key(seed, f"{name} by locus")
                deviates = special.ndtri(uniforms(key, locus_draws)[0])
                by_locus[name] = means[name] * 10 ** (evaluate(spread, means) * deviates)
            chunks = self._one_locus.chunks(by_locus, seed, locus_draws)
            kept = [(chunk.genotypes.copy(), chunk.mutations) for chunk in chunks]
            genotypes, mutations = map(np.concatenate, zip(*kept, strict=True))
            counts = mutations.reshape(-1, loci)
            totals = np.where((counts < 0).any(axis=1), GIVEN_UP, counts.sum(axis=1))
            no_trees = np.empty((totals.size, 0), dtype=np.int64), np.empty((totals.size, 0))
            yield Simulated(genotypes.reshape(totals.size, loci, -1), totals, *no_trees)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        wanted, rows = self._model.wanted, np.full((draws.size, len(self.statistics)), np.inf)
        unfilled = iter(rows)
        for chunk in self.chunks(values, seed, draws):
            for states, mutations in zip(chunk.genotypes, chunk.mutations, strict=True):
                row = next(unfilled)
                if mutations >= 0:
                    row[:] = statistics(wanted, summarise(self._as_in_a_file(states), wanted))
        return rows
