"""Join the shards of simulations into one reference table."""

from forebear.jobs.job import Job
from forebear.methods.abc.merge import merge_shards
from forebear.methods.abc.pools import MergeSpec


def main(spec: MergeSpec, job: Job) -> None:
    merge_shards(spec.up_to(job.inputs[0]), job.outputs[0])
