"""The binomial model as a study file states it."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from forebear.study.base import Count, Parameter, Problem, Section


class Binomial(Section):
    """Successes in independent trials. Its parameter is p, and its statistic `successes`."""

    module: ClassVar[str] = "forebear.binomial.model"
    distances: ClassVar[tuple[str, ...]] = ()
    shard_size: ClassVar[int] = 10_000_000

    kind: Literal["binomial"]
    trials: Annotated[Count, Field(le=10**12)]
    """How many trials."""

    def parameters(self) -> dict[str, Parameter]:
        return {"p": Parameter(0, 1, "$p$ (probability of success)")}

    def statistics(self) -> list[str]:
        return ["successes"]

    def fitted_to(self, observed: Mapping[str, float]) -> Self:
        successes = observed.get("successes", 0.0)
        if not (0 <= successes <= self.trials and successes.is_integer()):
            raise Problem(f"successes must be a whole number from 0 to {self.trials}", "trials")
        return self
