"""Draw one shard's parameters from the prior."""

from forebear.abc.pool import Pool
from forebear.abc.shards import prior_batches
from forebear.files.parquet import write_batches
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    about = job.about("prior", "seed", "setup") | {"draws": job.draws}
    batches = prior_batches(Pool.within(job.spec), *job.draws)
    write_batches(job.outputs[0], batches, about, compress=False)


run(main)
