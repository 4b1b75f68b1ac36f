"""Observed and expected gene diversity along a parameter, a panel for each scenario."""

from matplotlib.figure import Figure

from forebear.methods.bottleneck.jobs import DiversityExcessFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, ORANGE, panels, shared_legend


def draw(spec: DiversityExcessFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(spec.style, len(scenarios), columns=3)
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        values = rows["value"]
        observed = rows["gene_diversity"]
        expected = rows["expected"]
        name = rows["parameter"].iloc[0]
        axes.plot(values, observed, "o-", color="black", markersize=2.5, label="observed")
        axes.plot(values, expected, "--", color="black", label="expected from the alleles")
        for side, colour, label in (
            (observed > expected, BLUE, "excess"),
            (observed < expected, ORANGE, "deficit"),
        ):
            axes.fill_between(
                values,
                observed,
                expected,
                side,
                interpolate=True,
                color=colour,
                alpha=0.4,
                linewidth=0,
                label=label,
            )
        xlabel = literal(spec.style.labels.get(name, name))
        axes.set(title=title, xlabel=xlabel, ylabel="gene diversity")
        if values.min() > 0:
            axes.set_xscale("log")
    shared_legend(figure)
    return figure
