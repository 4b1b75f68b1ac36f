"""Estimate migration from Fst and Rst."""

from forebear.files.atomic import write_json
from forebear.genotypes.frequencies import Frequencies
from forebear.likelihood.moments import migration_from_moments
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    data = Frequencies(**job.spec["frequencies"])
    write_json(job.outputs[0], migration_from_moments(data, job.spec["seed"]))


run(main)
