"""Run the bottleneck tests."""

from forebear.bottleneck.analysis import analyse
from forebear.bottleneck.tables import tables
from forebear.files.atomic import write_json
from forebear.genotypes.frequencies import Frequencies
from forebear.study.bottleneck import Bottleneck
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    data, settings = Frequencies(**job.spec["frequencies"]), Bottleneck(**job.spec["analysis"])
    result = analyse(data, settings, job.spec["seed"], cores=1)
    write_json(job.outputs[0], result | {"stand_in": job.spec["stand_in"]})
    for position, rows in enumerate(tables(result).values(), 1):
        job.write_table(position, rows)


run(main)
