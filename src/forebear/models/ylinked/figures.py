"""Accepted paths of the branching process over the observed counts."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.files import parquet
from forebear.models.ylinked.jobs import AcceptedPathsFigure
from forebear.plotting.style import BLUE, label_of, panels, shared_legend

_TITLES = {"F": "females, F", "MR": "males with R, MR", "Mr": "males with r, Mr"}


def draw(spec: AcceptedPathsFigure) -> Figure:
    """Draws a panel each for females and the two kinds of male, by generation."""
    columns, counts = parquet.read_columns(spec.sample.path), spec.observed.read()
    generations = spec.generations
    figure, grid = panels(spec.style, 3, columns=3)
    wide_range = max(counts.values()) > 1000
    for axes, (kind, title) in zip(grid, _TITLES.items(), strict=True):
        names = [f"{kind}_{n}" for n in generations]
        # Draws are independent, so the first few are a fair sample of those accepted.
        paths = np.array([columns[name][: spec.style.paths] for name in names])
        lines = axes.plot(generations, paths, color=BLUE, alpha=0.25, linewidth=0.7)
        lines[0].set_label(f"{len(lines)} accepted paths")
        observed = [counts.get(name, np.nan) for name in names]
        axes.plot(generations, observed, "o", color="black", markersize=3.5, label="observed")
        if wide_range:
            axes.set_yscale("symlog", linthresh=10, linscale=0.5)
        axes.set(title=title, xlabel="generation", ylabel="individuals", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.suptitle(f"{label_of(spec.title, spec.style)}: accepted paths over the data")
    shared_legend(figure)
    return figure
