"""Draw the trace of each chain."""

from forebear.jobs.job import Job
from forebear.methods.mcmc import figures
from forebear.methods.mcmc.jobs import TracesFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: TracesFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    figure = figures.draw(spec)
    write_figure(figure, spec, job)
