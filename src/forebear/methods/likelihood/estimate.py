"""The log-likelihood at one point, with its standard error and effective sample size.

A locus's likelihood is the mean of its histories' weights (Stephens and Donnelly 2000), times the
number of orders of its genes. With c the weights' coefficient of variation, the log of the mean of
n has a standard error of about c / √n, and the effective size is n / (1 + c²). Loci are
independent, so their logs add, and so do their squared errors.

Shapes: log weights are (history,), one array for each locus.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.likelihoods.histories import sampler
from forebear.likelihoods.histories.ancestors import new_ancestors
from forebear.likelihoods.loci import LocusGenes
from forebear.likelihoods.mutation import WINDOW
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.markers.shared.coalescent import Coalescent
from forebear.meter import METER
from forebear.methods.likelihood.infinite_sites.weights import batches
from forebear.methods.likelihood.point import model_at
from forebear.methods.likelihood.result import stopped_warning
from forebear.random.streams import stream_key

_LEAST_EFFECTIVE = 10
_LARGEST_ERROR = 0.5
_PROPOSALS = {
    "griffiths-tavare": sampler.RECURSION,
    "nath-griffiths": sampler.RECURSION,
    "stephens-donnelly": sampler.GUIDED,
    "de-iorio-griffiths": sampler.GUIDED,
    "auto": sampler.LOOK_AHEAD,
}


class LikelihoodEstimate(NamedTuple):
    """A Monte Carlo estimate of a log-likelihood, at one locus or over several."""

    log_likelihood: float
    standard_error: float
    effective_size: float  # over loci, the least
    stopped: int = 0  # histories that passed the limit on events

    def warnings(self) -> Iterator[Caution]:
        """Warns of histories that were stopped, and of weights that are too uneven."""
        if self.stopped:
            yield stopped_warning(self.stopped)
        if self.effective_size < _LEAST_EFFECTIVE:
            yield Caution(
                Code.FEW_HISTORIES,
                f"the importance weights degenerate (effective size {self.effective_size:.1f} "
                "at one locus), so the likelihood is probably too low",
                "raise histories",
            )
        elif self.standard_error > _LARGEST_ERROR:
            message = f"the standard error is {self.standard_error:.2f}"
            yield Caution(Code.FEW_HISTORIES, message, "raise histories")


def from_weights(log_weights: Floats) -> LikelihoodEstimate:
    """Returns one locus's estimate from its histories' log weights. Stopped ones count as 0."""
    too_long = log_weights == sampler.STOPPED
    stopped = int(too_long.sum())
    log_weights = np.where(too_long, -math.inf, log_weights)
    peak = log_weights.max()
    if not peak > -math.inf:
        return LikelihoodEstimate(-math.inf, math.inf, 0.0, stopped)
    weights = np.exp(log_weights - peak)
    mean, variance = weights.mean(), weights.var()
    error = math.sqrt(variance / max(weights.size - 1, 1)) / mean
    size = weights.size / (1 + variance / mean**2)
    return LikelihoodEstimate(float(peak + math.log(mean)), float(error), float(size), stopped)


def locus_log_weights(
    model: Coalescent,
    values: Mapping[str, float],
    loci: Sequence[LocusGenes | GeneTree],
    proposal: str,
    histories: int,
    seed: int,
    purpose: str = "",
) -> Iterator[Floats]:
    """Yields each locus's log weights. The mean weight is the probability of its allele counts.

    The arguments are those of `estimate`.
    """
    point = model_at(model, values)
    most_genes = max(len(each.genes) if isinstance(each, LocusGenes) else 1 for each in loci)
    state = new_ancestors(point.timeline.demes.shape[1], most_genes)
    for number, locus in enumerate(loci):
        key = stream_key(seed, f"histories {purpose} {number} {locus.name}")
        if isinstance(locus, GeneTree):
            logs = [each for each, _ in batches(point, locus, histories, key, 1 / len(loci))]
            yield np.concatenate(logs) + locus.log_orders
            continue
        offset = 0 if point.mutation.alleles else (WINDOW - locus.genes[:, 1].max()) // 2
        populations, alleles = locus.genes[:, 0], locus.genes[:, 1]
        sample = np.column_stack([point.sample_demes[populations], alleles + offset])
        out = np.empty(histories)
        if len(sample) == 1:
            out[:] = -math.log(max(point.mutation.alleles, 1))
        elif proposal == "exact":
            from forebear.methods.likelihood.baselines.solver import exact_log_probability

            out[:] = exact_log_probability(point, sample)
        elif proposal == "naive":
            from forebear.methods.likelihood.baselines.naive import naive_log_weights

            out = naive_log_weights(model, values, point.mutation, locus.genes, histories, key)
        else:
            sampler.log_weights(key, _PROPOSALS[proposal], sample, state, point, out)
        METER.advance(histories / len(loci))
        yield out + locus.log_orders


def combine(estimates: Sequence[LikelihoodEstimate]) -> LikelihoodEstimate:
    """Returns the estimate for independent loci together."""
    values, errors, sizes, stopped = zip(*estimates, strict=True)
    return LikelihoodEstimate(sum(values), math.hypot(*errors), min(sizes), sum(stopped))


def estimate(
    model: Coalescent,
    values: Mapping[str, float],
    loci: Sequence[LocusGenes | GeneTree],
    proposal: str,
    histories: int,
    seed: int,
    purpose: str = "",
) -> LikelihoodEstimate:
    """Estimates the log-likelihood of the loci at one set of parameter values.

    Args:
        proposal: As a study file names it.
        histories: For each locus.
        purpose: Names the random streams, so that estimates with one seed can be independent.
    """
    by_locus = locus_log_weights(model, values, loci, proposal, histories, seed, purpose)
    return combine([from_weights(each) for each in by_locus])
