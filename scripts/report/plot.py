"""Draw posteriors: one with its prior, several side by side, or as size through time."""

from forebear.jobs.job import Job
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style
from forebear.report.figures import intervals, posterior, side_by_side, size_history
from forebear.report.jobs import (
    IntervalsFigure,
    PosteriorFigure,
    SideBySideFigure,
    SizeHistoryFigure,
)


def main(
    spec: PosteriorFigure | SideBySideFigure | IntervalsFigure | SizeHistoryFigure, job: Job
) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case PosteriorFigure():
            figure = posterior.draw(spec)
        case SideBySideFigure():
            figure = side_by_side.draw(spec)
        case IntervalsFigure():
            figure = intervals.draw(spec)
        case SizeHistoryFigure():
            figure = size_history.draw(spec)
    write_figure(figure, spec, job)
