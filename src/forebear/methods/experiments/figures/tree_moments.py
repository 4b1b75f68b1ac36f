"""Simulated means and variances as ratios to those of Kingman's coalescent."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.methods.experiments.jobs import TreeMomentsFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import COLOURS, GREY, panels, shared_legend


def draw(spec: TreeMomentsFigure) -> Figure:
    figure, grid = panels(spec.style, 2, columns=2, height=2.8)
    scenarios = by_scenario(spec)
    for axes, moment in zip(grid, ("mean", "variance"), strict=True):
        axes.axvline(1, color=GREY, label="theory")
        for rank, (title, every) in enumerate(scenarios):
            rows = every if len(every) <= 15 else every.iloc[np.r_[:12, -3:0]]
            theory = rows[f"{moment}_theory"]
            axes.errorbar(
                rows[moment] / theory,
                np.arange(len(rows)) + 0.5 * rank / len(scenarios),
                xerr=1.96 * rows[f"{moment}_mc_error"] / theory,
                fmt="osD^"[rank % 4],
                markersize=3,
                color=COLOURS[rank % len(COLOURS)],
                label=f"{title}, with 95 % Monte Carlo interval",
            )
            names = [f"$T_{{{name[2:]}}}$" if "_" in name else name for name in rows["quantity"]]
            axes.set_yticks(range(len(rows)), names)
        axes.invert_yaxis()
        axes.set_xlabel(f"simulated {moment} / theoretical {moment}")
        axes.xaxis.set_major_locator(MaxNLocator(5))
    shared_legend(figure, columns=2)
    return figure
