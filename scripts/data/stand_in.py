"""Simulate data in place of real ones, from stated parameters and a seed of their own."""

from forebear.data.stored import FrequenciesFile, StatisticsFile
from forebear.jobs.job import Job
from forebear.scenarios.jobs import StandInSpec
from forebear.scenarios.stand_in import simulate


def main(spec: StandInSpec, job: Job) -> None:
    statistics, allele_counts = simulate(spec)
    StatisticsFile(job.outputs[0]).write(statistics)
    FrequenciesFile(job.outputs[1]).write(allele_counts)
