"""Observed statistics over their prior and posterior predictive distributions."""

from matplotlib.figure import Figure

from forebear.methods.abc.jobs import PredictiveFigure
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, GREY, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.plotting.ticks import plain_ticks

_MOST_PANELS = 12


def draw(spec: PredictiveFigure) -> Figure:
    summary, details = read_table(spec.summary.path), read_table(spec.details.path)
    every = summary[summary["source"] == "posterior"].dropna(subset="observed")
    shown = every.nsmallest(_MOST_PANELS, "tail_probability").sort_index()
    figure, grid = panels(spec.style, len(shown), height=1.7)
    for axes, row in zip(grid, shown.itertuples(), strict=True):
        for source, colour in (("prior", GREY), ("posterior", BLUE)):
            bins = details[(details["statistic"] == row.statistic) & (details["source"] == source)]
            edges = [*bins["from"], bins["to"].iloc[-1]]
            label = f"from the {source}"
            axes.stairs(bins["share"], edges, fill=True, color=colour, alpha=0.45, label=label)
        axes.axvline(row.observed, color="black", label="observed")
        title = f"posterior tail: {row.tail_probability:.2g}"
        axes.set(xlabel=literal(row.statistic), ylabel="share of simulations", title=title)
        plain_ticks(axes)
    part = f", the {len(shown)} most extreme statistics" if len(shown) < len(every) else ""
    figure.suptitle(f"{spec.analysis}: predictive checks{part}")
    shared_legend(figure)
    return figure
