"""How many histories, and how long, each proposal needs to give a locus's likelihood within 10 %.

That is 100 times the squared coefficient of variation of its weights. Where weights degenerate,
the variance is underestimated by far, and the row is marked as a lower bound.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from forebear.files.tsv import Row
from forebear.likelihoods.countable import allele_states
from forebear.likelihoods.loci import prepare
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.methods.likelihood.estimate import combine, from_weights, locus_log_weights
from forebear.methods.likelihood.jobs import SamplerEfficiencySpec
from forebear.methods.likelihood.result import stopped_warning
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import own_draws
from forebear.priors.draws import draw_prior

_WANTED_ERROR = 0.1
_TRUSTED_SIZE = 50
_ROUNDING = 1e-6


def tabulate(spec: SamplerEfficiencySpec) -> Iterator[Row]:
    """Yields a row for each scenario and proposal, from one simulated data set of each scenario."""
    histories = spec.analysis.histories
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        (draws,) = own_draws(spec.seed, scenario, 1)
        values = draw_prior(setup.priors, [], spec.seed, draws)
        (genotypes,) = MicrosatelliteSimulator(model).data_sets(values, spec.seed, draws)
        loci = prepare(frequencies(genotypes), model)[0]
        point = {name: float(each[0]) for name, each in values.items()}
        for proposal in spec.analysis.proposals:
            list(locus_log_weights(model, point, loci[:1], proposal, 2, spec.seed))  # compile first
            began = time.process_time()
            by_locus = locus_log_weights(model, point, loci, proposal, histories, spec.seed)
            found = [from_weights(each) for each in by_locus]
            seconds = (time.process_time() - began) / (histories * len(loci))
            size = float(np.median([each.effective_size for each in found]))
            whole = combine(found)
            squared_variation = histories / max(size, 1) - 1
            needed = max(1, math.ceil(squared_variation / _WANTED_ERROR**2 - _ROUNDING))
            stopped = [stopped_warning(whole.stopped).about(proposal)] if whole.stopped else []
            yield {
                "scenario": scenario,
                "populations": len(model.populations),
                "alleles": allele_states(model) or None,
                "proposal": proposal,
                "log_likelihood": whole.log_likelihood,
                "standard_error": whole.standard_error,
                "effective_share": size / histories,
                "histories_needed": needed,
                "seconds_needed": needed * seconds,
                "effective_per_second": size / histories / seconds,
                "lower_bound": size < _TRUSTED_SIZE,
                "stopped": whole.stopped,
                "warning": stopped,
            }
