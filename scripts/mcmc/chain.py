"""Run one Markov chain over parameters and genealogies, for its first round."""

from forebear.jobs.job import Job
from forebear.methods.mcmc.checkpoint import run_to
from forebear.methods.mcmc.jobs import ChainSpec


def main(spec: ChainSpec, job: Job) -> None:
    (chain_file,) = job.outputs
    chain = run_to(spec.analysis.stated_length, spec, chain_file.with_suffix(".checkpoint"))
    chain.write(chain_file, job.about("chain") | {"seed": spec.seed, "number": spec.number})
