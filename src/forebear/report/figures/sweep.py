"""A sweep's estimates and scores: the first setting along the axis, and a line for the rest."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter
from matplotlib.transforms import ScaledTranslation
from scipy import stats

from forebear.files.tsv import cell
from forebear.plotting.overlays import PUBLISHED, shows
from forebear.plotting.settings import literal
from forebear.plotting.style import COLOURS, DASHES, GREY, label_of, panels, shared_legend
from forebear.plotting.table import read_table
from forebear.posterior.summaries import probability_interval
from forebear.report.jobs import SweepEstimatesFigure, SweepFigure, SweepScoresFigure
from forebear.study.sweep import short_names

_ALL = "mean over all parameters"
_MARKERS = "osD^v"
_MOST_TICKS = 8  # with more values than this, they are not each given a tick
_WIDE = 20  # values that span this factor get a log axis
_CHARACTER = 0.045  # its width in a tick's label, as a share of a narrow panel
_DODGE = 4  # points between neighbouring lines, so that their bars do not hide each other


class Line(NamedTuple):
    """One line of a panel. Its rank sets its colour, marker and dashes."""

    rank: int
    label: str
    rows: pd.DataFrame  # in order along the axis


def _along(spec: SweepFigure) -> str:
    """Returns the name of the column that goes along the x axis."""
    return spec.varied[0] if spec.varied else "analysis"


def _setting_label(spec: SweepFigure, path: str) -> str:
    short = short_names(spec.varied).get(path, path)
    return spec.labels.get(path) or literal(short.replace("_", " "))


def _lines(spec: SweepFigure, table: pd.DataFrame, rows: pd.DataFrame) -> Iterator[Line]:
    """Yields the lines of one panel's `rows`. Each has the same rank in every panel of `table`."""
    keys = ["analysis", *spec.varied[1:]]
    every = list(dict.fromkeys(map(tuple, table[keys].to_numpy())))
    for values, own in rows.groupby(keys, sort=False):
        analysis, *others = values
        is_named = table["analysis"].nunique() > 1 or not others
        parts = [label_of(analysis, spec.style)] if is_named else []
        short = short_names(spec.varied)
        parts += [literal(f"{short[k]} = {v}") for k, v in zip(keys[1:], others, strict=True)]
        count = own["replicates"].max()
        replicates = f" ({count} {spec.replicated})" if count > 1 else ""
        yield Line(every.index(values), ", ".join(parts) + replicates, own.sort_values("place"))


