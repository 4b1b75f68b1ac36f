"""Each individual's probabilities, and the confusion matrix."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from forebear.arrays import Floats
from forebear.methods.assignment.findings import MIGRANT, UNSAMPLED, AssignmentFindings
from forebear.methods.assignment.jobs import AssignmentFigure
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import ORANGE, panels

_MOST_WITH_COUNTS = 20  # sources, for the confusion matrix to have room for numbers
_MOST_LEVEL_LABELS = 6  # more are turned on their side


def _rotation(labels: list[str]) -> int:
    return 90 if len(labels) > _MOST_LEVEL_LABELS else 0


def _shade(axes: Axes, shares: Floats, sources: list[str]) -> AxesImage:
    axes.set_yticks(range(len(sources)), sources)
    return axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")


def _draw_individuals(axes: Axes, result: AssignmentFindings, sources: list[str]) -> None:
    shares = np.reshape([each.probability for each in result.sources], (-1, len(sources))).T
    axes.figure.colorbar(_shade(axes, shares, sources), label="probability", pad=0.01)
    groups = groupby(result.individuals, lambda each: (each.population, each.is_reference))
    samples = [
        (literal(name) + ("" if is_reference else " (unknown)"), len(list(members)))
        for (name, is_reference), members in groups
    ]
    edges = np.cumsum([0, *(size for _, size in samples)]) - 0.5
    axes.vlines(edges[1:-1], -0.5, len(sources) - 0.5, color="black", linewidth=0.5)
    names = [name for name, _ in samples]
    axes.set_xticks((edges[1:] + edges[:-1]) / 2, names, rotation=_rotation(names))
    for verdict, marker, colour, row in ((MIGRANT, "v", ORANGE, -0.7), (UNSAMPLED, "x", "k", -1)):
        if marked := [n for n, each in enumerate(result.individuals) if verdict in each.verdict]:
            heights = [row] * len(marked)
            axes.plot(marked, heights, marker, color=colour, markersize=4, label=verdict)
            axes.set_ylim(len(sources) - 0.5, -1.3)
    if any(each.verdict for each in result.individuals):
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    axes.set(xlabel="individuals, by where they were sampled", ylabel="source")


def _draw_confusion(axes: Axes, result: AssignmentFindings, sources: list[str]) -> None:
    shares = np.reshape([each.share for each in result.confusion], (len(sources), -1))
    axes.figure.colorbar(_shade(axes, shares, sources), label="share of the sample", pad=0.01)
    if len(sources) <= _MOST_WITH_COUNTS:
        for position, cell in enumerate(result.confusion):
            row, column = divmod(position, len(sources))
            colour = "white" if cell.share > 0.6 else "black"
            count = str(cell.individuals or "")
            axes.text(column, row, count, ha="center", va="center", color=colour)
    axes.set_xticks(range(len(sources)), sources, rotation=_rotation(sources))
    title = f"{result.overall.correct:.0%} go back to their own sample"
    axes.set(xlabel="assigned to", ylabel="sampled in", title=title)


def draw_findings(result: AssignmentFindings, style: Figures) -> Figure:
    """Draws each individual's probabilities above the confusion matrix."""
    sources = [literal(each.population) for each in result.accuracy]
    figure, (above, below) = panels(style, 2, columns=1, height=1.6 + 0.14 * len(sources))
    _draw_individuals(above, result, sources)
    _draw_confusion(below, result, sources)
    return figure


def draw(spec: AssignmentFigure) -> Figure:
    return draw_findings(spec.findings.read(), spec.style)
