"""Compare the fitted histories by likelihood ratios and AIC."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.jobs import RatiosSpec
from forebear.methods.likelihood.ratios import ratio_rows


def main(spec: RatiosSpec, job: Job) -> None:
    job.write_table(0, ratio_rows(spec))
