"""`method: prior`, as a study file states it."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.methods.shared.analysis import ANY_DATA, Bayesian, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.posterior.origin import Origin
from forebear.settings.base import Count


class PriorOnly(Bayesian):
    """The prior, summarised as a posterior would be."""

    marker_kinds = ANY_DATA
    origin = Origin.PRIOR

    method: Literal["prior"]
    draws: Annotated[Count, Field(ge=1000, le=5_000_000)] = 200_000
    """How many to draw."""

    def check(self, study: Context) -> None:
        setup = study.setup_to_estimate(self.scenario)
        check_size("draws", "draws × parameters", self.draws * len(setup.estimated))

    def in_a_paper(self, run: Run) -> str:
        return "The prior was sampled too, for comparison."

    def describe(self) -> str:
        return f"the prior alone; scenario {self.scenario}."
