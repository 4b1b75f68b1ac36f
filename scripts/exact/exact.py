"""Sample the posterior of a model whose likelihood can be computed exactly."""

import numpy as np

from forebear.jobs.job import Job
from forebear.methods.exact.importance import exact_posterior
from forebear.methods.exact.jobs import ExactSpec
from forebear.methods.shared.results import write_posterior
from forebear.models.simulator import log_likelihood_of


def main(spec: ExactSpec, job: Job) -> None:
    observed = spec.observed.read()
    log_likelihood = log_likelihood_of(spec.setup.model, observed, spec.analysis)
    sample = exact_posterior(spec.setup, log_likelihood, spec.analysis.draws, spec.seed)
    if spec.truth.keys() >= spec.setup.priors.keys():
        truth = {name: np.array([value]) for name, value in spec.truth.items()}
        sample.diagnostics["log_likelihood_at_truth"] = float(log_likelihood(truth)[0])
    write_posterior(sample, spec, job, {"analysis": spec.analysis, "observed": observed})
