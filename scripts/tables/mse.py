"""Tabulate each posterior's estimates and their squared errors against the true values."""

from forebear.jobs.job import Job
from forebear.methods.shared.results import read_result
from forebear.posterior.tables import mse_rows
from forebear.report.jobs import MseSpec


def main(spec: MseSpec, job: Job) -> None:
    results = [read_result(posterior) for posterior in spec.posteriors]
    job.write_table(0, mse_rows(results, spec.truth, spec.averaged))
