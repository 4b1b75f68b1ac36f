"""Draw the joint posterior of each pair of parameters."""

from forebear.jobs.job import Job
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style
from forebear.report.figures import pairs
from forebear.report.jobs import PairsFigure


def main(spec: PairsFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(pairs.draw(spec), spec, job)
