"""The one job that is the Y-linked model's own."""

from dataclasses import dataclass

from forebear.data.stored import StatisticsFile
from forebear.jobs.spec import File
from forebear.plotting.settings import FigureSpec


@dataclass(frozen=True, kw_only=True)
class AcceptedPathsFigure(FigureSpec):
    """The spec of the figure of accepted paths, which `figures.draw` makes."""

    rule = "plot_accepted_paths"
    caption = "Accepted simulations over the observed counts."

    title: str
    sample: File
    observed: StatisticsFile
    generations: list[int]
