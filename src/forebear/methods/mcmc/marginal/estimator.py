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
from forebear.methods.mcmc.columns import FIRST_ALLELE, GENE_SAMPLE
from forebear.methods.mcmc.mutation.step_table import LARGEST_P
from forebear.methods.mcmc.parameters.program import Program, compile_program, set_numbers
from forebear.models.ancestry.genealogies.columns import DEME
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
# LOG_MEAN is the log of the mean weight, and TOO_LONG counts the histories that were stopped.
LOG_MEAN, VARIATION, LOG_RATE, SHRINKAGE, TOO_LONG = range(5)
_INFORMATION_AN_ALLELE = 0.5  # roughly, on the log of a locus's rate
_WIDTH = 0.6  # a logistic law with this scale is a little wider than the standard normal
_NEGLIGIBLE, _UNLIKELY = -60.0, -10.0  # log weights, from a rate's prior alone
_FIRST_HISTORIES, _MOST_HISTORIES = 4, 20_000
_NOISE = 0.7  # the variance of the log estimate, near that at which a chain is most efficient


class EstimatorInputs(NamedTuple):
    """The model and the data as the kernel takes them, and scratch."""

    program: Program
    structure: Structure
    timeline: Timeline
    numbers: Floats
    states: int  # K of the K-allele model, or 0 for stepwise alleles
    living: Ints  # the two demes of the present
    samples: Floats
    widths: Ints  # by locus: from its lowest allele to its highest
    information: Floats  # by locus: roughly, on the log of its rate
    ancestors: TwoDemeAncestors


class LocusEffort(NamedTuple):
    """How many histories each locus gets, and where its rates are proposed."""

    histories: Ints  # by locus
    favoured: Floats  # by locus: the log relative rate that its data favour


@inline
def _demes(inputs: EstimatorInputs, segments: int) -> Demes:
    """Returns the two demes' rates from the timeline, which has so many segments."""
    demes, a, b = inputs.timeline.demes, inputs.living[0], inputs.living[1]
    ancestral = 0.0
    for d in range(demes.shape[1]):
        ancestral = max(ancestral, demes[segments - 1, d, COPIES])
    return Demes(
        drift=(1 / demes[0, a, COPIES], 1 / demes[0, b, COPIES]),
        flow=(demes[0, a, LEAVING], demes[0, b, LEAVING]),
        merge=inputs.timeline.boundaries[1],
        ancestral_drift=1 / ancestral,
    )


@inline
def _draw_rate(rng: Stream, shape: float, shrinkage: float, favoured: float) -> tuple[float, float]:
    """Draws a log relative rate. Returns it, and the log of its prior over its proposal density."""
    precision, point = shape / (1 - shrinkage), uniform(rng)
    scale = _WIDTH * math.sqrt(1 + precision) / precision
    log_rate = shrinkage * favoured - 0.5 / precision + scale * math.log(point / (1 - point))
    prior = shape * (math.log(shape) + log_rate - math.exp(log_rate)) - math.lgamma(shape)
    return log_rate, prior - math.log(point * (1 - point) / scale)


@inline
def _estimate_locus(
    rng: Stream, inputs: EstimatorInputs, demes: Demes, effort: LocusEffort, n: int, out: Floats
) -> None:
    """Writes locus n's row of an estimate, LOG_MEAN to TOO_LONG, to `out`, which starts as 0."""
    numbers, sample = inputs.numbers, inputs.samples[n, :, : inputs.widths[n]]
    shape, count = numbers[RATE + 1], effort.histories[n]
    out[SHRINKAGE] = inputs.information[n] / (shape + inputs.information[n]) if shape else 0.0
    peak = -math.inf  # the highest log weight so far, to which the sums are relative
    total = squares = log_rates = 0.0
    for history in range(count):
        log_rate = logs = 0.0
        if shape:
            log_rate, logs = _draw_rate(rng, shape, out[SHRINKAGE], effort.favoured[n])
        if not logs > _NEGLIGIBLE:
            continue
        mutation = MutationLaw(numbers[RATE] * math.exp(log_rate), inputs.states, numbers[P])
        own = log_weight(rng, inputs.ancestors, sample, demes, mutation)
        if own == STOPPED:
            if logs > _UNLIKELY:
                out[TOO_LONG] += 1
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
    key: Key,
    draw: int,
    inputs: EstimatorInputs,
    effort: LocusEffort,
    coordinates: Floats,
    out: Floats,
) -> bool:
    """Writes an estimate to `out`, up to any impossible locus. False for an invalid model."""
    rng, numbers = new_stream(), inputs.numbers
    set_numbers(inputs.program, coordinates, numbers[:0], numbers)
    for number in numbers:
        if not number >= 0:
            return False
    if numbers[RATE] == 0 or numbers[P] > LARGEST_P:
        return False
    segments = lay_out(inputs.structure, numbers, inputs.timeline)
    demes = _demes(inputs, max(segments, 1))
    if segments < 1 or not max(demes.drift[0], demes.drift[1], demes.ancestral_drift) < math.inf:
        return False
    for n in range(len(out)):
        seek(rng, key, draw, n)
        _estimate_locus(rng, inputs, demes, effort, n, out[n])
        if out[n, LOG_MEAN] == -math.inf:
            break
    return True


