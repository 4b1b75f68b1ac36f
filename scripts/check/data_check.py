"""Check whether a file's genotypes are fit for the models, as `forebear check` does."""

from dataclasses import asdict

from forebear.jobs.job import Job
from forebear.methods.check.examine import examine
from forebear.methods.check.jobs import TABLES, DataCheckSpec, LaddersFile
from forebear.methods.check.ladders import ladders
from forebear.methods.shared.genotypes import load_genotypes


def main(spec: DataCheckSpec, job: Job) -> None:
    data = load_genotypes(spec.source)
    LaddersFile(job.outputs[0]).write(ladders(data))
    tables = asdict(examine(data, spec.seed))
    for position, name in enumerate(TABLES, 1):
        job.write_table(position, tables[name])
