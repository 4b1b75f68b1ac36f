"""Analyses in columns and parameters in rows, each over the exact posterior if there is one."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from forebear.posterior.result import read_results
from forebear.posterior.trust import describe
from forebear.report.marginals import draw_marginal, window
from forebear.report.style import panels, shared_legend
from forebear.study.settings import Figures


def draw(spec: Mapping[str, Any], settings: Figures) -> Figure:
    results = read_results(spec["results"])
    exact = [result for result in results if result.method == "exact"]
    columns = [result for result in results if result.method != "exact"]
    names = [
        name
        for name in columns[0].setup.estimated
        if all(name in result.setup.estimated for result in columns)
    ] or columns[0].setup.estimated
    figure, grid = panels(settings, len(names) * len(columns), len(columns), height=1.9)
    for row, name in enumerate(names):
        truth = spec["truth"].get(name)
        view = window([each for each in results if name in each.setup.estimated], name, truth)
        for axes, result in zip(grid[row * len(columns) :], columns, strict=False):
            if name not in result.setup.estimated:
                axes.set_axis_off()
                continue
            beside = [each for each in exact if each.scenario == result.scenario]
            draw_marginal(axes, [result, *beside], name, truth, view, settings)
            if row == 0:
                axes.set_title(f"{result.name}\n({describe(result)})")
    shared_legend(figure)
    return figure
