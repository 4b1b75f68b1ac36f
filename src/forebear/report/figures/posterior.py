"""Prior, posterior and truth for each parameter of one analysis."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import draw_marginal, title_of, window
from forebear.plotting.style import panels, shared_legend
from forebear.report.jobs import PosteriorFigure


def draw(spec: PosteriorFigure) -> Figure:
    """Draws a panel for each quantity of the first posterior, with any others laid over it."""
    results = list(map(read_result, spec.posteriors))
    names = results[0].quantities
    figure, grid = panels(spec.style, len(names))
    for axes, name in zip(grid, names, strict=True):
        truth = results[0].truth.get(name)
        drawn = [result for result in results if name in result.quantities]
        draw_marginal(axes, drawn, name, truth, window(drawn, name, truth, spec.look), spec.style)
    figure.suptitle(title_of(results[0], spec.style))
    shared_legend(figure, columns=5 if len(results) < 3 else 3)
    return figure
