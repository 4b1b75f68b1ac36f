"""The analyses that a study file can ask for."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.study.base import Count, Label, NonNegative, Positive, Problem, Section, Share
from forebear.study.ylinked import MOST_GENERATIONS, Generation

MAIN = "main"


class Analysis(Section):
    """It estimates parameters from data."""

    method: str
    scenario: Label = MAIN
    """The scenario whose model and priors it uses."""


class Experiment(Section):
    """It simulates from the model and needs no data."""

    method: str
    scenarios: Annotated[list[Label], Field(min_length=1, max_length=12)] = [MAIN]
    """The scenarios to show."""


class Distance(Section):
    distance: Literal["hellinger", "standardized", "weighted"]
    """How far a simulation is from the data. See [ABC](abc.md#distances)."""
    gamma: Share | None = None
    """For `weighted`: the weight of the path, against that of the last generation's new mutants."""

    @model_validator(mode="after")
    def _gamma_goes_with_weighted(self) -> Self:
        if self.distance == "weighted" and self.gamma is None:
            raise Problem("the weighted distance needs gamma, such as gamma: 0.5", "distance")
        if self.distance != "weighted" and self.gamma is not None:
            raise Problem("only the weighted distance has a gamma; remove it", "gamma")
        return self

    @property
    def metric(self) -> "Distance":
        """These settings alone, without an analysis around them."""
        return Distance(**{name: getattr(self, name) for name in Distance.model_fields})

    @property
    def key(self) -> str:
        return self.metric.model_dump_json(exclude_none=True)


class Abc(Analysis, Distance):
    """Rejection ABC. Give one of `quantile` and `tolerance`."""

    method: Literal["abc"]
    quantile: Annotated[Positive, Field(le=1)] | None = None
    """Accept this share of the eligible simulations, nearest first."""
    tolerance: NonNegative | None = None
    """Accept every simulation at this distance or nearer."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if (self.quantile is None) == (self.tolerance is None):
            raise Problem("give either quantile or tolerance, such as quantile: 0.001")
        return self


class Exact(Analysis):
    """The posterior from the model's own likelihood, where it has one."""

    method: Literal["exact"]
    draws: Annotated[Count, Field(ge=1000, le=5_000_000)] = 200_000
    """Weighted draws used to integrate the posterior."""
    generations: tuple[Generation, Generation] | None = None
    """Y-linked: the first and last generation to use. Needed when the data have gaps."""
    new_mutants: bool = False
    """Y-linked: also use the observed numbers of new mutants."""


class Paths(Experiment):
    """Y-linked paths of Zr / ZR, with a panel for each scenario. Needs no data."""

    method: Literal["paths"]
    generations: Annotated[Count, Field(le=MOST_GENERATIONS)]
    """The length of each path."""
    paths: Annotated[Count, Field(le=1000)] = 10
    """Paths per scenario."""


AnyAnalysis = Annotated[Abc | Exact | Paths, Field(discriminator="method")]
