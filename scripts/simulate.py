"""Simulate one shard and keep its nearest rows."""

from forebear.abc.pool import Pool
from forebear.abc.shards import write_shard
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    about = job.about("shard", "seed", "setup")
    write_shard(
        Pool.within(job.spec), job.inputs[0], job.outputs[0], job.spec["pilot"]["scales"], about
    )


run(main)
