"""Summarise every posterior of a study."""

from forebear.posterior.result import read_results
from forebear.posterior.tables import diagnostic_rows, estimate_rows
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    results = read_results(job.spec["results"])
    job.write_table(0, estimate_rows(results, job.spec["truth"]))
    job.write_table(1, diagnostic_rows(results))


run(main)
