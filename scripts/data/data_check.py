"""Check whether a file's genotypes are fit for the models, as `forebear check` does."""

from dataclasses import asdict

from forebear.data.genotypes.check.examine import examine
from forebear.data.genotypes.check.ladders import ladders
from forebear.data.genotypes.check.steps import TABLES, DataCheckSpec, LaddersFile
from forebear.data.genotypes.read import read_genotypes
from forebear.jobs.job import Job


def main(spec: DataCheckSpec, job: Job) -> None:
    data = read_genotypes(spec.file.path, spec.file.reading)
    LaddersFile(job.outputs[0]).write(ladders(data))
    tables = asdict(examine(data))
    for position, name in enumerate(TABLES, 1):
        job.write_table(position, tables[name])
