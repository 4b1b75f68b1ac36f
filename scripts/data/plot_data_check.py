"""Draw the ladder of allele sizes at each locus."""

from forebear.data.genotypes.check.figure import draw
from forebear.data.genotypes.check.steps import LaddersFigure
from forebear.jobs.job import Job
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: LaddersFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(draw(spec), spec, job)
