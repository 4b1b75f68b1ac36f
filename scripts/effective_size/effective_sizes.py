"""Set the recent effective sizes beside those that the coalescent methods give."""

from forebear.jobs.job import Job
from forebear.methods.effective_size.side_by_side import size_rows
from forebear.methods.effective_size.steps import SideBySideSpec


def main(spec: SideBySideSpec, job: Job) -> None:
    job.write_table(0, size_rows(spec))
