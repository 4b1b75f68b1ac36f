"""Draw one figure."""

from importlib import import_module

from forebear.report.style import save, use_style
from forebear.study.settings import Figures
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    settings = Figures(**job.spec["figures"])
    use_style(settings)
    save(import_module(job.spec["module"]).draw(job.spec, settings), job.outputs)


run(main)
