"""`method: abc-smc`, as a study file states it."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.methods.abc.distance_settings import Distance
from forebear.methods.abc.settings import check_distance
from forebear.methods.shared.analysis import ANY_DATA, Bayesian, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.posterior.origin import Origin
from forebear.settings.base import Count, NonNegative, Problem


class Smc(Distance, Bayesian):
    """[ABC-SMC](smc.md): rejection's posterior from far fewer simulations."""

    marker_kinds = ANY_DATA
    origin = Origin.ACCEPTED
    uses_simulations = True
    has_acceptance = True

    method: Literal["abc-smc"]
    tolerance: NonNegative | None = None
    """The distance to reach, with `simulations` as the cap. Without it, all of those are run, and
    the tolerance is the least that they allow."""
    draws: Annotated[Count, Field(ge=50, le=10**6)] = 1000
    """The effective size of the posterior sample."""
    rounds: Annotated[Count, Field(ge=2, le=50)] = 10
    """At most. Those that are not needed do nothing."""
    shards: Annotated[Count, Field(le=200)] = 4
    """Jobs per round. It changes no estimate."""

    def check(self, study: Context) -> None:
        observed, setup = study.statistics(), study.setup_to_estimate(self.scenario)
        if self.distance == "learned":
            raise Problem("learned summaries need method: abc; use that, or euclidean", "distance")
        check_distance(self, setup.model, observed)
        if study.simulations.count < self.draws:
            raise Problem("that is more than the simulations; lower it, or run more", "draws")
        width = len(setup.priors) + len(setup.model.statistics())
        check_size("draws", "draws × (parameters + statistics)", self.draws * width)

    def in_a_paper(self, run: Run) -> str:
        return (
            "Parameters were estimated by sequential Monte Carlo ABC [@beaumont2009] with the "
            f"{self.distance} distance and no regression adjustment: {self.draws:,} draws, after "
            f"{run['rounds']:.0f} rounds and {run['simulations']:,.0f} simulations."
        )

    def describe(self) -> str:
        goal = "" if self.tolerance is None else f"tolerance {self.tolerance:g}; "
        return (
            f"ABC-SMC with no regression; {self.distance} distance; {goal}"
            f"{self.draws:,} effective draws; scenario {self.scenario}."
        )

    def further_jobs(self, in_sweep: bool) -> int:
        return self.rounds * (self.shards + 1)
