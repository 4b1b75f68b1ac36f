"""Draw how well each individual fits each population."""

from forebear.jobs.job import Job
from forebear.methods.assignment.figure import draw
from forebear.methods.assignment.jobs import AssignmentFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: AssignmentFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(draw(spec), spec, job)
