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
    """Turns values of a model's parameters into its statistics."""

    statistics: list[str]
    block = 2**14  # draws at a time that keep its working arrays in the processor's cache
    limit = "could not be finished"  # what befell a simulation whose statistics are infinite

    @abstractmethod
    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        """Returns statistics with shape (draws, statistics). A row depends on no other row.

        Args:
            values: Each parameter's value in each draw.
            seed: The study's seed.
            draws: Each draw's number, which with the seed decides its random stream.
        """

    def measure(self, distance: str, options: Section, observed: Observed) -> Measure:
        """Returns one of the model's own distances. `options` is the analysis, with its keys."""
        raise ValueError(f"no {distance} distance for this model")


def simulator(model: Model) -> Simulator:
    """Returns the simulator of any model, importing its code only now."""
    return import_module(model.module).simulator(model)


def log_likelihood_of(model: Model, observed: Observed, options: Section) -> LogLikelihood:
    """Returns the log likelihood of the data, as a function of many draws' values."""
    return import_module(model.module).log_likelihood(model, observed, options)
