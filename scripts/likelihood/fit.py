"""Fit a surface to the estimated likelihoods, and find its maximum and profile intervals."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.fit import summarise, timed_fit
from forebear.methods.likelihood.jobs import FitSpec
from forebear.methods.likelihood.result import FitFile


def main(spec: FitSpec, job: Job) -> None:
    likelihood = Likelihood.of(spec.setup, spec.analysis, spec.frequencies.read(), spec.seed)
    if spec.evaluated is None:
        fit = timed_fit(likelihood, spec.derived)
    else:
        evaluations = [each for shard in spec.evaluated for each in shard.read()]
        fit = summarise(likelihood, evaluations, test_steps=not job.stand_in, derived=spec.derived)
    FitFile(job.outputs[0]).write(fit | {"stand_in": job.stand_in})
    job.write_table(1, fit["points"])
