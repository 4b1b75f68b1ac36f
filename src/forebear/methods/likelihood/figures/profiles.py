"""Profile likelihoods with their intervals, and the surface for each pair of parameters."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from forebear.methods.likelihood.jobs import ProfilesFigure
from forebear.methods.likelihood.maximising.search import DROP
from forebear.methods.likelihood.result import Fit
from forebear.plotting.marginals import axis_label
from forebear.plotting.overlays import shows
from forebear.plotting.settings import Figures
from forebear.plotting.style import BLUE, GREY, ORANGE, label_of, panels, shared_legend
from forebear.plotting.ticks import sparse_ticks
from forebear.scenarios.setup import Setup

_DEEPEST = 6.0
_JOINT_DROP = 2.995732273553991  # half the 95 % point of χ² with two degrees of freedom


def draw_fit(
    fit: Fit,
    setup: Setup,
    truth: Mapping[str, float],
    title: str,
    settings: Figures,
    analysis: str = "",
) -> Figure:
    """Draws a panel for each parameter's profile, and one for each pair's surface.

    Args:
        truth: The true values to mark, if the data were simulated.
        analysis: Its name in the study, if it is part of one.
    """
    profiles, surfaces, points = fit["profiles"], fit["surfaces"], fit["points"]
    figure, grid = panels(settings, len(profiles) + len(surfaces), columns=3)
    scales = {name: "log" if setup.priors[name].log_scale else "linear" for name in profiles}
    heights = [point["log_likelihood"] - fit["log_likelihood"] for point in points]
    for axes, (name, profile) in zip(grid, profiles.items(), strict=False):
        tried = [point[name] for point in points]
        axes.plot(tried, heights, ".", color=GREY, markersize=2.5, label="estimated point")
        values = profile["values"]
        axes.plot(values, -np.array(profile["drop"]), color=BLUE, label="profile")
        limits = [fit["parameters"][name]["lower"], fit["parameters"][name]["upper"]]
        axes.plot(limits, [-DROP] * 2, "|-", color=ORANGE, label="95 % interval or region")
        ends = [values[0], values[-1]]
        if name in truth:
            axes.axvline(truth[name], color="black", linestyle=":", label="true value")
            if not values[0] < truth[name] < values[-1]:
                ends += [truth[name] * 0.9, truth[name] * 1.1]
        axes.set(xscale=scales[name], xlim=(min(ends), max(ends)), ylim=(-_DEEPEST, 1))
        axes.set(xlabel=axis_label(setup, name, settings), ylabel="log-likelihood − maximum")
        shows(axes.xaxis, name, {analysis: None})
        sparse_ticks(axes.xaxis, min(ends), max(ends), scales[name] == "log")
    for axes, surface in zip(grid[len(profiles) :], surfaces, strict=True):
        a, b = surface["parameters"]
        x, y = surface["x"], surface["y"]
        levels = -np.array(surface["drop"]).clip(0)
        shading = axes.contourf(x, y, levels, np.arange(-_DEEPEST, 0.5), cmap="Blues")
        axes.contour(x, y, levels, [-_JOINT_DROP], colors=ORANGE, linestyles="-")
        top = [fit["parameters"][name]["estimate"] for name in (a, b)]
        axes.plot(*top, "o", color="white", markeredgecolor="black", label="maximum", clip_on=False)
        if a in truth and b in truth:
            true = truth[a], truth[b]
            axes.plot(*true, "X", color="black", markeredgecolor="white", label="true values")
        axes.set(xscale=scales[a], yscale=scales[b])
        axes.set(xlabel=axis_label(setup, a, settings), ylabel=axis_label(setup, b, settings))
        shows(axes.xaxis, a)
        shows(axes.yaxis, b)
        sparse_ticks(axes.xaxis, x[0], x[-1], scales[a] == "log")
        sparse_ticks(axes.yaxis, y[0], y[-1], scales[b] == "log")
    if surfaces:
        figure.colorbar(shading, ax=grid[-1], label="log-likelihood − maximum")
    figure.suptitle(title)
    shared_legend(figure, columns=3 if truth and surfaces else 4)
    return figure


def draw(spec: ProfilesFigure) -> Figure:
    title = label_of(spec.analysis, spec.style)
    if spec.analysis not in spec.style.labels:
        title += ": maximum likelihood"
    return draw_fit(spec.fit.read(), spec.setup, spec.truth, title, spec.style, spec.analysis)
