"""Analyses in columns and parameters in rows, each over the exact posterior if there is one."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import draw_marginal, title_of, window
from forebear.plotting.style import panels, shared_legend
from forebear.report.jobs import SideBySideFigure


def draw(spec: SideBySideFigure) -> Figure:
    """Draws a row for each quantity that the analyses share, or else for each of the first's."""
    columns = list(map(read_result, spec.posteriors))
    overlays = list(map(read_result, spec.overlays))
    first = columns[0].quantities
    names = [name for name in first if all(name in each.quantities for each in columns)] or first
    figure, grid = panels(spec.style, len(names) * len(columns), len(columns), height=1.9)
    for row, name in enumerate(names):
        truth = next((each.truth[name] for each in columns if name in each.truth), None)
        drawn = [each for each in (*columns, *overlays) if name in each.quantities]
        view = window(drawn, name, truth, spec.look)
        for axes, result in zip(grid[row * len(columns) :], columns, strict=False):
            if name not in result.quantities:
                axes.set_axis_off()
                continue
            beside = [
                each
                for each in overlays
                if name in each.quantities
                if spec.look.overlays or each.scenario == result.scenario
            ]
            draw_marginal(axes, [result, *beside], name, result.truth.get(name), view, spec.style)
            if row == 0:
                axes.set_title(title_of(result, spec.style, "\n"))
    shared_legend(figure)
    return figure
