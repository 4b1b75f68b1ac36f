"""Simulated waits for the last coalescence, over the geometric and exponential laws."""

from matplotlib.figure import Figure

from forebear.methods.experiments.jobs import WaitingTimesFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import BLUE, ORANGE, panels, shared_legend


def draw(spec: WaitingTimesFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, grid = panels(spec.style, len(scenarios), columns=2)
    for axes, (title, rows) in zip(grid, scenarios, strict=True):
        width = rows["until"] - rows["after"]
        middle = rows["after"] + width / 2
        density = rows["simulated"] / width
        axes.bar(middle, density, 0.9 * width, color=BLUE, alpha=0.35, label="simulated")
        axes.plot(
            middle, rows["geometric"] / width, "o", color="black", markersize=3, label="geometric"
        )
        axes.plot(middle, rows["exponential"] / width, color=ORANGE, label="exponential")
        axes.set(
            title=title,
            xlabel="generations until two lineages meet",
            ylabel="probability per generation",
        )
    shared_legend(figure)
    return figure
