"""Draw one shard of parameter values from the prior."""

from forebear.files import parquet
from forebear.jobs.job import Job
from forebear.methods.abc.pools import SamplePriorSpec
from forebear.methods.abc.shards import about_pool, prior_batches


def main(spec: SamplePriorSpec, job: Job) -> None:
    about = about_pool("prior", spec, job.code) | {"draws": list(job.draws)}
    parquet.write_batches(job.outputs[0], prior_batches(spec, *job.draws), about, compress=False)
