"""Each observed statistic among those of the accepted simulations."""

import math

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from forebear.arrays import Floats
from forebear.methods.abc.jobs import AmongFigure
from forebear.plotting.style import BLUE, label_of, panels, shared_legend
from forebear.plotting.ticks import plain_ticks
from forebear.posterior.sample import Sample

_MOST_PANELS, _BINS = 9, 20


def _edges(values: Floats) -> list[float]:
    """Returns the edges of a histogram's bins.

    A count, or a mean of counts, takes evenly spaced values, which no bin may split unevenly.
    """
    distinct = np.unique(values)
    span = distinct[-1] - distinct[0]
    step = max(np.diff(distinct).min(), span / 1e4) if span else 1
    width = step * math.ceil((span + step) / step / _BINS)
    bins = math.ceil((span + step) / width - 1e-9)
    return (distinct[0] - step / 2 + width * np.arange(bins + 1)).tolist()


def draw(spec: AmongFigure) -> Figure:
    sample, observed = Sample.read(spec.sample.path), spec.observed.read()
    columns, weights = sample.columns, sample.weights

    def tail(name: str) -> float:
        below, above = columns[name] <= observed[name], columns[name] >= observed[name]
        return float(min(weights @ below, weights @ above))

    every = [name for name in observed if name in columns and np.isfinite(columns[name]).any()]
    shown = sorted(sorted(every, key=tail)[:_MOST_PANELS], key=every.index)
    figure, grid = panels(spec.style, len(shown), height=1.7)
    for axes, name in zip(grid, shown, strict=True):
        look = {"element": "step", "color": BLUE, "label": "accepted simulations"}
        kept = np.isfinite(columns[name])
        values = columns[name][kept]
        sns.histplot(x=values, weights=weights[kept], bins=_edges(values), ax=axes, **look)
        axes.axvline(observed[name], color="black", label="observed")
        axes.set(xlabel=label_of(name, spec.style), ylabel="share of simulations")
        if is_count := bool((values == values.round()).all()):
            low, high = axes.get_xlim()
            axes.set_xlim(min(low, values.min() - 1.5), max(high, values.max() + 1.5))
        plain_ticks(axes, whole=is_count)
    part = f", the {len(shown)} most extreme statistics" if len(shown) < len(every) else ""
    figure.suptitle(f"{label_of(spec.analysis, spec.style)}: the data among the simulations{part}")
    shared_legend(figure)
    return figure
