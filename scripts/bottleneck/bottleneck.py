"""Test each population for the excess of gene diversity that a recent decline leaves."""

from forebear.files.atomic import write_json
from forebear.jobs.job import Job
from forebear.methods.bottleneck.analysis import analyse
from forebear.methods.bottleneck.jobs import BottleneckSpec
from forebear.methods.bottleneck.tables import tables


def main(spec: BottleneckSpec, job: Job) -> None:
    result = analyse(spec.frequencies.read(), spec.analysis, spec.seed, cores=1)
    write_json(job.outputs[0], {**result, "stand_in": job.stand_in})
    for position, rows in enumerate(tables(result).values(), 1):
        job.write_table(position, rows)
