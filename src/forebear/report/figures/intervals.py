"""Many analyses at a glance: a panel for each parameter, and an interval for each analysis."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import axis_label
from forebear.plotting.overlays import shows
from forebear.plotting.style import BLUE, label_of, panels, shared_legend
from forebear.plotting.ticks import plain_ticks
from forebear.posterior.summaries import quantiles
from forebear.report.jobs import IntervalsFigure

# The quantiles at each bar's ends, its width in points, and its label.
_BARS = (([0.025, 0.975], 1, "95 % interval"), ([0.25, 0.75], 3.5, "50 % interval"))


def draw(spec: IntervalsFigure) -> Figure:
    """Draws each posterior's mean, with its 50 % and 95 % intervals."""
    results = list(map(read_result, spec.posteriors))
    truth = {name: value for result in results for name, value in result.truth.items()}
    owners = {name: result for result in results for name in result.quantities}
    figure, grid = panels(spec.style, len(owners), columns=2, height=0.5 + 0.17 * len(results))
    for position, (axes, (name, owner)) in enumerate(zip(grid, owners.items(), strict=True)):
        for row, result in enumerate(results):
            if name in result.quantities:
                values, weights = result.draws(name)
                for shares, width, label in _BARS:
                    ends = quantiles(values, weights, shares)
                    axes.plot(ends, [row, row], color=BLUE, linewidth=width, label=label)
                axes.plot(weights @ values, row, "o", color="black", markersize=3.5, label="mean")
        if name in truth:
            axes.axvline(truth[name], color="black", linestyle=":", label="true value")
        is_leftmost = position % 2 == 0
        labels = [label_of(each.name, spec.style) if is_leftmost else "" for each in results]
        axes.set_yticks(range(len(results)), labels)
        axes.set(ylim=(len(results) - 0.5, -0.5), xlabel=axis_label(owner.setup, name, spec.style))
        shows(axes.xaxis, name, {each.name: row for row, each in enumerate(results)})
        if owner.law_of(name).log_scale and owner.law_of(name).support[0] >= 0:
            axes.set_xscale("log")
        else:
            plain_ticks(axes)
    shared_legend(figure)
    return figure
