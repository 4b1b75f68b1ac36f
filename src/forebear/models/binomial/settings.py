"""The binomial model as a study file states it."""

from typing import Annotated, Literal, Self

from pydantic import Field

from forebear.models.interface import Model, Observed
from forebear.priors.joint import Parameter
from forebear.settings.base import Count, Problem, Section


class Binomial(Model):
    """Successes in independent trials. Its parameter is p, and its statistic `successes`."""

    module = "forebear.models.binomial.model"

    kind: Literal["binomial"]
    trials: Annotated[Count, Field(le=10**12)]
    """How many trials."""

    def parameters(self) -> dict[str, Parameter]:
        return {"p": Parameter(0, 1, "$p$ (probability of success)")}

    def statistics(self) -> list[str]:
        return ["successes"]

    def fitted_to(self, observed: Observed) -> Self:
        successes = observed.get("successes", 0.0)
        if not (0 <= successes <= self.trials and successes.is_integer()):
            raise Problem(f"successes must be a whole number from 0 to {self.trials}", "trials")
        return self

    def check_likelihood(self, options: Section, observed: Observed) -> None:
        """It has one for any data."""

    @property
    def kernels(self) -> list[str]:
        return ["models.binomial.trials"]
