"""Distances between statistics, for any model.

    relative    the largest |simulated − observed| / |observed|, so a tolerance holds for each
    euclidean   after dividing each statistic by its spread under the prior
    learned     between the predictions of a network (`training.py`)

A simulation with an undefined statistic is not eligible, except under `learned`.

The first is that of Pritchard and others (1999). Shapes: (draw, statistic) in, (draw,) out.
"""

import math
from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.methods.abc.distance_settings import GENERAL_DISTANCES, Distance
from forebear.methods.abc.network import Network
from forebear.methods.abc.pools import StoredTable
from forebear.models.interface import Observed
from forebear.models.simulator import Measure, Simulator
from forebear.random.jit import kernel

_MAD_TO_SD = 1.4826


def spreads(statistics: Floats) -> list[float]:
    """Returns each column's spread, ignoring values that are not finite.

    That is its median absolute deviation, scaled to match a normal law's standard deviation. Where
    that is 0, it is the standard deviation itself.
    """

    def spread(column: Floats) -> float:
        values = column[np.isfinite(column)]
        if not values.size:
            return 0.0
        return float(_MAD_TO_SD * np.median(abs(values - np.median(values))) or values.std())

    return [spread(column) for column in statistics.T]


@kernel
def scaled_distances(
    statistics: Floats, columns: Ints, target: Floats, scale: Floats, largest: bool, out: Floats
) -> None:
    """Fills `out` with each row's Euclidean distance from the target, or its `largest` gap.

    Gap k is |statistics[row, columns[k]] − target[k]| / scale[k].
    """
    for i in range(out.size):
        squares = widest = 0.0
        for k in range(columns.size):
            gap = abs(statistics[i, columns[k]] - target[k]) / scale[k]
            squares, widest = squares + gap * gap, max(widest, gap)
        out[i] = widest if largest and squares == squares else math.sqrt(squares)  # NaN stays NaN


class LearnedDistance:
    """The Euclidean distance between a network's predictions.

    It remembers its last batch, which calibration compares with hundreds of data sets.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._batch = self._summaries = np.empty(0)

    def measure(self, columns: Ints, data: Floats) -> Measure:
        """Returns a function that gives distances from `data`, the values of these columns."""
        (target,) = self._network(data[None])
        every, unit = np.arange(target.size), np.ones(target.size)

        def distances(statistics: Floats) -> Floats:
            if statistics is not self._batch:
                self._batch = statistics
                self._summaries = self._network(statistics[:, columns])
                self._summaries[np.isinf(statistics).any(axis=1)] = np.inf
            out = np.empty(len(statistics))
            scaled_distances(self._summaries, every, target, unit, False, out)
            return out

        return distances


Scales = Mapping[str, float] | LearnedDistance


def scales_of(table: StoredTable) -> Scales:
    """Loads what makes a table's statistics comparable: its network, or else their spreads."""
    if table.network:
        return LearnedDistance(Network.restored(table.network.read()))
    return table.pilot.read().scales


def measure(model: Simulator, distance: Distance, observed: Observed, scales: Scales) -> Measure:
    """Returns a function from simulated statistics to their distances from the observed ones.

    A distance is NaN for a simulation that is not eligible, and infinite for one that was stopped.
    """
    if distance.distance not in GENERAL_DISTANCES:
        return model.measure(distance.distance, distance, observed)
    names = distance.statistics or [name for name in model.statistics if name in observed]
    position = {name: index for index, name in enumerate(model.statistics)}
    columns = np.array([position[name] for name in names])
    target = np.array([observed[name] for name in names], dtype=np.float64)
    if isinstance(scales, LearnedDistance):
        return scales.measure(columns, target)
    relative = distance.distance == "relative"
    scale = abs(target) if relative else np.array([scales[name] for name in names])
    for name, value in zip(names, scale, strict=True):
        if value == 0:
            why = "is 0 in the data" if relative else "never varies under the prior"
            raise ForebearError(
                f"{name} {why}, so the {distance.distance} distance cannot use it; "
                "list the others under statistics:"
            )

    def distances(statistics: Floats) -> Floats:
        out = np.empty(len(statistics))
        scaled_distances(np.ascontiguousarray(statistics), columns, target, scale, relative, out)
        return out

    return distances
