"""Allele frequency spectra, as shares so that scenarios can be compared."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.methods.experiments.jobs import AlleleSpectrumFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import BLUE, panels, shared_legend


def draw(spec: AlleleSpectrumFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(spec.style, len(scenarios), columns=3)
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        total = rows["alleles"].sum()
        axes.bar(rows["genes"], rows["alleles"] / total, color=BLUE, alpha=0.6, label="simulated")
        if rows["ewens"].notna().all():
            shares = rows["ewens"] / rows["ewens"].sum()
            axes.plot(
                rows["genes"], shares, "o", color="black", markersize=2.5, label="Ewens' formula"
            )
        axes.set(title=f"{title}\n{total:.1f} alleles on average", ylabel="share of alleles")
        axes.set_xlabel("genes that carry the allele")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.sharey(grid[0])
    shared_legend(figure)
    return figure
