"""One analysis's posterior, with what is needed to describe it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from forebear.arrays import Floats
from forebear.posterior.origin import Origin
from forebear.posterior.sample import Sample
from forebear.priors.checks import trial_draws
from forebear.priors.joint import JointPrior
from forebear.priors.settings import AnyPrior, LogNormal, Normal
from forebear.settings.expressions import evaluate

_TRIALS = 100_000
_WIDE = 30  # a quantity that spans this factor is shown on a log scale


@dataclass(frozen=True)
class Result:
    """A posterior sample, with its priors, any true values, and any derived expressions."""

    name: str
    method: str
    origin: Origin
    scenario: str
    setup: JointPrior
    sample: Sample
    truth: Mapping[str, float] = field(default_factory=dict)
    derived: Mapping[str, str] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        """The names of all that has a posterior: estimated parameters, then derived quantities."""
        return [*self.setup.estimated, *self.derived]

    def draws(self, name: str) -> tuple[Floats, Floats]:
        """Returns a quantity's posterior draws, and their weights, which sum to 1."""
        columns = self.sample.columns
        values = evaluate(self.derived[name], columns) if name in self.derived else columns[name]
        return values, self.sample.weights

    @cached_property
    def _trials(self) -> dict[str, Floats]:
        return trial_draws(self.setup.priors, self.setup.constraints, _TRIALS)

    def prior_draws(self, name: str) -> Floats:
        """Returns equally weighted draws of a quantity from the prior, under its constraints."""
        return evaluate(self.derived.get(name, name), self._trials)

    def law_of(self, name: str) -> AnyPrior:
        """Returns a parameter's prior; for a derived quantity, a law with its sign and scale."""
        if name not in self.derived:
            return self.setup.priors[name]
        prior = self.prior_draws(name)
        low, high = np.quantile(prior, [0.01, 0.99])
        if (least := min(prior.min(), self.draws(name)[0].min())) > 0 and high > _WIDE * low:
            return LogNormal(distribution="log-normal", log_mean=0, log_sd=1)
        return Normal(distribution="normal", mean=0, sd=1, low=0 if least >= 0 else None)

    def is_exact_for(self, other: "Result") -> bool:
        """True if this is an exact posterior of the same scenario as the other."""
        return self.origin is Origin.EXACT and self.scenario == other.scenario
