"""Draw the bottleneck tests of real populations, or their behaviour in simulations."""

from forebear.jobs.job import Job
from forebear.methods.bottleneck.figures import diversity_excess, populations, rejection_rates
from forebear.methods.bottleneck.jobs import (
    BottleneckFigure,
    DiversityExcessFigure,
    RejectionRatesFigure,
)
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: BottleneckFigure | DiversityExcessFigure | RejectionRatesFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case BottleneckFigure():
            figure = populations.draw(spec)
        case DiversityExcessFigure():
            figure = diversity_excess.draw(spec)
        case RejectionRatesFigure():
            figure = rejection_rates.draw(spec)
    write_figure(figure, spec, job)
