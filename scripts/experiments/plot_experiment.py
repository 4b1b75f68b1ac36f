"""Draw the table of a simulation experiment."""

from forebear.jobs.job import Job
from forebear.methods.experiments.figures import (
    allele_spectrum,
    differentiation,
    paths,
    speed,
    tree_moments,
    trees,
    waiting_times,
)
from forebear.methods.experiments.jobs import (
    AlleleSpectrumFigure,
    DifferentiationFigure,
    PathsFigure,
    SpeedFigure,
    TreeMomentsFigure,
    TreesFigure,
    WaitingTimesFigure,
)
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(
    spec: PathsFigure
    | TreesFigure
    | WaitingTimesFigure
    | TreeMomentsFigure
    | AlleleSpectrumFigure
    | SpeedFigure
    | DifferentiationFigure,
    job: Job,
) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case PathsFigure():
            figure = paths.draw(spec)
        case TreesFigure():
            figure = trees.draw(spec)
        case WaitingTimesFigure():
            figure = waiting_times.draw(spec)
        case TreeMomentsFigure():
            figure = tree_moments.draw(spec)
        case AlleleSpectrumFigure():
            figure = allele_spectrum.draw(spec)
        case SpeedFigure():
            figure = speed.draw(spec)
        case DifferentiationFigure():
            figure = differentiation.draw(spec)
    write_figure(figure, spec, job)
