"""Rejection ABC and the choice between scenarios, as a study file states them."""

from collections.abc import Hashable, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.errors import suggest
from forebear.methods.shared.analysis import Analysis, Bayesian
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.models.interface import GENERAL_DISTANCES, Distance, Model, Observed
from forebear.posterior.origin import Origin
from forebear.settings.base import Count, Label, NonNegative, Positive, Problem

_USUAL_MOST_SHARDS = 1000


class Rejection(Distance, Analysis):
    uses_simulations = True

    quantile: Annotated[Positive, Field(le=1)] | None = None
    """Accept this share of the eligible simulations, nearest first."""
    tolerance: NonNegative | None = None
    """Accept every simulation at this distance or nearer."""
    pseudo_observed: Annotated[Count, Field(ge=2, le=10_000)] = 200
    """Data sets simulated for calibration, or from each scenario for the confusion matrix."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if (self.quantile is None) == (self.tolerance is None):
            raise Problem("give either quantile or tolerance, such as quantile: 0.001")
        return self

    def _check_statistics(self, model: Model, observed: Observed) -> None:
        computed = dict.fromkeys(model.statistics())
        for name in self.statistics or computed:
            if name not in computed:
                cure = suggest(name, computed)
                raise Problem(f"this scenario does not compute {name}; {cure}", "statistics")
            if name not in observed and (self.statistics or not model.allows_gaps):
                raise Problem(
                    f"{name} is not in the data; add it, or list those to use "
                    f"({', '.join(observed)})",
                    "statistics",
                )
            if self.distance == "relative" and observed.get(name) == 0:
                raise Problem(
                    f"{name} is 0, so nothing is relative to it; use euclidean", "distance"
                )

    def _check_rejection(self, model: Model, observed: Observed, simulations: int) -> None:
        if self.distance in GENERAL_DISTANCES:
            self._check_statistics(model, observed)
        elif self.distance in model.distances:
            model.check_distance(self, observed)
        else:
            cure = suggest("", model.distances + GENERAL_DISTANCES)
            raise Problem(f"it does not apply to a {model.kind} model; {cure}", "distance")
        if self.quantile and self.quantile * simulations < 0.5:
            raise Problem(
                f"this share of {simulations:,} simulations accepts nothing; raise it, or run more",
                "quantile",
            )

    def _describe(self, method: str, scenarios: Sequence[str]) -> str:
        gamma = "" if self.gamma is None else f" (γ = {self.gamma:g})"
        parts = [
            method,
            f"{self.distance} distance{gamma}",
            f"quantile {self.quantile:g}" if self.quantile else f"tolerance {self.tolerance:g}",
            *([f"on {', '.join(self.statistics)}"] if self.statistics else []),
            f"scenario {', '.join(scenarios)}",
        ]
        return "; ".join(parts) + "."


class Abc(Rejection, Bayesian):
    """Rejection ABC. Give one of `quantile` and `tolerance`."""

    origin = Origin.ACCEPTED
    has_acceptance = True

    method: Literal["abc"]
    accept: Count | None = None
    """With `tolerance`: go on until this many are accepted. `simulations` is then the cap."""
    checks: list[Literal["predictive", "calibration", "tolerance"]] = []
    """[Checks](checks.md) to run. `calibration` makes the whole reference table be kept."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.accept and self.tolerance is None:
            cure = "give one in place of quantile, or remove this"
            raise Problem(f"going on until enough are accepted needs a tolerance; {cure}", "accept")
        if len(set(self.checks)) < len(self.checks):
            raise Problem("a check is named twice; name each once", "checks")
        return self

    def check(self, study: Context) -> None:
        observed, setup = study.statistics(), study.setup_to_estimate(self.scenario)
        count, keep = study.simulations.count, study.simulations.keep
        self._check_rejection(setup.model, observed, count)
        width = len(setup.priors) + len(setup.model.statistics())
        if keep != "all":
            stored = min(keep, shard_size(study, self.scenario), count)
            check_size("method", "simulations.keep × (parameters + statistics)", stored * width)
        accepted = (self.quantile or 0) * count + min(self.accept or 0, count)
        key = "accept" if self.accept else "quantile"
        check_size(key, "accepted draws × (parameters + statistics)", accepted * width)

    def describe(self) -> str:
        return self._describe("rejection ABC with no regression", [self.scenario])

    def reference_tables(self, study: Context) -> dict[Hashable, int]:
        return _shards(study, [self.scenario])


class ModelChoice(Rejection):
    """The probabilities of scenarios, by rejection ABC. Their whole reference tables are kept."""

    method: Literal["model-choice"]
    scenarios: Annotated[list[Label], Field(min_length=2, max_length=20)]
    """The scenarios to choose between."""
    weights: dict[Label, Positive] | None = None
    """Each one's prior weight. Equal unless stated."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if len(set(self.scenarios)) < len(self.scenarios):
            raise Problem("a scenario is named twice; name each once", "scenarios")
        if self.weights and self.weights.keys() != set(self.scenarios):
            raise Problem("give a weight to each of the scenarios, and to no other", "weights")
        return self

    def check(self, study: Context) -> None:
        observed = study.statistics()
        models = [study.setup(scenario).model for scenario in self.scenarios]
        for model in models:
            self._check_rejection(model, observed, study.simulations.count * len(models))
        if not self.statistics and len({frozenset(each.statistics()) for each in models}) > 1:
            raise Problem("the scenarios have different summaries; list those to use", "statistics")

    def describe(self) -> str:
        return self._describe("choice between scenarios by rejection ABC", self.scenarios)

    def reference_tables(self, study: Context) -> dict[Hashable, int]:
        return _shards(study, self.scenarios)


def shard_size(study: Context, scenario: str) -> int:
    """Some ten seconds' work, or more where that would flood a queue."""
    settings, size = study.simulations, study.setups[scenario].model.shard_size
    is_cap = any(each.accept for each in study.analyses_of(Abc).values())
    while settings.count > _USUAL_MOST_SHARDS * size and not is_cap:
        size *= 10
    return settings.shard_size or size


def _shards(study: Context, scenarios: Sequence[str]) -> dict[Hashable, int]:
    count, sizes = study.simulations.count, {each: shard_size(study, each) for each in scenarios}
    return {
        (study.setups[scenario].model_dump_json(), study.seed, size, count): -(-count // size)
        for scenario, size in sizes.items()
    }
