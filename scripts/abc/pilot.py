"""Time a model's simulations before the fan-out, and store each statistic's spread."""

from forebear.jobs.job import Job
from forebear.methods.abc.pools import PilotFile, PilotSpec
from forebear.methods.abc.shards import run_pilot


def main(spec: PilotSpec, job: Job) -> None:
    PilotFile(job.outputs[0]).write(run_pilot(spec))
