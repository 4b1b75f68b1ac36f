"""The one interface through which methods know models.

A model's settings name the module that implements it. That module offers `simulator(model)`,
and `log_likelihood(model, observed, analysis)` if the likelihood can be computed.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Protocol

from forebear.arrays import Floats, Ints
from forebear.study.analyses import Distance, Exact
from forebear.study.setup import AnyModel

Values = Mapping[str, Floats]  # each parameter's value in each draw
Observed = Mapping[str, float]  # by statistic; what is missing has no entry
# From statistics (draws, statistics) to distances. NaN marks a draw as not eligible.
Measure = Callable[[Floats], Floats]
LogLikelihood = Callable[[Values], Floats]


class Simulator(Protocol):
    statistics: list[str]
    limit: str  # what befell a simulation whose statistics are infinite

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        """Statistics with shape (draws, statistics). A row depends on no other row."""

    def measure(self, distance: Distance, observed: Observed) -> Measure:
        """One of the distances that belong to this model."""


def simulator(model: AnyModel) -> Simulator:
    return import_module(model.module).simulator(model)


def log_likelihood(model: AnyModel, observed: Observed, analysis: Exact) -> LogLikelihood:
    return import_module(model.module).log_likelihood(model, observed, analysis)
