"""The coalescent behind the interface of `models/simulator.py`, whatever its kinds of marker."""

from abc import abstractmethod
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.simulator import Simulator, Values

DataSet = dict[str, dict[str, Any]]  # by kind of marker, and then by set of loci


class LociSimulator(Simulator):
    """The simulator of one set of loci."""

    @abstractmethod
    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[Any]:
        """Yields each draw's data, in the kind's own form. `simulate` gives their statistics."""

    def _over_the_limit(self) -> ForebearError:
        """Returns the error to raise for a data set that was given up."""
        return ForebearError(f"a simulation {self.limit}; choose smaller values")


def _of_one_set(model: Coalescent, name: str) -> LociSimulator:
    module = import_module(model.locus_sets[name].marker.module("simulator"))
    return module.simulator(model, name)


class CoalescentSimulator(Simulator):
    """The simulator of all a model's sets of loci, in the same individuals and the same draw."""

    def __init__(self, model: Coalescent) -> None:
        self.statistics, self._model = model.statistics(), model
        self._by_set = {name: _of_one_set(model, name) for name in model.locus_sets}
        self.block = min(each.block for each in self._by_set.values())
        self.limit = ", or ".join(dict.fromkeys(each.limit for each in self._by_set.values()))

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        rows = np.hstack([each.simulate(values, seed, draws) for each in self._by_set.values()])
        rows[np.isinf(rows).any(axis=1)] = np.inf
        return rows

    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[DataSet]:
        """Yields for each draw the data behind its statistics."""
        streams = {name: x.data_sets(values, seed, draws) for name, x in self._by_set.items()}
        for _ in draws:
            yield {
                kind: {name: next(streams[name]) for name in self._model.sets_of(kind)}
                for kind in self._model.marker_kinds
            }


def simulator(model: Coalescent) -> Simulator:
    """Returns the simulator of a coalescent model, with or without groups of loci."""
    return CoalescentSimulator(model) if model.groups else _of_one_set(model, "")
