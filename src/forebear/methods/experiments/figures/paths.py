"""Paths of Zr / ZR under each scenario."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.methods.experiments.jobs import PathsFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import BLUE, panels, shared_legend


def draw(spec: PathsFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(spec.style, len(scenarios), columns=3, height=2.4)
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        ratios = rows.pivot(index="generation", columns="path", values="ratio")
        lines = axes.plot(ratios.index, ratios, color=BLUE, alpha=0.6, linewidth=0.8)
        lines[0].set_label("simulated path (ends if the R couples die out)")
        limit = rows.groupby("generation")["limit_ratio"].first().dropna()
        if len(limit):
            axes.plot(limit, color="black", linestyle="--", label="infinite population")
        if ratios.max().max() > 200:
            axes.set_yscale("log")
        else:
            axes.set_ylim(bottom=0)
        axes.set(title=title, xlabel="generation", ylabel="Zr / ZR (couples)")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    shared_legend(figure)
    return figure
