"""Set published values beside ours."""

from forebear.posterior.result import read_results
from forebear.posterior.tables import comparison_rows
from forebear.study.settings import Published
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    results, published = read_results(job.spec["results"]), Published(**job.spec["published"])
    job.write_table(0, comparison_rows(results, job.spec["truth"], published))


run(main)
