"""Sample a posterior by the Metropolis or the Metropolis-Hastings algorithm."""

from forebear.jobs.job import Job
from forebear.methods.metropolis.jobs import MetropolisSpec
from forebear.methods.metropolis.sampler import sample_chains
from forebear.methods.shared.results import write_posterior
from forebear.models.simulator import log_likelihood_of


def main(spec: MetropolisSpec, job: Job) -> None:
    observed = spec.observed.read()
    log_likelihood = log_likelihood_of(spec.setup.model, observed, spec.analysis)
    sample = sample_chains(spec.setup, log_likelihood, spec.analysis, spec.seed)
    write_posterior(sample, spec, job, {"analysis": spec.analysis, "observed": observed})
