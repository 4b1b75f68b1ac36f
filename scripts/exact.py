"""Integrate the posterior of a model with a known likelihood."""

import numpy as np

from forebear import models
from forebear.exact.importance import exact_posterior
from forebear.study.analyses import Exact
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    setup, analysis = Setup(**job.spec["setup"]), Exact(**job.spec["analysis"])
    log_likelihood = models.log_likelihood(setup.model, job.spec["observed"], analysis)
    sample = exact_posterior(setup, log_likelihood, analysis.draws, job.spec["seed"])
    if job.spec["truth"].keys() >= setup.priors.keys():
        truth = {name: np.array([value]) for name, value in job.spec["truth"].items()}
        sample.diagnostics["log_likelihood_at_truth"] = float(log_likelihood(truth)[0])
    sample.write(job.outputs[0], job.about("posterior", "seed", "setup", "analysis", "observed"))


run(main)
