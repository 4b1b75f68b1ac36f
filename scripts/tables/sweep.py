"""Tabulate every estimate of a sweep, and their bias, MSE and coverage over replicates."""

from forebear.jobs.job import Job
from forebear.report.jobs import SweepSpec
from forebear.report.sweep import mse_by_parameter, score_rows, sweep_rows


def main(spec: SweepSpec, job: Job) -> None:
    rows, settings = list(sweep_rows(spec.runs)), list(spec.runs[0].settings)
    job.write_table(0, rows)
    job.write_table(1, score_rows(rows, settings))
    of_parameters = [row for row in rows if row["parameter"] not in spec.derived]
    job.write_table(2, mse_by_parameter(of_parameters, settings, spec.averaged))
