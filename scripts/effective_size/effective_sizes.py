"""Set the recent effective sizes beside those that the coalescent methods give."""

from forebear.jobs.job import Job
from forebear.methods.effective_size.jobs import SideBySideSpec
from forebear.methods.effective_size.side_by_side import size_rows


def main(spec: SideBySideSpec, job: Job) -> None:
    job.write_table(0, size_rows(spec))
