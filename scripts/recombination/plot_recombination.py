"""Draw the composite likelihood of each locus's recombination rate."""

from forebear.jobs.job import Job
from forebear.methods.recombination import figures
from forebear.methods.recombination.jobs import RecombinationFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: RecombinationFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    figure = figures.draw(spec)
    write_figure(figure, spec, job)
