"""Draw accepted paths of the Y-linked process over the observed counts."""

from forebear.jobs.job import Job
from forebear.models.ylinked import figures
from forebear.models.ylinked.jobs import AcceptedPathsFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: AcceptedPathsFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(figures.draw(spec), spec, job)
