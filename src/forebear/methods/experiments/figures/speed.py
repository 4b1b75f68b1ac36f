"""The time that each scenario takes to simulate."""

import numpy as np
from matplotlib.figure import Figure

from forebear.methods.experiments.jobs import SpeedFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import BLUE, panels


def draw(spec: SpeedFigure) -> Figure:
    scenarios = by_scenario(spec)
    figure, (axes,) = panels(spec.style, 1, columns=1, height=0.35 * len(scenarios))
    times = np.array([rows["microseconds_each"].item() for _, rows in scenarios])
    axes.plot(times, np.arange(times.size), "o", color=BLUE)
    for position, time in enumerate(times):
        axes.annotate(
            f"{time:,.1f}", (time, position), (6, 0), textcoords="offset points", va="center"
        )
    axes.set_yticks(range(times.size), [title for title, _ in scenarios])
    axes.set(xscale="log", xlim=(times.min() / 2, times.max() * 4), ylim=(times.size - 0.5, -0.5))
    axes.set_xlabel("microseconds per data set, on the machine that ran this")
    return figure
