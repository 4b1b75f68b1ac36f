"""A deme's size at any time, for many draws of the parameters at once."""

from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.models.ancestry.demography.graph import Deme
from forebear.settings.expressions import evaluate


def _in_each_draw(quantity: str | float | None, values: Mapping[str, Floats]) -> Floats:
    """Returns a quantity's value in each draw. None stands for infinity."""
    number = np.inf if quantity is None else evaluate(quantity, values)
    return np.broadcast_to(number, max(map(len, values.values()), default=1)).astype(float)


def change_times(demes: Mapping[str, Deme], values: Mapping[str, Floats]) -> Floats:
    """Returns every time at which an epoch ends or a deme begins, in any draw."""
    times = {epoch.end_time for deme in demes.values() for epoch in deme.epochs}
    times |= {deme.start_time for deme in demes.values()}
    return np.concatenate([_in_each_draw(each, values) for each in times - {None}])


def sizes_at(
    demes: Mapping[str, Deme], name: str, values: Mapping[str, Floats], times: Floats
) -> Floats:
    """Returns a deme's size as (time, draw), with `times` ago in the demography's units.

    Before the deme began, it is the size of its first ancestor.
    """
    deme, ago = demes[name], times[:, None]
    start = _in_each_draw(deme.start_time, values)
    sizes = np.full((times.size, start.size), np.nan)
    if deme.ancestors:
        sizes = sizes_at(demes, deme.ancestors[0], values, times)
    for epoch in deme.epochs:
        end = _in_each_draw(epoch.end_time, values)
        first, last = _in_each_draw(epoch.start_size, values), _in_each_draw(epoch.end_size, values)
        with np.errstate(divide="ignore", invalid="ignore"):
            back = np.nan_to_num((ago - end) / (start - end)).clip(0, 1)
        is_linear = epoch.size_function == "linear"
        own = last + (first - last) * back if is_linear else last * (first / last) ** back
        sizes, start = np.where(ago < start, own, sizes), end
    return sizes
