"""Store the first draws of the prior, which are those that ABC would simulate from."""

import numpy as np

from forebear.jobs.job import Job
from forebear.methods.prior.jobs import PriorSpec
from forebear.methods.shared.results import write_posterior
from forebear.posterior.sample import Sample
from forebear.priors.draws import draw_prior


def main(spec: PriorSpec, job: Job) -> None:
    setup, draws = spec.setup, np.arange(spec.analysis.draws)
    sample = Sample(draw_prior(setup.priors, setup.constraints, spec.seed, draws))
    write_posterior(sample, spec, job, {"analysis": spec.analysis})
