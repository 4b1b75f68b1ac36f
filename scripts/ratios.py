"""Compare histories by their maximum likelihoods."""

from forebear.posterior.fits import ratio_rows, read_fits
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    job.write_table(0, ratio_rows(read_fits(job.spec["fits"])))


run(main)
