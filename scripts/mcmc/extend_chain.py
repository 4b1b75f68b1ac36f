"""Run a chain on to the length that was judged necessary, or copy it if it has converged."""

import shutil

from forebear.files.atomic import replacing
from forebear.jobs.job import Job
from forebear.methods.mcmc.checkpoint import run_to
from forebear.methods.mcmc.jobs import ExtendSpec


def main(spec: ExtendSpec, job: Job) -> None:
    (chain_file,) = job.outputs
    length = spec.length.read()
    if length.goes_on:
        checkpoint = chain_file.parents[1] / f"{chain_file.stem}.checkpoint"
        chain = run_to(length.iterations, spec, checkpoint)
        chain.write(chain_file, job.about("chain") | {"seed": spec.seed, "number": spec.number})
    else:
        with replacing(chain_file) as scratch:
            shutil.copyfile(spec.earlier.path, scratch)
