"""A sweep that varies no setting: the estimates of every replicate, with their intervals."""

import numpy as np
from matplotlib.figure import Figure

from forebear.plotting.overlays import shows
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, GREY, label_of, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.plotting.ticks import plain_ticks, sparse_ticks
from forebear.report.jobs import ReplicatesFigure

_WIDE = 30  # values that span this factor get a log axis


def draw(spec: ReplicatesFigure) -> Figure:
    """Draws a panel for each analysis and parameter, with its replicates in order of size."""
    runs = read_table(spec.runs.path)
    groups = runs.groupby(["analysis", "parameter"], sort=False)
    figure, grid = panels(spec.style, len(groups), columns=3 if len(groups) == 3 else None)
    for axes, ((analysis, name), rows) in zip(grid, groups, strict=True):
        rows = rows.sort_values("estimate").replace([np.inf, -np.inf], np.nan)
        ranks = np.arange(1, len(rows) + 1)
        axes.hlines(ranks, rows["lower"], rows["upper"], color=GREY, lw=0.6, label="95 % interval")
        axes.plot(rows["estimate"], ranks, "o", color=BLUE, markersize=2.5, label="estimate")
        if "truth" in rows and rows["truth"].notna().all():
            axes.axvline(rows["truth"].iloc[0], color="black", linestyle=":", label="true value")
        low, high = rows["lower"].min(), rows["upper"].max()
        if low > 0 and high > _WIDE * low:
            axes.set_xscale("log")
            sparse_ticks(axes.xaxis, low, high, log_scale=True)
        else:
            plain_ticks(axes)
        axes.set(xlabel=spec.labels.get(name, literal(name)), ylabel=f"{spec.replicated}, in order")
        axes.set_title(label_of(analysis, spec.style) if runs["analysis"].nunique() > 1 else "")
        axes.locator_params(axis="y", integer=True)
        shows(axes.xaxis, name, {analysis: None})
    figure.suptitle(f"The estimates from each of {runs['replicate'].max()} {spec.replicated}")
    shared_legend(figure)
    return figure
