"""The best fit of a constant size, within a model that lets one population's size change.

Where all the sizes are equal, the times of the changes have no effect, so the likelihood has a
level ridge along each time. It is too narrow for a kriged surface to follow, and without it a
time's interval would be narrow for data that show no change at all.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from forebear.arrays import Floats
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.maximising.surface import Surface
from forebear.settings.expressions import evaluate, names

_STARTS = 6
_SAME_SIZE = 0.01  # in natural logs


class ConstantSize(NamedTuple):
    """The highest position of a surface at which the population's size never changes."""

    position: Floats
    height: float
    idle_axes: list[int]  # of the times, which have no effect there


def best_constant_size(surface: Surface, space: ParameterSpace) -> ConstantSize | None:
    """Returns the surface's best fit with a constant size.

    It is None if there are several demes, if no time is fitted, or if the ranges and constraints
    allow no constant size.
    """
    model = space.model
    if not model.graph or model.graph.demes[1:]:
        return None
    epochs = model.graph.resolved()[0].epochs
    sizes = [size for x in epochs for size in (x.start_size, x.end_size) if size is not None]
    times = {epoch.end_time for epoch in epochs[:-1]} - {each.time for each in model.populations}
    others = [*sizes, *(quantity for quantity, _ in model.quantities() if quantity not in times)]
    only_in_times = {name for time in times if time for name in names(time)}
    only_in_times -= {name for quantity in others for name in names(quantity)}
    if not (idle_axes := [axis for axis, name in enumerate(space.names) if name in only_in_times]):
        return None

    def log_size_ratios(position: Floats) -> Floats:
        values = space.point(position.clip(0, 1))
        return np.diff(np.log([evaluate(size, values) for size in dict.fromkeys(sizes)]))

    found = []
    for start in surface.highest(_STARTS):
        position = optimize.minimize(
            lambda position: -surface(position[None])[0],
            start,
            method="SLSQP",
            bounds=[(0, 1)] * start.size,
            constraints={"type": "eq", "fun": log_size_ratios},
        ).x.clip(0, 1)
        if np.all(abs(log_size_ratios(position)) < _SAME_SIZE) and space.allows(position[None])[0]:
            found.append(ConstantSize(position, float(surface(position[None])[0]), idle_axes))
    return max(found, key=lambda each: each.height, default=None)
