"""Posterior means and intervals against the number of accepted draws."""

from matplotlib.figure import Figure

from forebear.methods.abc.jobs import ToleranceFigure
from forebear.plotting.marginals import axis_label
from forebear.plotting.style import BLUE, panels, shared_legend
from forebear.plotting.table import read_table


def draw(spec: ToleranceFigure) -> Figure:
    parameters = read_table(spec.details.path).groupby("parameter", sort=False)
    setup = spec.setup
    figure, grid = panels(spec.style, len(parameters))
    for axes, (name, rows) in zip(grid, parameters, strict=True):
        accepted = rows["accepted"]
        axes.fill_between(
            accepted, rows["lower"], rows["upper"], color=BLUE, alpha=0.2, label="95 % interval"
        )
        axes.plot(
            accepted, rows["estimate"], "o-", color=BLUE, markersize=3, label="posterior mean"
        )
        axes.axvline(
            accepted[rows["chosen"]].max(), color="black", linestyle=":", label="chosen tolerance"
        )
        title = axis_label(setup, name, spec.style)
        axes.set(xscale="log", xlabel="accepted draws", title=title, ylabel="value")
        axes.set_xticks(accepted[1::2], [f"{size:,}" for size in accepted[1::2]])
        axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
        if setup.priors[name].log_scale and rows["lower"].min() > 0:
            axes.set_yscale("log")
    figure.suptitle(f"{spec.analysis}: sensitivity to the tolerance")
    shared_legend(figure)
    return figure
