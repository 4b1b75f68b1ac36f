"""Train a classifier on each scenario's simulations, and apply it to the data."""

from forebear.jobs.job import Job
from forebear.methods.abc.classifier import classify
from forebear.methods.abc.jobs import ClassifySpec


def main(spec: ClassifySpec, job: Job) -> None:
    for position, rows in enumerate(classify(spec)):
        job.write_table(position, rows)
