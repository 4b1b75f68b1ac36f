"""Draw the estimates of a sweep, or their errors."""

from forebear.jobs.job import Job
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style
from forebear.report.figures import replicates, sweep
from forebear.report.jobs import ReplicatesFigure, SweepEstimatesFigure, SweepScoresFigure


def main(spec: ReplicatesFigure | SweepEstimatesFigure | SweepScoresFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case ReplicatesFigure():
            figure = replicates.draw(spec)
        case SweepEstimatesFigure():
            figure = sweep.draw_estimates(spec)
        case SweepScoresFigure():
            figure = sweep.draw_scores(spec)
    write_figure(figure, spec, job)
