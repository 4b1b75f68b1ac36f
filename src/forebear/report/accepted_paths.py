"""Accepted paths of the branching process over the observed counts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.posterior.result import read_results
from forebear.report.style import BLUE, panels, shared_legend
from forebear.study.settings import Figures
from forebear.study.ylinked import YLinked

_TITLES = {"F": "females, F", "MR": "males with R, MR", "Mr": "males with r, Mr"}


def draw(spec: Mapping[str, Any], settings: Figures) -> Figure:
    (result,) = read_results(spec["results"])
    generations = YLinked(**spec["results"][0]["setup"]["model"]).generations
    figure, grid = panels(settings, 3, columns=3)
    wide_range = max(spec["observed"].values()) > 1000
    for axes, (kind, title) in zip(grid, _TITLES.items(), strict=True):
        names = [f"{kind}_{n}" for n in generations]
        # Draws are independent, so the first few are a fair sample of those accepted.
        paths = np.array([result.sample.columns[name][: settings.paths] for name in names])
        lines = axes.plot(generations, paths, color=BLUE, alpha=0.25, linewidth=0.7)
        lines[0].set_label(f"{len(lines)} accepted paths")
        observed = [spec["observed"].get(name, np.nan) for name in names]
        axes.plot(generations, observed, "o", color="black", markersize=3.5, label="observed")
        if wide_range:
            axes.set_yscale("symlog", linthresh=10, linscale=0.5)
        axes.set(title=title, xlabel="generation", ylabel="individuals", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.suptitle(result.name)
    shared_legend(figure)
    return figure
