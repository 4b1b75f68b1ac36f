"""Count the draws accepted so far, and write how many shards there should be in all."""

import math

from forebear.files.atomic import write_text
from forebear.jobs.job import Job, note
from forebear.methods.abc.pools import CountAcceptedSpec
from forebear.methods.abc.rounds import plan_next_round


def main(spec: CountAcceptedSpec, job: Job) -> None:
    goal, notes = plan_next_round(spec, spec.up_to(job.inputs[0]))
    for text in notes:
        note(f"{job.outputs[0].parts[0]}, {text}")
    write_text(job.outputs[0], str(math.ceil(goal / spec.shard_size)))
