"""Sizes with their intervals, some of which have no end."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.arrays import Floats
from forebear.methods.effective_size.findings import NeFindings
from forebear.methods.effective_size.jobs import EffectiveSizeFigure, NeComparisonFigure
from forebear.methods.effective_size.likelihood import DROP
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import BLUE, GREY, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.plotting.ticks import sparse_ticks


def _size_axis(axes: Axes, low: float, high: float) -> None:
    axes.set(xscale="log", xlim=(low, high), xlabel="effective size (individuals)")
    sparse_ticks(axes.xaxis, low, high, log_scale=True, most=6)


def _intervals(axes: Axes, labels: list[str], sizes: Floats) -> None:
    """Draws a row for each label. `sizes` is (row, 3): the estimate and its two limits."""
    finite = sizes[np.isfinite(sizes) & (sizes > 0)]
    low, high = (finite.min() / 1.5, finite.max() * 1.5) if finite.size else (1.0, 1000.0)
    edge = high * 2 if np.isinf(sizes).any() else high
    rows = np.arange(len(labels))
    estimate, lower, upper = sizes.T
    axes.hlines(rows, lower.clip(low, edge), upper.clip(low, edge), BLUE, label="95 % interval")
    shown = np.isfinite(estimate)
    axes.plot(estimate[shown], rows[shown], "o", color="black", markersize=4, label="estimate")
    for endless, colour, label in (
        (shown & np.isinf(upper), BLUE, "no upper limit"),
        (~shown, "black", "the estimate is infinite"),
    ):
        if endless.any():
            ends = np.full(endless.sum(), edge)
            axes.plot(ends, rows[endless], ">", color=colour, clip_on=False, label=label)
    axes.set_yticks(rows, list(map(literal, labels)))
    axes.set_ylim(len(labels) - 0.5, -0.5)
    _size_axis(axes, low, edge)


def _profile(axes: Axes, profile: list[tuple[float, float]]) -> None:
    sizes, heights = np.array(profile).T
    axes.plot(sizes, heights, color="black")
    axes.axhline(-DROP, color=GREY, linestyle="--", label="the likelihood's 95 % limit")
    axes.set(ylim=(-8, 0.4), ylabel="log-likelihood, from its peak")
    _size_axis(axes, sizes[0], sizes[-1])


def draw_findings(result: NeFindings, style: Figures) -> Figure:
    """Draws every estimate with its interval, and below them the likelihood if there is one."""
    found = result.estimates
    height = max(0.8 + 0.2 * len(found), 1.8 if result.profile else 0)
    figure, grid = panels(style, 2 if result.profile else 1, columns=1, height=height)
    labels = [f"{e.population}, {e.method}" if result.profile else e.population for e in found]
    _intervals(grid[0], labels, np.array([(e.estimate, e.lower, e.upper) for e in found]))
    if result.profile:
        _profile(grid[1], result.profile)
    shared_legend(figure, columns=4)
    return figure


def draw(spec: EffectiveSizeFigure) -> Figure:
    return draw_findings(spec.findings.read(), spec.style)


def draw_side_by_side(spec: NeComparisonFigure) -> Figure:
    """Draws the table that sets all of a study's estimates of size side by side."""
    table = read_table(spec.table.path)
    figure, (axes,) = panels(spec.style, 1, height=0.8 + 0.2 * len(table))
    notes = [f" ({note})" if isinstance(note, str) and note else "" for note in table["note"]]
    labels = list(table["analysis"] + ": " + table["parameter"] + notes)
    _intervals(axes, labels, table[["estimate", "lower", "upper"]].to_numpy(dtype=float))
    shared_legend(figure, columns=4)
    return figure
