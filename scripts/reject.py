"""Accept the simulations nearest the data."""

from forebear.abc.rejection import reject
from forebear.study.analyses import Abc
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    setup, analysis = Setup(**job.spec["setup"]), Abc(**job.spec["analysis"])
    sample = reject(job.inputs[0], setup, job.spec["observed"], analysis)
    sample.write(job.outputs[0], job.about("posterior", "seed", "setup", "analysis", "observed"))


run(main)
