"""Join shards into a reference table."""

from pathlib import Path

from forebear.abc.merge import merge_shards
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    merge_shards([Path(shard) for shard in job.spec["shards"]], job.outputs[0])


run(main)
