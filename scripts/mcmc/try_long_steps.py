"""Test whether the data allow the single-step mutations that the model assumes."""

from forebear.jobs.job import Job
from forebear.likelihoods.loci import prepare
from forebear.methods.mcmc.jobs import StepTestSpec, WarningsFile
from forebear.methods.mcmc.step_check import long_step_warnings


def main(spec: StepTestSpec, job: Job) -> None:
    loci, _ = prepare(spec.frequencies.read(), spec.setup.model)
    WarningsFile(job.outputs[0]).write(long_step_warnings(spec.setup, loci, spec.seed))
