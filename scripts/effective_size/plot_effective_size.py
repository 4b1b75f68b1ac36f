"""Draw the recent effective sizes, alone or beside those of the coalescent methods."""

from forebear.jobs.job import Job
from forebear.methods.effective_size import figures
from forebear.methods.effective_size.jobs import EffectiveSizeFigure, NeComparisonFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: EffectiveSizeFigure | NeComparisonFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case EffectiveSizeFigure():
            figure = figures.draw(spec)
        case NeComparisonFigure():
            figure = figures.draw_side_by_side(spec)
    write_figure(figure, spec, job)
