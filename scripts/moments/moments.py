"""Estimate the migration rate from Fst and from Rst."""

from forebear.jobs.job import Job
from forebear.methods.moments.estimate import migration_from_moments
from forebear.methods.moments.jobs import MomentsSpec
from forebear.posterior.point_estimates import PointEstimatesFile


def main(spec: MomentsSpec, job: Job) -> None:
    found = migration_from_moments(spec.frequencies.read(), spec.seed)
    PointEstimatesFile(job.outputs[0]).write(found)
