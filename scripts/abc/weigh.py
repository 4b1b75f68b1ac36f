"""Join all rounds of ABC-SMC into one weighted posterior sample."""

from forebear.files.parquet import About
from forebear.jobs.job import Job
from forebear.methods.abc.smc.jobs import WeighSpec
from forebear.methods.abc.smc.rounds import weigh
from forebear.methods.shared.results import write_posterior


def main(spec: WeighSpec, job: Job) -> None:
    observed = spec.observed.read()
    sample, rounds = weigh(spec, observed)
    record: About = {"analysis": spec.analysis.without("shards"), "observed": observed}
    write_posterior(sample, spec, job, record)
    job.write_table(1, rounds)
