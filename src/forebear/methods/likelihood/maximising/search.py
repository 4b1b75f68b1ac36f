"""Maxima and profiles of a surface, by many short random climbs at once.

A climb starts from the best estimated point, tries a dozen normal steps, keeps the highest, and
repeats with shorter steps. It needs no gradient, and a constraint only forbids some steps.

Shapes: `held` is (climb, held axis), and the positions that come back are (climb, parameter).
"""

from collections.abc import Callable, Sequence

import numpy as np

from forebear.arrays import Floats
from forebear.methods.likelihood.maximising.constant_size import ConstantSize
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.maximising.surface import Surface

DROP = 1.920729410347062  # half the 95 % point of χ² with one degree of freedom
_STARTS = 40
_TRIES = 12
_GRID_SIZES = 17, 41  # of a profile's coarse and fine passes
_STEPS = np.geomspace(0.25, 0.002, 12)
_NEARBY = 0.01  # a few of the last steps, so a climb that a constraint stops ends this close to it


def climb(
    surface: Surface,
    space: ParameterSpace,
    axes: Sequence[int],
    held: Floats,
    rng: np.random.Generator,
    starts: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Returns the highest position and its height, with `axes` held at each row of `held`.

    Each climb begins at the best of `starts`, which are by default the best estimated points.
    """
    size = len(space.names)
    free = ~np.isin(np.arange(size), axes)
    every = np.arange(len(held))

    def best_of(candidates: Floats) -> tuple[Floats, Floats]:
        candidates[:, :, list(axes)] = held[:, None]
        flat = candidates.reshape(-1, size)
        heights = np.where(space.allows(flat), surface(flat), -np.inf).reshape(len(held), -1)
        return candidates[every, heights.argmax(axis=1)], heights.max(axis=1)

    if starts is None:
        starts = surface.highest(_STARTS if free.any() else 1)
    positions, heights = best_of(np.tile(starts, (len(held), 1, 1)))
    if not free.any():
        return positions, heights
    for step in _STEPS:
        moves = step * rng.normal(size=(len(held), _TRIES * (1 if axes else 10), size))
        moves[:, 0] = 0  # staying put is one of the tries
        positions, heights = best_of((positions[:, None] + moves).clip(0, 1))
    return positions, heights


def maximum(
    surface: Surface, space: ParameterSpace, rng: np.random.Generator
) -> tuple[Floats, float]:
    """Returns the highest position of the surface and its height, from four climbs."""
    positions, heights = climb(surface, space, [], np.empty((4, 0)), rng)
    return positions[heights.argmax()], float(heights.max())


def farthest(
    surface: Surface,
    space: ParameterSpace,
    measure: Callable[[Floats], Floats],
    level: float,
    starts: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Returns the position with the greatest `measure`, where the surface is at least `level`.

    All the `starts` must be that high.
    """
    best = starts[measure(starts).argmax()]
    for step in np.repeat(_STEPS, 4):
        tries = (best + step * rng.normal(size=(10 * _TRIES, best.size))).clip(0, 1)
        tries = np.vstack([best, tries[space.allows(tries) & (surface(tries) >= level)]])
        best = tries[measure(tries).argmax()]
    return best


def _end(grid: Floats, heights: Floats, level: float, inside: int, outside: int) -> float:
    """Returns where the level is crossed, unless the range or a constraint comes first."""
    if not 0 <= outside < grid.size or heights[outside] == -np.inf:
        return float(grid[inside])
    return float(np.interp(level, heights[[outside, inside]], grid[[outside, inside]]))


def _presses_on_a_constraint(
    surface: Surface, space: ParameterSpace, axis: int, position: Floats
) -> bool:
    """True if a constraint keeps the other parameters from a higher position close by."""
    steps = _NEARBY * np.delete(np.eye(position.size), axis, axis=0)
    nearby = (position + np.vstack([steps, -steps])).clip(0, 1)
    barred = nearby[~space.allows(nearby)]
    return len(barred) > 0 and bool(surface(barred).max() > surface(position[None])[0])


class Profile:
    """The profile log-likelihood along one axis, and its 95 % interval.

    A coarse pass over the whole range is followed by a fine one over the top. One climb often stops
    short on a slanting ridge, which would narrow the interval. So each of the `repeats` climbs
    again, from the best that was found at any value of the axis.

    Attributes:
        grid: Shares of the axis, at each of which `positions` and `heights` hold the best found.
        interval: Its lower and upper end, as shares of the axis.
        allows_no_change: True if the axis is a time, and a constant size is within the interval.
    """

    def __init__(
        self,
        surface: Surface,
        space: ParameterSpace,
        axis: int,
        top: Floats,
        rng: np.random.Generator,
        repeats: int = 0,
        constant: ConstantSize | None = None,
    ) -> None:
        self.peak = float(surface(top[None])[0])
        ridge = constant if constant and axis in constant.idle_axes else None
        self.allows_no_change = ridge is not None and ridge.height >= self.peak - DROP
        low, high = 0.0, 1.0
        for count in _GRID_SIZES:
            self.grid = np.union1d(np.linspace(low, high, count), top[axis])
            held = self.grid[:, None]
            self.positions, self.heights = climb(surface, space, [axis], held, rng)
            for _ in range(repeats):
                starts = np.vstack([self.positions, top])
                self.positions, self.heights = climb(surface, space, [axis], held, rng, starts)
            if ridge:
                along = np.where(np.arange(top.size) == axis, held, ridge.position)
                raised = space.allows(along) & (self.heights < ridge.height)
                self.positions[raised], self.heights[raised] = along[raised], ridge.height
            at_top = self.grid == top[axis]
            self.heights[at_top] = np.maximum(self.heights[at_top], self.peak)
            near = np.flatnonzero(self.heights >= self.peak - 3 * DROP)
            low = self.grid[max(near[0] - 1, 0)]
            high = self.grid[min(near[-1] + 1, self.grid.size - 1)]
        level = self.peak - DROP
        within = np.flatnonzero(self.heights >= level)
        sides = (within[0], within[0] - 1), (within[-1], within[-1] + 1)
        self.interval = [_end(self.grid, self.heights, level, *side) for side in sides]
        # For each end: whether a constraint, and not the data alone, puts it there.
        self.constrained = [
            (0 <= outside < self.grid.size and self.heights[outside] == -np.inf)
            or _presses_on_a_constraint(surface, space, axis, self.positions[inside])
            for inside, outside in sides
        ]

    @property
    def ends(self) -> Floats:
        """The positions at which the interval's two ends are decided."""
        return self.positions[[abs(self.grid - end).argmin() for end in self.interval]]
