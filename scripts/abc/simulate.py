"""Simulate a data set for each prior draw of a shard, and keep all or only the nearest."""

from forebear.files import parquet
from forebear.jobs.job import Job
from forebear.meter import METER
from forebear.methods.abc.pools import SimulateSpec
from forebear.methods.abc.shards import about_pool, every_row, nearest_rows


def main(spec: SimulateSpec, job: Job) -> None:
    (prior_file,), (shard_file,) = job.inputs, job.outputs
    first, stop = parquet.read_about(prior_file)["draws"]
    METER.expect(stop - first)
    priors = parquet.read_batches(prior_file)
    about = about_pool("shard", spec, job.code) | {"simulations": stop - first}
    if spec.keep == "all":
        parquet.write_batches(shard_file, every_row(spec, priors), about | {"kept": None})
    else:
        rows, kept = nearest_rows(spec, priors, spec.keep)
        parquet.write_batches(shard_file, [rows], about | {"kept": kept})