class LikelihoodEstimator:
    """Estimates the likelihood of microsatellites from two demes, without bias."""

    def __init__(
        self, setup: Setup, loci: Sequence[LocusGenes], key: Key, most: int = _MOST_HISTORIES
    ) -> None:
        """Readies the estimator. `most` roughly bounds an estimate's histories, over all loci."""
        model = setup.model
        assert isinstance(model, Coalescent)  # checked when the study was loaded
        assert model.graph
        self._key, self._most = key, most
        compiled = compile_loci(model)
        ends = [deme.epochs[-1].end_time for deme in model.graph.resolved()]
        living = np.flatnonzero([not end for end in ends])
        homes = (compiled.structure.samples[:, DEME] == living[1]).astype(np.int64)
        widths = np.array([locus.genes[:, FIRST_ALLELE].max() + 1 for locus in loci])
        samples = np.zeros((len(loci), 2, widths.max()))
        for sample, locus in zip(samples, loci, strict=True):
            np.add.at(sample, (homes[locus.genes[:, GENE_SAMPLE]], locus.genes[:, FIRST_ALLELE]), 1)
        alleles = samples.any(axis=1).sum(axis=1)
        self.program = compile_program(setup, compiled)
        self._inputs = EstimatorInputs(
            program=self.program,
            structure=compiled.structure,
            timeline=compiled.timeline,
            numbers=np.zeros(max(compiled.quotients()) + 1),
            states=allele_states(model),
            living=living,
            samples=samples,
            widths=widths,
            information=_INFORMATION_AN_ALLELE * (alleles - 1),
            ancestors=new_ancestors(),
        )
        favoured = np.log(alleles / alleles.mean())
        self.effort = LocusEffort(np.full(len(loci), _FIRST_HISTORIES), favoured)

    def __call__(self, coordinates: Floats, draw: int) -> Floats | None:
        """Returns estimate number `draw`, as (locus, field), or None if the model is invalid.

        It is of the probability of the genes in their given order.
        """
        out = np.zeros((len(self.effort.histories), TOO_LONG + 1))
        is_valid = _estimate(self._key, draw, self._inputs, self.effort, coordinates, out)
        return out if is_valid else None

    def variance(self, estimate: Floats) -> float:
        """Returns roughly the variance of an estimate's log-likelihood, summed over the loci."""
        return float((estimate[:, VARIATION] / self.effort.histories).sum())

    def adapt(self, estimates: Floats) -> None:
        """Adapts `effort` to estimates, as (point, locus, field), at points like those to come."""
        histories, favoured = self.effort
        variation = np.sqrt(estimates[..., VARIATION].mean(axis=0))
        wanted = variation * min(variation.sum() / _NOISE, self._most / (variation.sum() + 1))
        histories[:] = np.maximum(np.ceil(wanted), _FIRST_HISTORIES)
        shrinkage = estimates[..., SHRINKAGE]
        evidence = (shrinkage * estimates[..., LOG_RATE]).sum(axis=0)
        favoured[:] = (evidence + favoured) / ((shrinkage**2).sum(axis=0) + 1)
