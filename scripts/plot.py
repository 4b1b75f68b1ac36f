"""Draw one figure."""

from importlib import import_module

from forebear.report.style import mark_as_stand_in, save, use_style
from forebear.study.settings import Figures
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    settings = Figures(**job.spec["figures"])
    use_style(settings)
    figure = import_module(job.spec["module"]).draw(job.spec, settings)
    if job.spec["stand_in"]:
        mark_as_stand_in(figure)
    save(figure, job.outputs)


run(main)
