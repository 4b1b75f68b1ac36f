"""Draw the ladder of allele sizes at each locus."""

from forebear.jobs.job import Job
from forebear.methods.check.figure import draw
from forebear.methods.check.jobs import LaddersFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: LaddersFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(draw(spec), spec, job)
