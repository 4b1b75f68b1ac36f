"""Each pair of parameters, since the data often fix a combination and neither alone."""

from itertools import combinations

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import axis_label, title_of, window
from forebear.plotting.overlays import shows
from forebear.plotting.style import BLUE, wide
from forebear.plotting.ticks import sparse_ticks
from forebear.report.jobs import PairsFigure

_BINS = 18
_BLANK = 1e-4  # a cell with less of the posterior is not drawn


def draw(spec: PairsFigure) -> Figure:
    """Draws a two-dimensional histogram of the posterior for each pair of parameters."""
    result = read_result(spec.posterior)
    side = len(spec.names) - 1  # panels along each side of the triangle
    width = wide(spec.style) * (0.5 if side == 1 else 1)
    figure = Figure(figsize=(width, 0.8 * width), layout="constrained")
    is_log, edges = {}, {}
    for name in spec.names:
        is_log[name] = result.law_of(name).log_scale
        low, high = window([result], name, result.truth.get(name), spec.look, with_prior=False)
        ends = np.log10([low, high]) if is_log[name] else [low, high]
        edges[name] = np.linspace(ends[0], ends[1], _BINS)
    for (column, x), (row, y) in combinations(enumerate(spec.names), 2):
        axes = figure.add_subplot(side, side, (row - 1) * side + column + 1)
        (xs, weights), (ys, _) = result.draws(x), result.draws(y)
        shown = ((xs > 0) | (not is_log[x])) & ((ys > 0) | (not is_log[y]))
        axes.set(xscale="log" if is_log[x] else "linear", yscale="log" if is_log[y] else "linear")
        look = {"bins": (edges[x], edges[y]), "thresh": _BLANK, "color": BLUE}
        sns.histplot(x=xs[shown], y=ys[shown], weights=weights[shown], ax=axes, **look)
        if x in result.truth and y in result.truth:
            axes.plot(result.truth[x], result.truth[y], "X", color="black", mec="white", ms=8)
        for axis, name, is_outer in ((axes.xaxis, x, row == side), (axes.yaxis, y, column == 0)):
            low, high = 10 ** edges[name][[0, -1]] if is_log[name] else edges[name][[0, -1]]
            axis.set_view_interval(low, high, ignore=True)
            shows(axis, name)
            sparse_ticks(axis, low, high, is_log[name], most=3)
            axis.set_label_text(axis_label(result.setup, name, spec.style) if is_outer else "")
        axes.tick_params(labelbottom=row == side, labelleft=column == 0)
    figure.suptitle(title_of(result, spec.style))
    return figure
