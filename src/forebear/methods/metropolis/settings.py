"""`method: metropolis` and `metropolis-hastings`, as a study file states them."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.methods.shared.analysis import ANY_DATA, Bayesian, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.models.ylinked.options import LikelihoodOptions
from forebear.posterior.origin import Origin
from forebear.settings.base import Count


class Metropolis(LikelihoodOptions, Bayesian):
    """The exact posterior by MCMC, with a symmetric proposal or with Hastings's correction."""

    marker_kinds = ANY_DATA
    origin = Origin.SAMPLED

    method: Literal["metropolis", "metropolis-hastings"]
    chains: Annotated[Count, Field(ge=2, le=64)] = 4
    """Each starts from its own draw of the prior."""
    iterations: Annotated[Count, Field(ge=100, le=10**6)] = 10_000
    """Kept per chain."""
    warm_up: Annotated[Count, Field(le=10**6)] = 1000
    """Iterations that tune the steps and are discarded."""

    def check(self, study: Context) -> None:
        observed, setup = study.statistics(), study.setup_to_estimate(self.scenario)
        setup.model.check_likelihood(self, observed)
        held = self.chains * self.iterations * len(setup.estimated)
        check_size("iterations", "chains × kept draws × parameters", held)

    def in_a_paper(self, run: Run) -> str:
        cited = "@metropolis1953"
        if self.method == "metropolis-hastings":
            cited += "; @hastings1970"
        return (
            f"The posterior was sampled by Markov chain Monte Carlo [{cited}], in {self.chains} "
            f"chains of {self.iterations:,} iterations after {self.warm_up:,} of warm-up."
        )

    def describe(self) -> str:
        proposal = (
            "Metropolis's symmetric proposal"
            if self.method == "metropolis"
            else "an asymmetric proposal and Hastings's correction"
        )
        return f"MCMC with {proposal}; scenario {self.scenario}."
