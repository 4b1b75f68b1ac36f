"""Score the posterior means against the true values."""

from forebear.files.tsv import write_tsv
from forebear.posterior.result import read_results
from forebear.posterior.tables import mse_rows
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    write_tsv(job.outputs[0], mse_rows(read_results(job.spec["results"]), job.spec["truth"]))


run(main)
