"""Islands, stepping stones and lattices as maps, since their many migrations tangle as tubes."""

import math
from typing import TypeGuard

import numpy as np
from matplotlib.axes import Axes

from forebear.models.ancestry.demography.presets import (
    Island,
    Lattice,
    SteppingStone,
    node_name,
    nodes,
)
from forebear.plotting.style import BLUE, GREY

Habitat = Island | SteppingStone | Lattice
Point = tuple[float, float]
_MOST_ISLANDS, _LONGEST_LINE, _WIDEST_GRID = 8, 7, 4
_LONGEST_JUMP = 3


def is_mapped(demography: object) -> TypeGuard[Habitat]:
    """True for the demographies that are drawn here. Two islands are clear as tubes."""
    return isinstance(demography, Habitat) and getattr(demography, "demes", 3) > 2


def _arrow(axes: Axes, start: Point, end: Point, style: str = "<->", bend: float = 0) -> None:
    look = {"arrowstyle": style, "lw": 0.7, "shrinkA": 7, "shrinkB": 7, "mutation_scale": 6}
    axes.annotate("", end, start, arrowprops=look | {"connectionstyle": f"arc3,rad={bend}"})


def _demes(axes: Axes, places: dict[str, Point], sampled: set[str]) -> None:
    colours = [BLUE if name in sampled else GREY for name in places]
    x, y = np.array(list(places.values())).T
    axes.scatter(x, y, s=110, c=colours, alpha=0.6, linewidths=0)


def _islands(axes: Axes, habitat: Island, sampled: set[str]) -> str:
    """Draws islands around their pool of migrants, and returns a caption."""
    count = min(habitat.demes, _MOST_ISLANDS)
    angles = math.pi / 2 - 2 * math.pi * np.arange(count) / count
    places = {node_name((n,)): (math.cos(x), math.sin(x)) for n, x in enumerate(angles, 1)}
    _demes(axes, places, sampled)
    for x, y in places.values():
        _arrow(axes, (0.15 * x, 0.15 * y), (x, y))
    axes.text(0, 0, "pool", ha="center", va="center", size="small")
    axes.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
    return f"{count} of {habitat.demes} islands" if count < habitat.demes else f"{count} islands"


def _grid(axes: Axes, habitat: SteppingStone | Lattice, sampled: set[str]) -> str:
    """Draws a line or a grid of demes, or a corner of a large one, and returns a caption."""
    is_line = len(habitat.shape) == 1
    shape = [min(length, _LONGEST_LINE if is_line else _WIDEST_GRID) for length in habitat.shape]
    at = {node: (float(node[0]), 0.0 if is_line else float(node[1])) for node in nodes(shape)}
    _demes(axes, {node_name(node): point for node, point in at.items()}, sampled)
    for node, point in at.items():
        for axis in range(len(shape)):
            if (beside := (*node[:axis], node[axis] + 1, *node[axis + 1 :])) in at:
                _arrow(axes, point, at[beside])
    if isinstance(habitat, Lattice):  # the longer moves, from the first deme only
        x, y = next(iter(at.values()))
        for steps in range(2, min(len(habitat.weights), _LONGEST_JUMP, shape[0] - 1) + 1):
            _arrow(axes, (x, y), (x + steps, y), "->", -0.5 if is_line else 0.35)
    axes.set(xlim=(0.5, shape[0] + 0.5), ylim=(-1, 1) if is_line else (0, shape[1] + 0.5))
    wrapped, bounded = ("ring", "line") if is_line else ("torus", "grid")
    size = " × ".join(map(str, habitat.shape))
    whole = f"a {wrapped if habitat.wrap else bounded} of {size} demes"
    return f"part of {whole}" if shape != habitat.shape else whole


def draw_habitat(axes: Axes, habitat: Habitat, sampled: set[str]) -> None:
    """Draws a map of a habitat's demes and migrations, with the `sampled` demes in blue."""
    if isinstance(habitat, Island):
        caption = _islands(axes, habitat, sampled)
    else:
        caption = _grid(axes, habitat, sampled)
    axes.set(xticks=[], yticks=[], xlabel=caption)
    axes.spines[:].set_visible(False)
