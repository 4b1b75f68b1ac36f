"""Scenario probabilities beside the confusion matrix."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from forebear.methods.abc.jobs import ChoiceFigure
from forebear.methods.shared.statements import scenario_title
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, panels, shared_legend
from forebear.plotting.table import read_table


def draw(spec: ChoiceFigure) -> Figure:
    summary, details = read_table(spec.summary.path), read_table(spec.details.path)
    titles = [scenario_title(name, spec.titles) for name in summary["scenario"]]
    names = [literal(textwrap.fill(title, 20)) for title in titles]
    places = np.arange(len(names))
    figure, (bars, matrix) = panels(spec.style, 2, columns=2, height=1.5 + 0.45 * len(names))
    errors = [summary["probability"] - summary["lower"], summary["upper"] - summary["probability"]]
    label = "posterior, with 95 % Monte Carlo interval"
    bars.barh(
        places, summary["probability"], 0.6, xerr=np.abs(errors), color=BLUE, alpha=0.6, label=label
    )
    bars.plot(summary["prior"], places, "D", color="black", markersize=4, label="prior")
    bars.set_yticks(places, names)
    bars.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5), xlabel="probability")
    shares = details["share"].to_numpy().reshape(len(names), -1)
    matrix.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        colour = "white" if share > 0.6 else "black"
        matrix.text(column, row, f"{share:.0%}", ha="center", va="center", color=colour)
    if len(names) > 2:
        matrix.set_xticks(places, names, rotation=90)
    else:
        matrix.set_xticks(places, [literal(textwrap.fill(title, 13)) for title in titles])
    matrix.set_yticks(places, names)
    matrix.set(xlabel="chosen scenario", ylabel="true scenario", title="pseudo-observed data")
    figure.suptitle(f"{spec.analysis}: choice between scenarios")
    shared_legend(figure)
    return figure
