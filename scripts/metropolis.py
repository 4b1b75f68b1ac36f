"""Run Metropolis or Metropolis-Hastings chains."""

from forebear import models
from forebear.mcmc.metropolis import sample_chains
from forebear.study.analyses import Metropolis
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    setup, analysis = Setup(**job.spec["setup"]), Metropolis(**job.spec["analysis"])
    log_likelihood = models.log_likelihood(setup.model, job.spec["observed"], analysis)
    sample = sample_chains(setup, log_likelihood, analysis, job.spec["seed"])
    sample.write(job.outputs[0], job.about("posterior", "seed", "setup", "analysis", "observed"))


run(main)
