"""Score the posterior means against the true values."""

from forebear.posterior.result import read_results
from forebear.posterior.tables import mse_rows
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    job.write_table(0, mse_rows(read_results(job.spec["results"]), job.spec["truth"]))


run(main)
