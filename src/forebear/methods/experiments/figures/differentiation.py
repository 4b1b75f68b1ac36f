"""Fst / (1 − Fst) against distance, with the exact solution and the textbook limit."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.methods.experiments.jobs import DifferentiationFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import BLUE, ORANGE, panels, shared_legend


def draw(spec: DifferentiationFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(spec.style, len(scenarios))
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        distance = rows["distance"]
        dimensions = rows["dimensions"].iloc[0]
        limit = rows["limit"]
        error = 1.96 * rows["mc_error"]
        simulated = rows["simulated"]
        axes.errorbar(
            distance,
            simulated,
            error,
            fmt="o",
            markersize=2.5,
            color=BLUE,
            label="simulated (95 %)",
        )
        if rows["exact"].notna().all():
            label = "exact for this habitat"
            axes.plot(distance, rows["exact"], color="black", linewidth=0.9, label=label)
        if dimensions:  # theory gives only the slope, so the line is set through the points' centre
            x = distance if dimensions == 1 else np.log(distance)
            limit = limit * (x - x.mean()) + simulated.mean()
        label = "limit for an infinite habitat and low mutation"
        axes.plot(distance, limit, "--", color=ORANGE, label=label)
        axes.set(title=title, xlabel="distance (steps)", ylabel="Fst / (1 − Fst)")
        if dimensions == 2:
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
        else:
            axes.set_ylim(0, 1.15 * max(limit.max(), (simulated + error).max()))
            axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    shared_legend(figure)
    return figure
