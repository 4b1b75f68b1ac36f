"""Estimating the likelihood at the points of a round."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from forebear.cautions import Caution
from forebear.data.frequencies import Frequencies
from forebear.errors import ForebearError
from forebear.likelihoods.countable import allele_fault
from forebear.likelihoods.loci import LocusGenes, prepare
from forebear.markers.sequences.gene_tree import GeneTree, gene_tree
from forebear.markers.sequences.stored import as_alignment
from forebear.methods.likelihood.estimate import LikelihoodEstimate, estimate
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.result import Evaluation
from forebear.methods.likelihood.settings import MaximumLikelihood
from forebear.scenarios.setup import Setup

_FEWEST_HISTORIES = 16


@dataclass(frozen=True)
class Likelihood:
    """The likelihood of a data set, as a function of the parameters that are fitted."""

    space: ParameterSpace
    analysis: MaximumLikelihood
    loci: Sequence[LocusGenes | GeneTree]
    seed: int
    warnings: Sequence[Caution] = ()

    @classmethod
    def of(cls, setup: Setup, analysis: MaximumLikelihood, data: Frequencies, seed: int) -> Self:
        """Makes the likelihood of the data's sequences if it has any, and else of its alleles."""
        if alignments := [as_alignment(each) for each in data.alignments if not each.group]:
            if fault := allele_fault(data, setup.model):
                raise ForebearError(fault)
            return cls(ParameterSpace(setup), analysis, list(map(gene_tree, alignments)), seed)
        loci, warnings = prepare(data, setup.model)
        return cls(ParameterSpace(setup), analysis, loci, seed, warnings)

    def at(self, values: Mapping[str, float], histories: int, purpose: str) -> LikelihoodEstimate:
        """Estimates the log-likelihood at these values, from random streams named by `purpose`."""
        model, proposal = self.space.model, self.analysis.proposal
        return estimate(model, values, self.loci, proposal, histories, self.seed, purpose)

    def histories_in(self, round_: int) -> int:
        """Returns the histories for each point and locus of a round. They double each round."""
        return max(_FEWEST_HISTORIES, self.analysis.histories >> (self.analysis.rounds - round_))

    def evaluate(self, round_: int, number: int, position: Sequence[float]) -> Evaluation:
        """Estimates the log-likelihood at a round's point, whose position is in the unit cube."""
        histories = self.histories_in(round_)
        found = self.at(self.space.point(np.array(position)), histories, f"{round_} {number}")
        return {
            "round": round_,
            "number": number,
            "position": list(position),
            "histories": histories,
            "log_likelihood": found.log_likelihood,
            "standard_error": found.standard_error,
            "effective_size": found.effective_size,
            "stopped": found.stopped,
        }
