"""Tabulate the estimates and the diagnostics of every analysis of a study."""

from forebear.jobs.job import Job
from forebear.methods.shared.results import read_result
from forebear.report.estimates import estimate_tables
from forebear.report.jobs import EstimatesSpec


def main(spec: EstimatesSpec, job: Job) -> None:
    results = [read_result(posterior) for posterior in spec.posteriors]
    estimates, diagnostics = estimate_tables(spec, results)
    job.write_table(0, estimates)
    job.write_table(1, diagnostics)
