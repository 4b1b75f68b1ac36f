"""Join shards into a reference table."""

from forebear.abc.merge import merge_shards
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    merge_shards(job.shards(), job.outputs[0])


run(main)
