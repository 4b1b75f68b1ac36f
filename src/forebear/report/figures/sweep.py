"""A sweep's scores: the first setting along the axis, and a line for each value of the rest."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from forebear.plotting.saving import figure_step
from forebear.plotting.style import COLOURS, DASHES, literal, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.report.steps import SweepEstimatesFigure, SweepFigure, SweepScoresFigure


def _short(path: str, others: list[str]) -> str:
    last = path.rpartition(".")[2]
    return last if sum(other.endswith(f".{last}") for other in others) < 2 else path


def _draw_column(spec: SweepFigure, column: str, meaning: str) -> Figure:
    table = read_table(spec.table.path).dropna(subset=column)
    paths = spec.swept or ["analysis"]
    along = paths[0]
    lines = [
        key
        for key in dict.fromkeys([*paths[1:], "analysis"])
        if key != paths[0] and table[key].nunique() > 1
    ]
    values = list(table[along].unique())
    numeric = pd.api.types.is_numeric_dtype(table[along])
    table["place"] = table[along] if numeric else table[along].map(values.index)
    parameters = table.groupby("parameter", sort=False)
    figure, grid = panels(spec.style, len(parameters))
    for axes, (name, rows) in zip(grid, parameters, strict=True):
        endless = int(np.isinf(rows[column]).sum())
        rows = rows.sort_values("place").replace({column: {np.inf: np.nan}})
        for rank, (labels, line) in enumerate(rows.groupby(lines) if lines else [((), rows)]):
            label = ", ".join(
                f"{_short(key, paths)} = {value}" for key, value in zip(lines, labels, strict=True)
            )
            error = line.get(f"{column}_se")
            axes.errorbar(
                line["place"],
                line[column],
                error,
                marker="osD^v"[rank // len(COLOURS) % 5],
                markersize=3,
                color=COLOURS[rank % len(COLOURS)],
                linestyle=DASHES[rank % len(DASHES)] if numeric else "",
                label=literal(label or meaning)
                + ("" if error is None else " (± 1 standard error)"),
            )
        for key, label, dashes in (
            ("truth", "true value", ":"),
            ("reference", f"{spec.reference} posterior", "-"),
        ):
            if column == "estimate" and key in rows and rows[key].notna().all():
                level = rows.groupby("place")[key].mean()
                axes.plot(level, color="black", linewidth=0.9, linestyle=dashes, label=label)
        if not numeric:
            axes.set_xticks(
                np.arange(len(values)), [literal(str(each)) for each in values], rotation=30
            )
        elif min(values) > 0 and max(values) / min(values) > 20:
            axes.set_xscale("log")
        axes.set(
            title=literal(spec.style.labels.get(name, name))
            + f"\n({endless} infinite, not drawn)" * bool(endless),
            xlabel=literal(_short(along, paths)),
            ylabel=meaning,
        )
        if column != "estimate":
            axes.set_ylim(bottom=0)
    shared_legend(figure, columns=2 if f"{column}_se" in table else 3)  # those labels are long
    return figure


@figure_step
def draw_estimates(spec: SweepEstimatesFigure) -> Figure:
    return _draw_column(spec, "estimate", "mean estimate")


@figure_step
def draw_scores(spec: SweepScoresFigure) -> Figure:
    if not spec.reference:
        return _draw_column(spec, "mse", "mean squared error")
    figure = _draw_column(spec, "reference_distance", "Wasserstein distance")
    figure.suptitle(f"Distance from the {spec.reference} posterior")
    return figure
