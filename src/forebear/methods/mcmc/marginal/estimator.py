"""An unbiased estimate of the likelihood, from the mean weight of some histories at each locus.

Where rates vary between loci, each history has a rate of its own, so they are integrated out too.
Its log is proposed from a logistic law, between the prior and what the locus is known to favour.
Noisy loci get more histories, in proportion to their weights' coefficient of variation, which
gives a set precision for the least work.

Shapes: `samples` is (locus, deme, allele), and an estimate (locus, field).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.likelihoods.compiled import compile_loci
from forebear.likelihoods.countable import allele_states
from forebear.likelihoods.loci import LocusGenes
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.two_demes.guide import Demes
from forebear.likelihoods.two_demes.rates import TwoDemeAncestors, new_ancestors
from forebear.likelihoods.two_demes.sampler import STOPPED, log_weight
from forebear.markers.microsatellites.simulation.mutations import P
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.rates import RATE
from forebear.methods.mcmc.mutation.step_table import LARGEST_P
from forebear.methods.mcmc.parameters.program import Program, compile_program, set_numbers
from forebear.models.ancestry.genealogies.timeline import (
    COPIES,
    LEAVING,
    Structure,
    Timeline,
    lay_out,
)
from forebear.random.jit import inline, kernel
from forebear.random.streams import Key, Stream, new_stream, seek, uniform
from forebear.scenarios.setup import Setup

# VARIATION is the squared coefficient of variation of the weights, and LOG_RATE the posterior mean
# of the log relative rate. SHRINKAGE is how far the locus can draw that from the prior's.
LOG_MEAN, VARIATION, LOG_RATE, SHRINKAGE, TOO_LONG = range(5)
_INFORMATION_AN_ALLELE = 0.5  # roughly, on the log of a locus's rate
_WIDTH = 0.6  # a logistic law with this scale is a little wider than the standard normal
_NEGLIGIBLE, _UNLIKELY = -60.0, -10.0  # log weights, from a rate's prior alone
_FIRST_HISTORIES, _MOST_HISTORIES = 4, 20_000
_NOISE = 0.7  # the variance of the log estimate, near that at which a chain is most efficient


class Given(NamedTuple):
    program: Program
    structure: Structure
    timeline: Timeline
    numbers: Floats
    alleles: int
    living: Ints  # the two demes of the present
    samples: Floats
    widths: Ints  # by locus: from its lowest allele to its highest
    information: Floats
    ancestors: TwoDemeAncestors


class Effort(NamedTuple):
    histories: Ints  # by locus
    favoured: Floats  # by locus: the log relative rate that its data favour


@inline
def _demes(given: Given, segments: int) -> Demes:
    demes, a, b = given.timeline.demes, given.living[0], given.living[1]
    ancestral = 0.0
    for d in range(demes.shape[1]):
        ancestral = max(ancestral, demes[segments - 1, d, COPIES])
    return Demes(
        (1 / demes[0, a, COPIES], 1 / demes[0, b, COPIES]),
        (demes[0, a, LEAVING], demes[0, b, LEAVING]),
        given.timeline.boundaries[1],
        1 / ancestral,
    )


@inline
def _draw_rate(rng: Stream, shape: float, shrinkage: float, favoured: float) -> tuple[float, float]:
    """The log of a relative rate, and of its gamma density over that of the proposal."""
    precision, point = shape / (1 - shrinkage), uniform(rng)
    scale = _WIDTH * math.sqrt(1 + precision) / precision
    log_rate = shrinkage * favoured - 0.5 / precision + scale * math.log(point / (1 - point))
    prior = shape * (math.log(shape) + log_rate - math.exp(log_rate)) - math.lgamma(shape)
    return log_rate, prior - math.log(point * (1 - point) / scale)


@inline
def _estimate_locus(
    rng: Stream, given: Given, demes: Demes, effort: Effort, n: int, out: Floats
) -> None:
    numbers, sample = given.numbers, given.samples[n, :, : given.widths[n]]
    shape, count = numbers[RATE + 1], effort.histories[n]
    out[SHRINKAGE] = given.information[n] / (shape + given.information[n]) if shape else 0.0
    peak, total, squares, log_rates = -math.inf, 0.0, 0.0, 0.0
    for history in range(count):
        log_rate = logs = 0.0
        if shape:
            log_rate, logs = _draw_rate(rng, shape, out[SHRINKAGE], effort.favoured[n])
        if not logs > _NEGLIGIBLE:
            continue
        mutation = MutationLaw(numbers[RATE] * math.exp(log_rate), given.alleles, numbers[P])
        own = log_weight(rng, given.ancestors, sample, demes, mutation)
        if own == STOPPED:
            out[TOO_LONG] += logs > _UNLIKELY
            if history and not total:
                break
        elif (logs := logs + own) > -math.inf:
            fading, peak = math.exp(min(peak - logs, 0.0)), max(peak, logs)
            weight = math.exp(logs - peak)
            total, squares = total * fading + weight, squares * fading**2 + weight**2
            log_rates = log_rates * fading + weight * log_rate
    out[LOG_MEAN] = peak + math.log(total / count) if total else -math.inf
    if total:
        out[VARIATION] = max(count * squares / total**2 - 1, 0.0) * count / (count - 1)
        out[LOG_RATE] = log_rates / total


@kernel
def _estimate(
    key: Key, draw: int, given: Given, effort: Effort, coordinates: Floats, out: Floats
) -> bool:
    rng, numbers = new_stream(), given.numbers
    set_numbers(given.program, coordinates, numbers[:0], numbers)
    for number in numbers:
        if not number >= 0:
            return False
    if numbers[RATE] == 0 or numbers[P] > LARGEST_P:
        return False
    segments = lay_out(given.structure, numbers, given.timeline)
    demes = _demes(given, max(segments, 1))
    if segments < 1 or not max(demes.drift[0], demes.drift[1], demes.ancestral_drift) < math.inf:
        return False
    for n in range(len(out)):
        seek(rng, key, draw, n)
        _estimate_locus(rng, given, demes, effort, n, out[n])
        if out[n, LOG_MEAN] == -math.inf:
            break
    return True


class LikelihoodEstimator:
    def __init__(
        self, setup: Setup, loci: Sequence[LocusGenes], key: Key, most: int = _MOST_HISTORIES
    ) -> None:
        """`most` bounds the histories of an estimate, over all loci."""
        model = setup.model
        assert isinstance(model, Coalescent)  # checked when the study was loaded
        assert model.graph
        compiled, self._key, self._most = compile_loci(model), key, most
        ends = [deme.epochs[-1].end_time for deme in model.graph.resolved()]
        living = np.flatnonzero([not end for end in ends])
        homes = (compiled.structure.samples[:, 0] == living[1]).astype(np.int64)
        widths = np.array([locus.genes[:, 1].max() + 1 for locus in loci])
        samples = np.zeros((len(loci), 2, widths.max()))
        for sample, locus in zip(samples, loci, strict=True):
            np.add.at(sample, (homes[locus.genes[:, 0]], locus.genes[:, 1]), 1)
        alleles = samples.any(axis=1).sum(axis=1)
        self.program = compile_program(setup, compiled)
        self._given = Given(
            self.program,
            compiled.structure,
            compiled.timeline,
            np.zeros(max(compiled.quotients()) + 1),
            allele_states(model),
            living,
            samples,
            widths,
            _INFORMATION_AN_ALLELE * (alleles - 1),
            new_ancestors(),
        )
        self.effort = Effort(np.full(len(loci), _FIRST_HISTORIES), np.log(alleles / alleles.mean()))

    def __call__(self, coordinates: Floats, draw: int) -> Floats | None:
        """Of the genes in their given order. None if the model is invalid there."""
        out = np.zeros((len(self.effort.histories), TOO_LONG + 1))
        is_valid = _estimate(self._key, draw, self._given, self.effort, coordinates, out)
        return out if is_valid else None

    def variance(self, estimate: Floats) -> float:
        """Of its logarithm."""
        return float((estimate[:, VARIATION] / self.effort.histories).sum())

    def adapt(self, estimates: Floats) -> None:
        """To estimates at points like those to come."""
        histories, favoured = self.effort
        variation = np.sqrt(estimates[..., VARIATION].mean(axis=0))
        wanted = variation * min(variation.sum() / _NOISE, self._most / (variation.sum() + 1))
        histories[:] = np.maximum(np.ceil(wanted), _FIRST_HISTORIES)
        shrinkage = estimates[..., SHRINKAGE]
        pull = (shrinkage * estimates[..., LOG_RATE]).sum(axis=0)
        favoured[:] = (pull + favoured) / ((shrinkage**2).sum(axis=0) + 1)
