"""`method: exact`, as a study file states it."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.methods.shared.analysis import ANY_DATA, Bayesian, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.models.ylinked.options import LikelihoodOptions
from forebear.posterior.origin import Origin
from forebear.settings.base import Count


class Exact(LikelihoodOptions, Bayesian):
    """The posterior from the model's own likelihood, where it has one."""

    marker_kinds = ANY_DATA
    origin = Origin.EXACT

    method: Literal["exact"]
    draws: Annotated[Count, Field(ge=1000, le=5_000_000)] = 200_000
    """Weighted draws used to integrate the posterior."""

    def check(self, study: Context) -> None:
        observed, setup = study.statistics(), study.setup_to_estimate(self.scenario)
        setup.model.check_likelihood(self, observed)
        check_size("draws", "draws × parameters", self.draws * len(setup.estimated))

    def in_a_paper(self, run: Run) -> str:
        return (
            "The posterior was computed from the exact likelihood, by importance sampling with "
            f"{self.draws:,} draws ({run['effective_draws']:,.0f} effective)."
        )

    def describe(self) -> str:
        return (
            "the posterior from the exact likelihood, integrated by importance sampling; "
            f"scenario {self.scenario}."
        )