def _placed(spec: SweepFigure, table: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with a column `place`: the first setting, or its rank if not a number."""
    along = table[_along(spec)]
    is_number = pd.api.types.is_numeric_dtype(along) and not pd.api.types.is_bool_dtype(along)
    return table.assign(place=along if is_number else along.map(list(along.unique()).index))


def _set_axis(axes: Axes, spec: SweepFigure, table: pd.DataFrame) -> None:
    path = _along(spec)
    ticks = dict(sorted(zip(table["place"], table[path], strict=True)))
    low, high = min(ticks), max(ticks)
    if not all(isinstance(x, int | float) and not isinstance(x, bool) for x in ticks.values()):
        words = [literal(spec.style.labels.get(str(x), str(x))) for x in ticks.values()]
        axes.set_xticks(list(ticks), words, rotation=30)
    else:
        if is_log := low > 0 and high > _WIDE * low:
            axes.set_xscale("log")
        if len(ticks) <= _MOST_TICKS:
            gaps = np.diff(np.log(list(ticks)) if is_log else list(ticks))
            labels = [f"{x:,g}" for x in ticks]
            needed = _CHARACTER * max(map(len, labels)) * gaps.sum()
            axes.set_xticks(list(ticks), labels, rotation=90 if (gaps < needed).any() else 0)
            axes.xaxis.set_minor_locator(NullLocator())
    axes.margins(0.08)
    axes.set_xlabel(_setting_label(spec, path))


def _draw_line(axes: Axes, line: Line, count: int, centre: Any, lower: Any, upper: Any) -> None:
    """Draws one of a panel's `count` lines, with its bars. Infinite values are left out."""
    centre, lower, upper = (np.where(np.isfinite(x), x, np.nan) for x in (centre, lower, upper))
    shift = min(_DODGE, 12 / count) * (line.rank - (count - 1) / 2) / 72
    from_data = axes.transData + ScaledTranslation(shift, 0, axes.figure.dpi_scale_trans)
    places = line.rows["place"].to_numpy(float)
    look: dict[str, Any] = {"color": COLOURS[line.rank % len(COLOURS)], "transform": from_data}
    marker, dashes = _MARKERS[line.rank % len(_MARKERS)], DASHES[line.rank % len(DASHES)]
    axes.plot(places, centre, marker=marker, ms=3.5, linestyle=dashes, label=line.label, **look)
    axes.vlines(places, lower, upper, linewidth=0.9, **look)
    corners = np.column_stack([np.tile(places, 3), np.concatenate([centre, lower, upper])])
    axes.update_datalim(corners[np.isfinite(corners).all(axis=1)])
    axes.autoscale_view()


def _title(spec: SweepFigure, name: str, values: pd.Series) -> str:
    label = spec.labels.get(name, literal(name))
    infinite = int(np.isinf(values).sum())
    return f"{label}\n({infinite} infinite, not drawn)" if infinite else label


def draw_estimates(spec: SweepEstimatesFigure) -> Figure:
    """Draws a panel for each parameter, with its estimates over the sweep."""
    table = _placed(spec, read_table(spec.scores.path))
    if is_replicated := table["replicates"].max() > 1:
        keys = [*spec.varied, "analysis", "parameter"]
        estimates = read_table(spec.runs.path).groupby(keys, sort=False)["estimate"]
        for end, share in (("lower", 0.025), ("upper", 0.975)):
            table[end] = estimates.quantile(share, interpolation="nearest").to_numpy()
    parameters = table.groupby("parameter", sort=False)
    figure, grid = panels(spec.style, len(parameters))
    for axes, (name, rows) in zip(grid, parameters, strict=True):
        _set_axis(axes, spec, table)
        for line in (lines := list(_lines(spec, table, rows))):
            ends = (line.rows[column] for column in ("estimate", "lower", "upper"))
            _draw_line(axes, line, len(lines), *ends)
        reference = f"mean by {label_of(spec.reference or '', spec.style)}"
        for key, label, dashes in (("truth", "true value", ":"), ("reference", reference, "-")):
            if key in rows and rows[key].notna().any():
                level = rows.groupby("place")[key].mean()
                axes.plot(level, color="black", linewidth=0.9, linestyle=dashes, label=label)
        axes.set(title=_title(spec, name, rows["estimate"]), ylabel="estimate")
        shows(axes.yaxis, name)
    figure.suptitle(
        "Mean estimates, with bars over the middle 95 % of estimates"
        if is_replicated
        else "Estimates, with their 95 % intervals"
    )
    shared_legend(figure, columns=2)
    return figure


def _with_interval(rows: pd.DataFrame, column: str) -> tuple[Any, Any, Any]:
    """Returns a score, and the ends of its 95 % interval over replicates."""
    score, error = rows[column], rows.get(f"{column}_se", np.nan)
    if column == "coverage":
        errors = np.sqrt(score * (1 - score) / rows["replicates"])
        ends = map(probability_interval, score, errors, rows["replicates"])
        return score, *np.array(list(ends)).T
    half_width = stats.t.ppf(0.975, rows["replicates"] - 1) * error
    lower = score - half_width
    return score, lower if column.endswith("bias") else lower.clip(lower=0), score + half_width


def _mark_published(axes: Axes, spec: SweepFigure, line: Line, name: str, column: str) -> None:
    wanted = (line.rows["analysis"].iloc[0], name, column)
    places = dict(zip(line.rows[_along(spec)].map(cell), line.rows["place"], strict=True))
    for mark in spec.published:
        at = places.get(mark.settings.get(_along(spec), ""))
        if (mark.analysis, mark.parameter, mark.quantity) == wanted and at is not None:
            colour = COLOURS[line.rank % len(COLOURS)]
            label = f"{PUBLISHED}, {label_of(mark.analysis, spec.style)}"
            marker = _MARKERS[line.rank % len(_MARKERS)]
            axes.plot(at, mark.value, marker, ms=8, mfc="none", color=colour, label=label)


def _draw_score(
    axes: Axes, spec: SweepFigure, table: pd.DataFrame, name: str, column: str, meaning: str
) -> None:
    rows = table[table["parameter"] == name].dropna(subset=column)
    _set_axis(axes, spec, table)
    for line in (lines := list(_lines(spec, table, rows))):
        _draw_line(axes, line, len(lines), *_with_interval(line.rows, column))
        _mark_published(axes, spec, line, name, column)
    axes.set(title=_title(spec, name, rows[column]), ylabel=meaning)
    if column == "coverage":
        axes.axhline(0.95, color=GREY, linewidth=0.8, zorder=0)
        axes.set_ylim(-0.03, 1.03)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    elif column.endswith("bias"):
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=0)
    else:
        axes.set_ylim(bottom=0)


def _score_panels(spec: SweepScoresFigure) -> tuple[pd.DataFrame, list[tuple[str, str, str]]]:
    """Returns the scores, and for each panel its parameter, its column and its y axis's label."""
    table = read_table(spec.scores.path)
    column = "reference_distance" if spec.reference else "mse"
    table = table.dropna(subset=column)
    names = list(table["parameter"].unique())
    if spec.reference:
        return table, [(name, column, "Wasserstein distance") for name in names]
    joint = read_table(spec.mse.path)
    if len(names) > 1 and "mse" in joint:
        table = pd.concat([table, joint.assign(parameter=_ALL)])
        return table, [(name, "mse", "mean squared error") for name in (_ALL, *names)]
    if table["replicates"].max() == 1:
        return table, [(name, "mse", "squared error") for name in names]
    is_relative = "relative_bias" in table and table["relative_bias"].notna().all()
    bias = ("relative_bias", "bias / true value") if is_relative else ("bias", "bias")
    columns = (bias, ("mse", "mean squared error"), ("coverage", "coverage of 95 % intervals"))
    return table, [(name, *each) for name in names for each in columns]


def draw_scores(spec: SweepScoresFigure) -> Figure:
    """Draws the errors over the sweep, against the reference posterior or the true values."""
    table, shown = _score_panels(spec)
    table = _placed(spec, table)
    figure, grid = panels(spec.style, len(shown), columns=3 if len(shown) % 3 == 0 else None)
    for axes, panel in zip(grid, shown, strict=True):
        _draw_score(axes, spec, table, *panel)
    against = label_of(spec.reference, spec.style) if spec.reference else "the true values"
    bars = ", with 95 % intervals" if table["replicates"].max() > 1 else ""
    figure.suptitle(f"Errors against {against}{bars}")
    shared_legend(figure, columns=2)
    return figure
