"""Histories and time needed by each proposal, in each scenario."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from forebear.methods.likelihood.jobs import SamplerEfficiencyFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import COLOURS, label_of, panels, shared_legend

_LABELS = {
    "histories_needed": "histories for a 10 % error at a locus",
    "seconds_needed": "seconds, on the machine that ran this",
}


def draw(spec: SamplerEfficiencyFigure) -> Figure:
    scenarios = by_scenario(spec)
    table = pd.concat(
        rows.assign(position=position) for position, (_, rows) in enumerate(scenarios)
    )
    figure, grid = panels(spec.style, 2, columns=2, height=0.5 + 0.22 * len(scenarios))
    for axes, (column, label) in zip(grid, _LABELS.items(), strict=True):
        for rank, (proposal, rows) in enumerate(table.groupby("proposal", sort=False)):
            colour = COLOURS[rank % len(COLOURS)]
            style: dict[str, Any] = {"color": colour, "linestyle": "", "markersize": 4.5}
            name = label_of(proposal, spec.style)
            sure, unsure = rows[~rows["lower_bound"]], rows[rows["lower_bound"]]
            axes.plot(sure[column], sure["position"], marker="osD^v"[rank % 5], label=name, **style)
            if len(unsure):
                style |= {"marker": ">", "fillstyle": "none", "label": f"{name}: at least"}
                axes.plot(unsure[column], unsure["position"], **style)
        titles = [title if axes is grid[0] else "" for title, _ in scenarios]
        axes.set_yticks(np.arange(len(scenarios)), titles)
        axes.set(xscale="log", xlabel=label, ylim=(len(scenarios) - 0.5, -0.5))
        axes.grid(axis="y", color="#eeeeee")
    shared_legend(figure, columns=3)
    return figure
