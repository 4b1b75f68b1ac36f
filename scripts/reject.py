"""Accept the simulations nearest the data."""

from pathlib import Path

from forebear.abc.rejection import reject
from forebear.study.analyses import Abc
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    setup, analysis = Setup(**job.spec["setup"]), Abc(**job.spec["analysis"])
    sample = reject(
        Path(job.spec["table"]),
        setup,
        job.spec["observed"],
        analysis,
        job.spec["pilot"],
        job.spec["target"],
    )
    sample.write(job.outputs[0], job.about("posterior", "seed", "setup", "analysis", "observed"))


run(main)
