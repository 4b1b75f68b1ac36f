"""The one interface through which methods run models.

A model's settings name the module that implements it. That module offers `simulator(model)`,
and `log_likelihood(model, observed, options)` if the likelihood can be computed.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from importlib import import_module

from forebear.arrays import Floats, Ints
from forebear.models.interface import Model, Observed
from forebear.settings.base import Section

Values = Mapping[str, Floats]  # each parameter's value in each draw
# From statistics (draws, statistics) to distances. NaN marks a draw as not eligible.
Measure = Callable[[Floats], Floats]
LogLikelihood = Callable[[Values], Floats]


class Simulator(ABC):
    statistics: list[str]
    block = 2**14  # draws at a time that keep its working arrays in the processor's cache
    limit = "could not be finished"  # what befell a simulation whose statistics are infinite

    @abstractmethod
    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        """Statistics with shape (draws, statistics). A row depends on no other row."""

    def measure(self, distance: str, options: Section, observed: Observed) -> Measure:
        """One of the model's own distances. `options` is the analysis, with any keys for it."""
        raise ValueError(f"no {distance} distance for this model")


def simulator(model: Model) -> Simulator:
    return import_module(model.module).simulator(model)


def log_likelihood_of(model: Model, observed: Observed, options: Section) -> LogLikelihood:
    return import_module(model.module).log_likelihood(model, observed, options)
