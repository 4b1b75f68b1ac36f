"""Measure the histories and the time that each importance sampler needs."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.sampler_efficiency import tabulate
from forebear.methods.likelihood.steps import SamplerEfficiencySpec


def main(spec: SamplerEfficiencySpec, job: Job) -> None:
    job.write_table(0, tabulate(spec))
