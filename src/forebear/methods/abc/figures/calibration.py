"""Estimates against the truths of pseudo-observed data."""

from matplotlib.figure import Figure

from forebear.methods.abc.jobs import CalibrationFigure
from forebear.plotting.marginals import axis_label
from forebear.plotting.style import BLUE, ORANGE, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.plotting.ticks import plain_ticks

_WIDE = 100  # a derived quantity that spans this factor is shown on a log scale


def draw(spec: CalibrationFigure) -> Figure:
    summary, details = read_table(spec.summary.path), read_table(spec.details.path)
    setup = spec.setup
    figure, grid = panels(spec.style, len(summary), height=2.3)
    for axes, row in zip(grid, summary.itertuples(), strict=True):
        rows = details[details["parameter"] == row.parameter]
        covered = rows["truth"].between(rows["lower"], rows["upper"])
        for chosen, marker, colour, label in (
            (covered, ".", BLUE, "truth inside the 95 % interval"),
            (~covered, "x", ORANGE, "truth outside"),
        ):
            truths, estimates = rows["truth"][chosen], rows["estimate"][chosen]
            axes.plot(truths, estimates, marker, color=colour, markersize=3, label=label)
        ends = [rows["truth"].min(), rows["truth"].max()]
        axes.plot(ends, ends, color="black", linewidth=0.8, label="estimate = truth")
        prior = setup.priors.get(row.parameter)
        suits_logs = prior.log_scale if prior else ends[1] > _WIDE * ends[0]
        if suits_logs and ends[0] > 0:
            axes.set(xscale="log", yscale="log")
            axes.tick_params(which="minor", labelbottom=False, labelleft=False)
        else:
            plain_ticks(axes)
        label = axis_label(setup, row.parameter, spec.style)
        axes.set(xlabel=label, ylabel="posterior mean", title=f"coverage {row.coverage:.1%}")
    figure.suptitle(f"{spec.analysis}: {summary['data_sets'].max()} pseudo-observed data sets")
    shared_legend(figure)
    return figure
