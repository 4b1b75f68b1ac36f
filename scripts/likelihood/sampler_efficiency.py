"""Measure the histories and the time that each importance sampler needs."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.jobs import SamplerEfficiencySpec
from forebear.methods.likelihood.sampler_efficiency import tabulate


def main(spec: SamplerEfficiencySpec, job: Job) -> None:
    job.write_table(0, tabulate(spec))
