"""A drawing of each scenario, at its true values if they are known, or else typical ones."""

import math
import textwrap
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import demes
import demesdraw
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import rankdata

from forebear.markers.shared.coalescent import Coalescent
from forebear.models.ancestry.demography.graph import Graph
from forebear.models.ancestry.demography.validity import demes_graph
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, GREY, panels
from forebear.priors.checks import trial_draws
from forebear.report.figures.habitats import draw_habitat, is_mapped
from forebear.report.jobs import ScenariosFigure
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import as_printed, evaluate, names

_TRIALS = 2000  # draws from the prior, among which a typical one is sought
_MOST_TIPS = 4  # demes that give rise to no other
_LONGEST_NAME = 12


def _abridged(graph: Graph) -> tuple[Graph, int]:
    """Returns the graph with only its first few childless demes, and how many were left out."""
    parents = {name for deme in graph.demes for name in deme.ancestors}
    gone = {*[deme.name for deme in graph.demes if deme.name not in parents][_MOST_TIPS:]}
    flows = [
        each.model_copy(update={"demes": [name for name in each.demes if name not in gone]})
        if each.demes
        else each
        for each in graph.migrations
        if any(not gone & set(pair) for pair in each.pairs)
    ]
    kept = {
        "demes": [deme for deme in graph.demes if deme.name not in gone],
        "migrations": flows,
        "pulses": [each for each in graph.pulses if not gone & {each.dest, *each.sources}],
    }
    return graph.model_copy(update=kept), len(gone)


def _typical(
    setup: Setup, graph: Graph, truth: Mapping[str, float]
) -> tuple[Any, dict[str, float]]:
    """Returns a Demes graph and its values: the valid draw nearest the middle of every prior.

    Any true values replace those drawn. The graph is None if no draw that was tried is valid.
    """
    draws = trial_draws(setup.priors, setup.constraints, _TRIALS)
    away = sum((rankdata(each) / each.size - 0.5) ** 2 for each in draws.values())
    for at in np.argsort(np.atleast_1d(away))[:200]:
        values = {name: float(each[at]) for name, each in draws.items()} | dict(truth)
        try:
            return demes_graph(graph, values), values
        except (ValueError, TypeError, KeyError):  # such as an epoch of no length
            continue
    return None, {}


def _compressed(drawn: Any) -> tuple[Any, list[float]]:
    """Returns the graph as a sketch, and the real time of each event, from the present back.

    Square roots keep a small deme visible beside one a thousand times as large. Events are evenly
    spaced, so that a recent one is not lost beside an old one.
    """
    settings = drawn.asdict()
    epochs = [epoch for deme in settings["demes"] for epoch in deme["epochs"]]
    for epoch in epochs:
        epoch |= {key: math.sqrt(epoch[key]) for key in ("start_size", "end_size")}
    dated = [
        (part, key)
        for part in (*settings["demes"], *epochs, *settings["migrations"], *settings["pulses"])
        for key in ("start_time", "end_time", "time")
        if math.isfinite(part.get(key, math.inf))
    ]
    events = sorted({0.0, *(part[key] for part, key in dated)})
    for part, key in dated:
        part[key] = events.index(part[key])
    return demes.Graph.fromdict(settings), events


def _positions(drawn: Any) -> dict[str, float]:
    """Returns each deme's place on the x axis. One that split is centred above its descendants."""
    width = {x.name: max(max(e.start_size, e.end_size) for e in x.epochs) for x in drawn.demes}
    children = drawn.successors()
    above = [x.name for x in drawn.demes if x.end_time and len(children[x.name]) > 1]
    beside = [name for name in width if name not in above]
    gap = 0.5 * max(width.values())
    ends = accumulate(width[name] + gap for name in beside)
    places = {name: end - width[name] / 2 for name, end in zip(beside, ends, strict=True)}
    for name in reversed(above):
        places[name] = float(np.mean([places[child] for child in children[name]]))
    return places


def _name_times(
    axes: Axes, graph: Graph, values: Mapping[str, float], events: list[float], scaled: bool
) -> None:
    """Marks each event on the time axis with the expression or number that dates it."""

    def name(time: str) -> str:
        return " and ".join(names(time)) if scaled else as_printed(time)

    demes = graph.resolved()
    times = [each.end_time for deme in demes for each in deme.epochs]
    times += [deme.start_time for deme in demes] + [pulse.time for pulse in graph.pulses]
    named = {
        float(evaluate(each, values)): name(each) if isinstance(each, str) else f"{each:g}"
        for each in times
        if each is not None
    } | {0.0: "now"}
    heights = np.interp(list(named), events, range(len(events)))
    axes.set_yticks(heights, [textwrap.shorten(x, 16, placeholder="…") for x in named.values()])


def _draw_migrations(axes: Axes, drawn: Any, places: Mapping[str, float]) -> None:
    """Draws an arrow for each migration, kept apart. demesdraw would scatter them at random."""
    top = axes.get_ylim()[1]
    for rank, flow in enumerate(drawn.migrations, 1):
        share = rank / (len(drawn.migrations) + 1)
        time = flow.end_time + share * (min(flow.start_time, top) - flow.end_time)
        side = math.copysign(0.5, places[flow.dest] - places[flow.source])
        start = places[flow.source] + side * drawn[flow.source].size_at(time)
        end = places[flow.dest] - side * drawn[flow.dest].size_at(time)
        look = {"arrowstyle": "-|>", "color": "black", "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (end, time), (start, time), arrowprops=look)


def _draw_one(axes: Axes, spec: ScenariosFigure, scenario: str) -> None:
    setup = spec.setups[scenario]
    model = setup.model
    assert isinstance(model, Coalescent)
    title_width = 26 if len(spec.setups) > 1 else 80
    axes.set_title(literal(textwrap.fill(spec.titles[scenario], title_width)))
    sampled = {each.deme for each in model.populations}
    if is_mapped(model.demography):
        draw_habitat(axes, model.demography, sampled)
        return
    assert model.graph
    graph, more = _abridged(model.graph)
    drawn, values = _typical(setup, graph, spec.truths[scenario])
    if drawn is None:
        axes.set_axis_off()
        return
    drawn, events = _compressed(drawn)
    places = _positions(drawn)
    colours = {name: BLUE if name in sampled else GREY for name in places}
    demesdraw.tubes(
        drawn,
        ax=axes,
        colours=colours,
        positions=places,
        labels=None,
        seed=1,
        num_lines_per_migration=0,
    )
    _draw_migrations(axes, drawn, places)
    for arrow in axes.lines:  # demesdraw's are too faint for print
        arrow.set(color="black", linewidth=0.6, alpha=1, markersize=3)
    living = [deme.name for deme in drawn.demes if not deme.end_time or deme.name in sampled]
    shown = [x if len(x) <= _LONGEST_NAME else f"{x[: _LONGEST_NAME - 1]}…" for x in living]
    axes.set_xticks([places[name] for name in living], shown, rotation=30 if len(shown) > 2 else 0)
    _name_times(axes, graph, values, events, spec.style.scaled)
    unit = "time" if spec.style.scaled else literal(graph.time_units)
    axes.set(ylabel=f"{unit} ago", xlabel=f"and {more} more" if more else "")


def draw(spec: ScenariosFigure) -> Figure:
    """Draws a panel for each scenario: its demes as tubes through time, or its habitat as a map."""
    figure, grid = panels(spec.style, len(spec.setups), height=1.9)
    for axes, scenario in zip(grid, spec.setups, strict=True):
        _draw_one(axes, spec, scenario)
    return figure
