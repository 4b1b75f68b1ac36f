"""Summarise every posterior of a study, with what its checks found."""

from forebear.posterior.findings import choice_rows, diagnostics_of_choices, with_findings
from forebear.posterior.fits import fit_diagnostics, fit_rows, read_fits
from forebear.posterior.result import read_results
from forebear.posterior.tables import diagnostic_rows, estimate_rows
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    results, checks = read_results(job.spec["results"]), job.spec["checks"]
    fits = read_fits(job.spec["fits"])
    estimates = with_findings(estimate_rows(results, job.spec["truth"]), checks)
    job.write_table(0, [*estimates, *fit_rows(fits), *choice_rows(checks)])
    job.write_table(
        1, [*diagnostic_rows(results), *fit_diagnostics(fits), *diagnostics_of_choices(checks)]
    )


run(main)
