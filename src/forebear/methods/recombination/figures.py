"""Recombination rates with their intervals."""

import numpy as np
from matplotlib.figure import Figure

from forebear.methods.recombination.findings import RecombinationFindings
from forebear.methods.recombination.jobs import RecombinationFigure
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import BLUE, panels, shared_legend


def draw_findings(result: RecombinationFindings, style: Figures) -> Figure:
    """Draws a row for each estimate. An interval with no upper limit ends in an arrow."""
    rates = np.array([(each.estimate, each.lower, each.upper) for each in result.estimates])
    figure, (axes,) = panels(style, 1, height=0.8 + 0.2 * len(rates))
    rows = np.arange(len(rates))
    estimate, lower, upper = rates.T
    edge = 1.1 * max(rates[np.isfinite(rates)].max(), 1)
    axes.hlines(rows, lower, upper.clip(0, edge), BLUE, label="95 % interval")
    axes.plot(estimate, rows, "o", color="black", markersize=4, clip_on=False, label="estimate")
    if (endless := rows[np.isinf(upper)]).size:
        ends = np.full(endless.size, edge)
        axes.plot(ends, endless, ">", color=BLUE, clip_on=False, label="no upper limit")
    axes.set_yticks(rows, [literal(each.name) for each in result.estimates])
    axes.set(xlim=(0, edge), ylim=(len(rates) - 0.5, -0.5), xlabel="ρ = 4Nr, for the whole locus")
    shared_legend(figure, columns=3)
    return figure


def draw(spec: RecombinationFigure) -> Figure:
    return draw_findings(spec.findings.read(), spec.style)
