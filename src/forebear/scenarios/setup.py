"""A model with its priors: all that is needed to simulate."""

from typing import Self

from pydantic import model_validator

from forebear.errors import suggest
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior, Prior
from forebear.scenarios import AnyModel
from forebear.settings.base import ParameterName, Problem, Section
from forebear.settings.expressions import Constraint, names

# Results have columns of these names, so no parameter may.
RESERVED_COLUMNS = (
    "draw",
    "chain",
    "weight",
    "distance",
    "analysis",
    "mse",
    "data",
    "log_likelihood",
)


def _check_range(name: str, prior: AnyPrior, parameter: Parameter) -> None:
    low, high = prior.support
    if low < parameter.low or high > parameter.high:
        least, most = prior.bounds
        if parameter.low <= least and most <= parameter.high:
            cure = "move its point_mass there"
        else:
            cure = "give a value there" if least == most else "keep it inside with low and high"
        raise Problem(
            f"this prior covers {low:g} to {high:g}, but {name} must lie between "
            f"{parameter.low:g} and {parameter.high:g}; {cure}",
            "priors",
            name,
        )


class Setup(Section):
    """One scenario: a model, a prior for each of its parameters, and constraints on them."""

    model: AnyModel
    priors: dict[ParameterName, Prior] = {}
    constraints: list[Constraint] = []

    @model_validator(mode="after")
    def _priors_fit_the_model(self) -> Self:
        parameters = self.model.parameters()
        for name, prior in self.priors.items():
            if name not in parameters:
                cure = suggest(name, [each for each in parameters if each not in self.priors])
                raise Problem(f"this model has no free parameter {name}; {cure}", "priors", name)
            _check_range(name, prior, parameters[name])
        columns = {*RESERVED_COLUMNS, *self.model.statistics()}
        for name in parameters:
            if name in columns:
                raise Problem(f"results have a column called {name}; rename the parameter", "model")
            if name not in self.priors:
                raise Problem(f"{name} has no prior; give it one, or a fixed number", "priors")
        for position, constraint in enumerate(self.constraints):
            for name in names(constraint):
                if name not in parameters:
                    cure = suggest(name, parameters)
                    raise Problem(f"{name} is not a parameter; {cure}", "constraints", position)
        return self

    def parameters(self) -> dict[str, Parameter]:
        return self.model.parameters()

    @property
    def columns(self) -> set[str]:
        """The names in its results, apart from its parameters'."""
        return {*RESERVED_COLUMNS, *self.model.statistics(), *self.masses.values()}

    @property
    def estimated(self) -> list[str]:
        """The names of the parameters that their priors do not fix."""
        return [name for name, prior in self.priors.items() if prior.varies]

    @property
    def masses(self) -> dict[str, str]:
        """The name under which each point mass's probability is reported, by parameter."""
        usual = self.model.parameters()
        return {
            name: mass.name or (mass.at == 0 and usual[name].mass_at_zero) or f"p_{name}_mass"
            for name, prior in self.priors.items()
            if (mass := prior.point_mass)
        }
