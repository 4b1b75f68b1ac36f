"""Prior, posterior and truth for each parameter of one analysis."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import draw_marginal, window
from forebear.plotting.saving import figure_step
from forebear.plotting.style import panels, shared_legend
from forebear.posterior.trust import describe
from forebear.report.steps import PosteriorFigure


@figure_step
def draw(spec: PosteriorFigure) -> Figure:
    results = list(map(read_result, spec.posteriors))
    names = results[0].quantities
    figure, grid = panels(spec.style, len(names))
    for axes, name in zip(grid, names, strict=True):
        truth = results[0].truth.get(name)
        draw_marginal(axes, results, name, truth, window(results, name, truth), spec.style)
    figure.suptitle(f"{results[0].name} ({describe(results[0])})")
    shared_legend(figure)
    return figure
