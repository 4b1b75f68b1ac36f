"""Effective size through time: at each time, the median and bands over the posterior's draws."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.arrays import Floats
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.shared.planning import Posterior
from forebear.methods.shared.results import read_result
from forebear.models.ancestry.demography.graph import Deme
from forebear.models.ancestry.demography.sizes import change_times, sizes_at
from forebear.plotting.marginals import title_of
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, panels, shared_legend
from forebear.plotting.ticks import sparse_ticks
from forebear.posterior.meaning import GENERATIONS
from forebear.posterior.summaries import quantiles
from forebear.report.jobs import SizeHistoryFigure

_TIMES = 120  # points along the time axis
_MOST_DRAWS = 4000
_FEW_POWERS = 1000  # over less, matplotlib labels the ticks between powers of ten
_BANDS = ((0.025, 0.975, 0.15, "95 % interval"), (0.25, 0.75, 0.3, "50 % interval"))


def _demes(posterior: Posterior) -> dict[str, Deme]:
    model = posterior.setup.model
    assert isinstance(model, Coalescent)
    assert model.graph
    return {deme.name: deme for deme in model.graph.resolved()}


def _draws(posterior: Posterior) -> dict[str, Floats]:
    """Returns equally weighted draws of every parameter, even the fixed ones."""
    sample = read_result(posterior).sample
    steps = (np.arange(_MOST_DRAWS) + 0.5) / _MOST_DRAWS
    rows = np.searchsorted(sample.weights.cumsum(), steps).clip(max=sample.weights.size - 1)
    return {
        name: sample.columns[name][rows] if prior.varies else np.full(rows.size, prior.bounds[0])
        for name, prior in posterior.setup.priors.items()
    }


def _draw_bands(axes: Axes, times: Floats, sizes: Floats) -> None:
    """Draws the median and the intervals of `sizes`, whose shape is (times, draws)."""

    def at(share: float) -> list[float]:
        even = np.full(sizes.shape[1], 1 / sizes.shape[1])
        return [quantiles(each, even, [share])[0] for each in sizes]

    for low, high, alpha, label in _BANDS:
        axes.fill_between(times, at(low), at(high), color=BLUE, alpha=alpha, lw=0, label=label)
    axes.plot(times, at(0.5), color=BLUE, label="median")


def _add_years(axes: Axes, years: float) -> None:
    scales: Any = (lambda time: time * years, lambda time: time / years)
    axes.secondary_xaxis("top", functions=scales).set_xlabel("years ago")


def _present(posterior: Posterior, deme: str, values: Mapping[str, Floats]) -> float:
    """Returns the deme's present size, for a model in which that is the same in every draw."""
    return float(np.median(sizes_at(_demes(posterior), deme, values, np.zeros(1))))


def draw(spec: SizeHistoryFigure) -> Figure:
    """Draws a panel for each posterior and deme, with the true history if it is known."""
    draws: Mapping[str, dict[str, Floats]] = {each.name: _draws(each) for each in spec.posteriors}
    events = np.concatenate([change_times(_demes(x), draws[x.name]) for x in spec.posteriors])
    low, high = np.quantile(events[events > 0], [0.01, 0.99]) if events.any() else (1, 1)
    times = np.geomspace(low / 10, high * 3, _TIMES)
    size_unit = time_unit = 1.0
    x_label, y_label = f"{literal(spec.time_unit)} ago", f"effective size ({spec.size_unit})"
    if spec.style.scaled:
        first = spec.posteriors[0]
        size_unit = _present(first, spec.demes[0], draws[first.name])
        time_unit = spec.ploidy * size_unit
        x_label = f"time ago, in units of {spec.ploidy if spec.ploidy > 1 else ''}N generations"
        y_label = "size / present size N"
    shown = times / time_unit
    cells = [(posterior, deme) for posterior in spec.posteriors for deme in spec.demes]
    figure, grid = panels(spec.style, len(cells), height=2.4)
    for axes, (posterior, deme) in zip(grid, cells, strict=True):
        demes, values = _demes(posterior), draws[posterior.name]
        _draw_bands(axes, shown, sizes_at(demes, deme, values, times) / size_unit)
        if all(name in posterior.truth for name in posterior.setup.estimated):
            true = {k: np.array([posterior.truth.get(k, v[0])]) for k, v in values.items()}
            history = sizes_at(demes, deme, true, times)[:, 0] / size_unit
            axes.plot(shown, history, color="black", linestyle=":", label="true history")
        between = f", {literal(deme)}" if len(spec.demes) > 1 else ""
        between += "\n" if len(cells) > 1 else " "
        title = title_of(read_result(posterior), spec.style, between)
        axes.set(xscale="log", yscale="log", xlim=shown[[0, -1]], title=title)
        axes.set(xlabel=x_label, ylabel=y_label)
        if times[-1] < _FEW_POWERS * times[0]:
            sparse_ticks(axes.xaxis, shown[0], shown[-1], log_scale=True)
        if spec.generation_time and spec.time_unit == GENERATIONS and not spec.style.scaled:
            _add_years(axes, spec.generation_time)
    limits = np.array([axes.get_ylim() for axes in grid])
    for axes in grid:
        axes.set_ylim(limits.min(), limits.max())
    shared_legend(figure)
    return figure
