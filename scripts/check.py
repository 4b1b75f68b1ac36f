"""Run one check of an ABC analysis, or a choice between scenarios."""

from importlib import import_module

from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    for position, rows in enumerate(import_module(job.spec["module"]).check(job.spec)):
        job.write_table(position, rows)


run(main)
