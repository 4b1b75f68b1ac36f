"""Genealogies, a row for each scenario."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.methods.experiments.jobs import TreesFigure
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, panels

_MOST_DRAWN = 4
_MOST_LABELS = 12


def _draw_tree(axes: Axes, nodes: Any) -> None:
    """Draws one genealogy from its rows of the table, of which the last is the root."""
    time = dict(zip(nodes["node"], nodes["time"], strict=True))
    children: dict[int, list[int]] = {}
    for node, parent in zip(nodes["node"][:-1], nodes["parent"][:-1], strict=True):
        children.setdefault(int(parent), []).append(node)
    tips = []
    pending = [max(time)]
    while pending:
        node = pending.pop()
        if node in children:
            pending += reversed(children[node])
        else:
            tips.append(node)
    x = {tip: float(position) for position, tip in enumerate(tips)}
    for parent, below in sorted(children.items()):
        places = [x[child] for child in below]
        x[parent] = (min(places) + max(places)) / 2
        axes.vlines(places, [time[child] for child in below], time[parent], color=BLUE, linewidth=1)
        axes.hlines(time[parent], min(places), max(places), color=BLUE, linewidth=1)
    labels = nodes.set_index("node")["label"]
    shown = tips if len(tips) <= _MOST_LABELS else []
    names = [literal(labels[tip]) for tip in shown]
    has_long_names = any(len(name) > 2 for name in names)
    axes.set_xticks(range(len(shown)), names, rotation=90 if has_long_names else 0)
    axes.set(xlabel=f"{len(tips)} genes", xlim=(-0.6, len(tips) - 0.4))


def draw(spec: TreesFigure) -> Figure:
    scenarios = by_scenario(spec)
    columns = min(_MOST_DRAWN, int(scenarios[0][1]["tree"].max()))
    figure, grid = panels(spec.style, len(scenarios) * columns, columns, height=1.8)
    for row, (title, rows) in enumerate(scenarios):
        drawn = rows[rows["tree"] <= columns]
        for axes, (_, nodes) in zip(grid[row * columns :], drawn.groupby("tree"), strict=False):
            _draw_tree(axes, nodes)
            axes.set_ylim(0, 1.05 * drawn["time"].max())
        grid[row * columns].set_ylabel("generations ago")
        grid[row * columns].set_title(title, loc="left")
    return figure
