"""Many analyses at a glance: a panel for each parameter, and an interval for each analysis."""

from matplotlib.figure import Figure

from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import axis_label
from forebear.plotting.overlays import shows
from forebear.plotting.style import BLUE, label_of, panels, shared_legend
from forebear.plotting.ticks import plain_ticks
from forebear.posterior.summaries import quantiles
from forebear.report.jobs import IntervalsFigure


def draw(spec: IntervalsFigure) -> Figure:
    results = list(map(read_result, spec.posteriors))
    truth = {name: value for result in results for name, value in result.truth.items()}
    owners = {name: result for result in results for name in result.quantities}
    figure, grid = panels(spec.style, len(owners), columns=2, height=0.5 + 0.17 * len(results))
    for position, (axes, (name, owner)) in enumerate(zip(grid, owners.items(), strict=True)):
        for row, result in enumerate(results):
            if name in result.quantities:
                values, weights = result.draws(name)
                for shares, width, label in (
                    ([0.025, 0.975], 1, "95 %"),
                    ([0.25, 0.75], 3.5, "50 %"),
                ):
                    ends = quantiles(values, weights, shares)
                    axes.plot(
                        ends, [row, row], color=BLUE, linewidth=width, label=f"{label} interval"
                    )
                axes.plot(weights @ values, row, "o", color="black", markersize=3.5, label="mean")
        if name in truth:
            axes.axvline(truth[name], color="black", linestyle=":", label="true value")
        axes.set_yticks(
            range(len(results)),
            [label_of(each.name, spec.style) * (position % 2 == 0) for each in results],
        )
        axes.set(ylim=(len(results) - 0.5, -0.5), xlabel=axis_label(owner.setup, name, spec.style))
        shows(axes.xaxis, name, {each.name: row for row, each in enumerate(results)})
        if owner.law_of(name).log_scale and owner.law_of(name).support[0] >= 0:
            axes.set_xscale("log")
        else:
            plain_ticks(axes)
    shared_legend(figure)
    return figure
