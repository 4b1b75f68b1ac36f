"""Simulated waits for the last coalescence, over the geometric and exponential laws."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from forebear.report.style import BLUE, ORANGE, panels, shared_legend
from forebear.report.table import by_scenario
from forebear.study.settings import Figures


def draw(spec: Mapping[str, Any], settings: Figures) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(settings, len(scenarios), columns=2)
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        width = rows["until"] - rows["after"]
        middle = rows["after"] + width / 2
        axes.bar(
            middle,
            rows["simulated"] / width,
            0.9 * width,
            color=BLUE,
            alpha=0.35,
            label="simulated",
        )
        axes.plot(
            middle, rows["geometric"] / width, "o", color="black", markersize=3, label="geometric"
        )
        axes.plot(middle, rows["exponential"] / width, color=ORANGE, label="exponential")
        axes.set(
            title=title,
            xlabel="generations until two lineages meet",
            ylabel="probability per generation",
        )
    shared_legend(figure)
    return figure
