"""Gather a sweep into one tidy table, and score it."""

from forebear.posterior.sweep import score_rows, sweep_rows
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    rows = list(sweep_rows(job.spec["points"]))
    job.write_table(0, rows)
    job.write_table(1, score_rows(rows, list(job.spec["points"][0]["settings"])))


run(main)
