"""Simulate one shard of an ABC-SMC round, and keep the draws within its tolerance."""

from forebear.files import parquet
from forebear.jobs.job import Job
from forebear.methods.abc.smc.jobs import ShardSpec
from forebear.methods.abc.smc.shards import simulate_shard


def main(spec: ShardSpec, job: Job) -> None:
    accepted, simulations, stopped = simulate_shard(spec)
    about = job.about("shard of a round") | {"simulations": simulations, "stopped": stopped}
    parquet.write_batches(job.outputs[0], [accepted], about)
