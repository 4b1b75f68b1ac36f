"""Simulate data in place of real ones, from stated parameters and a seed of their own."""

from forebear.data.stored import FrequenciesFile, StatisticsFile
from forebear.jobs.job import Job
from forebear.models.stand_in import simulate
from forebear.models.steps import StandInSpec


def main(spec: StandInSpec, job: Job) -> None:
    statistics, allele_counts = simulate(spec)
    StatisticsFile(job.outputs[0]).write(statistics)
    FrequenciesFile(job.outputs[1]).write(allele_counts)
