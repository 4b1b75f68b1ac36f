"""Analyses in columns and parameters in rows, each over the exact posterior if there is one."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import draw_marginal, window
from forebear.plotting.saving import figure_step
from forebear.plotting.style import panels, shared_legend
from forebear.posterior.origin import Origin
from forebear.posterior.trust import describe
from forebear.report.steps import SideBySideFigure


@figure_step
def draw(spec: SideBySideFigure) -> Figure:
    results = list(map(read_result, spec.posteriors))
    exact = [result for result in results if result.origin is Origin.EXACT]
    columns = [result for result in results if result.origin is not Origin.EXACT]
    names = [
        name
        for name in columns[0].quantities
        if all(name in result.quantities for result in columns)
    ] or columns[0].quantities
    figure, grid = panels(spec.style, len(names) * len(columns), len(columns), height=1.9)
    for row, name in enumerate(names):
        truth = next((each.truth[name] for each in columns if name in each.truth), None)
        view = window([each for each in results if name in each.quantities], name, truth)
        for axes, result in zip(grid[row * len(columns) :], columns, strict=False):
            if name not in result.quantities:
                axes.set_axis_off()
                continue
            beside = [each for each in exact if each.scenario == result.scenario]
            draw_marginal(axes, [result, *beside], name, result.truth.get(name), view, spec.style)
            if row == 0:
                axes.set_title(f"{result.name}\n({describe(result)})")
    shared_legend(figure)
    return figure
