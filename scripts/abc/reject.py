"""Accept the simulations that are nearest to the data, and store them as a posterior sample."""

from forebear.files import parquet
from forebear.jobs.job import Job
from forebear.methods.abc.jobs import RejectSpec
from forebear.methods.abc.rejection import reject
from forebear.methods.shared.results import write_posterior


def main(spec: RejectSpec, job: Job) -> None:
    # Checks are jobs of their own, and no part of what made this sample.
    settings = spec.analysis.model_dump(exclude_none=True, exclude={"checks", "pseudo_observed"})
    record: parquet.About = {"analysis": settings, "observed": spec.observed.read()}
    write_posterior(reject(spec), spec, job, record)
