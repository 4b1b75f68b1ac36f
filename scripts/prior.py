"""Draw from the prior alone."""

import numpy as np

from forebear.posterior.sample import Sample
from forebear.study.prior_draws import draw_prior
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    setup, draws = Setup(**job.spec["setup"]), np.arange(job.spec["analysis"]["draws"])
    sample = Sample(draw_prior(setup.priors, setup.constraints, job.spec["seed"], draws))
    sample.write(job.outputs[0], job.about("posterior", "seed", "setup", "analysis"))


run(main)
