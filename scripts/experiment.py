"""Run an analysis that needs no data."""

from importlib import import_module

from pydantic import TypeAdapter

from forebear.study.analyses import AnyAnalysis
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    analysis: AnyAnalysis = TypeAdapter(AnyAnalysis).validate_python(job.spec["analysis"])
    setups = {name: Setup(**setup) for name, setup in job.spec["setups"].items()}
    rows = import_module(job.spec["module"]).tabulate(analysis, setups, job.spec["seed"])
    job.write_table(0, rows)


run(main)
