"""Rejection ABC and the choice between scenarios, as a study file states them."""

from collections.abc import Hashable, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forebear.errors import suggest
from forebear.methods.abc.distance_settings import GENERAL_DISTANCES, Distance
from forebear.methods.shared.analysis import ANY_DATA, Analysis, Bayesian, Repeatable, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.limits import check_size
from forebear.models.interface import Model, Observed
from forebear.posterior.origin import Origin
from forebear.settings.base import Count, Label, NonNegative, Positive, Problem
from forebear.settings.expressions import Constraint, names

MOST_CHOICES = 20
_USUAL_MOST_SHARDS = 1000
_LEAST_TRAINING, _USUAL_MOST_TRAINING = 200, 200_000
_MOST_TRAINING_NUMBERS = 20_000_000


def check_statistics(named: Sequence[str] | None, model: Model, observed: Observed) -> list[str]:
    """Returns the statistics to compare: those `named`, or else all that were observed.

    Raises Problem for one that the model does not compute, or that the data should have and lack.
    """
    computed = dict.fromkeys(model.statistics())
    for name in named or computed:
        if name not in computed:
            cure = suggest(name, computed)
            raise Problem(f"this scenario does not compute {name}; {cure}", "statistics")
        if name not in observed and (named or not model.allows_gaps):
            raise Problem(
                f"{name} is not in the data; add it, or list those to use ({', '.join(observed)})",
                "statistics",
            )
    return [name for name in named or computed if name in observed]


def check_distance(distance: Distance, model: Model, observed: Observed) -> None:
    """Raises Problem if the distance cannot compare this model's simulations with these data."""
    if distance.distance in GENERAL_DISTANCES:
        for name in check_statistics(distance.statistics, model, observed):
            if distance.distance == "relative" and observed[name] == 0:
                raise Problem(
                    f"{name} is 0, so nothing is relative to it; use euclidean", "distance"
                )
    elif distance.distance in model.distances:
        model.check_distance(distance.distance, observed)
    else:
        cure = suggest("", model.distances + GENERAL_DISTANCES)
        raise Problem(f"it does not apply to a {model.kind} model; {cure}", "distance")


def training_size(stated: int | None, simulations: int, statistics: int) -> int:
    """Returns how many of a table's simulations to train on: the number `stated`, or a default.

    Raises Problem if training or the rest would have too few, or if training would not fit memory.
    """
    most = min(_USUAL_MOST_TRAINING, _MOST_TRAINING_NUMBERS // statistics)
    size = stated or min(simulations // 2, most)
    if min(size, simulations - size) < _LEAST_TRAINING:
        cure = "run more, or remove training" if stated else "run more"
        raise Problem(f"training and the rest need {_LEAST_TRAINING} simulations each; {cure}")
    check_size("training", "training × statistics", size * statistics, 2 * _MOST_TRAINING_NUMBERS)
    return size


class Rejection(Distance, Analysis):
    marker_kinds = ANY_DATA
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

    def _check_rejection(self, model: Model, observed: Observed, simulations: int) -> None:
        check_distance(self, model, observed)
        if self.quantile and self.quantile * simulations < 0.5:
            raise Problem(
                f"this share of {simulations:,} simulations accepts nothing; raise it, or run more",
                "quantile",
            )

    def _describe(self, method: str, scenarios: Sequence[str]) -> str:
        gamma = "" if self.gamma is None else f" (γ = {self.gamma:g})"
        rule = f"quantile {self.quantile:g}" if self.quantile else f"tolerance {self.tolerance:g}"
        parts = [method, f"{self.distance} distance{gamma}", rule]
        if self.statistics:
            parts.append(f"on {', '.join(self.statistics)}")
        return f"{'; '.join(parts)}; scenario {', '.join(scenarios)}."


class Abc(Rejection, Bayesian):
    """Rejection ABC. Give one of `quantile` and `tolerance`."""

    origin = Origin.ACCEPTED
    has_acceptance = True

    method: Literal["abc"]
    accept: Count | None = None
    """With `tolerance`: go on until this many are accepted. `simulations` is then the cap."""
    training: Count | None = None
    """For `learned`: the simulations to learn from. By default half, and 200,000 at most."""
    checks: list[Literal["predictive", "calibration", "tolerance"]] = []
    """[Checks](checks.md) to run. `calibration` makes the whole reference table be kept."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.accept and self.tolerance is None:
            cure = "give one in place of quantile, or remove this"
            raise Problem(f"going on until enough are accepted needs a tolerance; {cure}", "accept")
        if self.accept and self.distance == "learned":
            raise Problem("learned summaries need a table of fixed size; remove this", "accept")
        if self.training and self.distance != "learned":
            raise Problem("only the learned distance is trained; remove this", "training")
        if len(set(self.checks)) < len(self.checks):
            raise Problem("a check is named twice; name each once", "checks")
        return self

    def check(self, study: Context) -> None:
        observed, setup = study.statistics(), study.setup_to_estimate(self.scenario)
        count, keep = study.simulations.count, study.simulations.keep
        self._check_rejection(setup.model, observed, count - self.trained_on(study))
        width = len(setup.priors) + len(setup.model.statistics())
        if keep != "all":
            stored = min(keep, shard_size(study, self.scenario), count)
            check_size("method", "simulations.keep × (parameters + statistics)", stored * width)
        accepted = (self.quantile or 0) * count + min(self.accept or 0, count)
        key = "accept" if self.accept else "quantile"
        check_size(key, "accepted draws × (parameters + statistics)", accepted * width)

    def compared(self, study: Context) -> list[str]:
        """Returns the names of the statistics that the distance uses."""
        model = study.setup(self.scenario).model
        return check_statistics(self.statistics, model, study.statistics())

    def trained_on(self, study: Context) -> int:
        """Returns how many simulations train the learned distance; 0 for any other distance."""
        if self.distance != "learned":
            return 0
        return training_size(self.training, study.simulations.count, len(self.compared(study)))

    def in_a_paper(self, run: Run) -> str:
        by = (
            "summaries learned by a neural network [@fearnhead2012; @jiang2017]"
            if self.distance == "learned"
            else f"the {self.distance} distance"
        )
        trained = run.get("training", 0)
        kept = f"{trained:,.0f} trained the network, and of the rest " if trained else ""
        return (
            "Parameters were estimated by approximate Bayesian computation (ABC) with rejection "
            f"[@pritchard1999] and no regression adjustment: of {run['simulations']:,.0f} "
            f"simulations, {kept}the {run['accepted']:,.0f} nearest the data by {by} were kept."
        )

    def describe(self) -> str:
        return self._describe("rejection ABC with no regression", [self.scenario])

    def reference_tables(self, study: Context) -> dict[Hashable, int]:
        return _shards(study, [self.scenario])


def _name_and_members(entry: Any) -> tuple[str, list[str]]:
    """Returns the group's name and its scenarios, for one entry under `scenarios`."""
    if isinstance(entry, dict):
        return next(iter(entry.items()))
    return (entry, [entry]) if isinstance(entry, str) else ("_or_".join(entry), entry)


_Group = Annotated[list[Label], Field(min_length=1, max_length=MOST_CHOICES)]
_Entry = Label | _Group | Annotated[dict[Label, _Group], Field(min_length=1, max_length=1)]


class ScenarioChoice(Repeatable):
    """Its scenarios' whole reference tables are kept."""

    marker_kinds = ANY_DATA
    uses_simulations = True
    is_swept_by_default = False

    scenarios: Annotated[list[_Entry], Field(min_length=2, max_length=MOST_CHOICES)]
    """The scenarios to choose between. `[fall, rise]` or `{change: [fall, rise]}` is a group, which
    gets one probability."""
    weights: dict[str, Positive] | None = None
    """Each one's prior weight. Equal unless stated. A group shares its weight equally."""

    @property
    def groups(self) -> dict[str, list[str]]:
        """The scenarios of each group, all sorted so that no result depends on their order."""
        groups = sorted(map(_name_and_members, self.scenarios))
        return {name: sorted(members) for name, members in groups}

    @property
    def members(self) -> list[str]:
        """Every scenario, group by group."""
        return [scenario for members in self.groups.values() for scenario in members]

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if len(set(self.members)) < len(self.members) or len(self.groups) < len(self.scenarios):
            raise Problem("a scenario is named twice; name each once", "scenarios")
        if self.weights and self.weights.keys() != self.groups.keys():
            listed = ", ".join(self.groups)
            raise Problem(
                f"give a weight to each of the scenarios, and to no other: {listed}", "weights"
            )
        return self

    def _models(self, study: Context, named: Sequence[str] | None) -> Sequence[Model]:
        """Returns the scenarios' models, which must have the same statistics if none is named."""
        models = [study.setup(scenario).model for scenario in self.members]
        if not named and len({frozenset(each.statistics()) for each in models}) > 1:
            raise Problem("the scenarios have different summaries; list those to use", "statistics")
        return models

    def scenarios_used(self) -> list[str]:
        return self.members

    def _listed(self) -> list[str]:
        return [" or ".join(_name_and_members(entry)[1]) for entry in self.scenarios]

    def reference_tables(self, study: Context) -> dict[Hashable, int]:
        return _shards(study, self.members)


class ModelChoice(ScenarioChoice, Rejection):
    """The probabilities of scenarios, by rejection ABC. Their whole reference tables are kept."""

    method: Literal["model-choice"]

    def check(self, study: Context) -> None:
        if self.distance == "learned":
            raise Problem("to learn what tells scenarios apart, use method: classifier", "distance")
        observed, count = study.statistics(), study.simulations.count * len(self.members)
        for scenario in self.members:
            self._check_rejection(study.setup(scenario).model, observed, count)
        self._models(study, self.statistics)

    def in_a_paper(self, run: Run) -> str:
        return (
            f"This was by rejection ABC [@pritchard1999] with the {self.distance} "
            f"distance, from {run['simulations']:,.0f} simulations of each, of which "
            f"{run['effective_draws']:,.0f} in all were kept."
        )

    def describe(self) -> str:
        return self._describe("choice between scenarios by rejection ABC", self._listed())


class Classifier(ScenarioChoice):
    """The probabilities of scenarios, [by a classifier](choice.md) trained on their simulations."""

    method: Literal["classifier"]
    statistics: Annotated[list[str], Field(min_length=1)] | None = None
    """The statistics to use. By default, all observed."""
    training: Count | None = None
    """Simulations to learn from, of each scenario. By default half, and 200,000 in all at most."""
    vary_data: bool = False
    """Choose again [with each locus left out](analyse.md#how-far-the-answer-moves), and with other
    repeat units and treatments of stray alleles."""
    assuming: Annotated[dict[str, Constraint], Field(max_length=MOST_CHOICES)] = {}
    """Choose again from only the simulations that meet each condition, such as
    `few steps are long: p < 0.1`."""

    def compared(self, study: Context) -> list[str]:
        """Returns the sorted names of the statistics that the networks see."""
        observed = study.statistics()
        compared: set[str] = set()
        for model in self._models(study, self.statistics):
            compared.update(check_statistics(self.statistics, model, observed))
        return sorted(compared)

    def trained_on(self, study: Context) -> int:
        """Returns how many simulations of each scenario train the networks."""
        tables, count = len(self.members), study.simulations.count
        width = len(self.compared(study)) * tables
        usual = max(_USUAL_MOST_TRAINING // tables, _LEAST_TRAINING)
        size = training_size(self.training, count, width)
        return size if self.training else min(size, usual)

    def check(self, study: Context) -> None:
        self.trained_on(study)
        if self.vary_data and not study.frequencies:
            raise Problem("this needs a file of genotypes or sequences; remove it", "vary_data")
        for words, condition in self.assuming.items():
            for scenario in self.members:
                known = study.setup(scenario).estimated
                for name in set(names(condition)) - set(known):
                    message = f"{scenario} does not estimate {name}; {suggest(name, known)}"
                    raise Problem(message, "assuming", words)

    def in_a_paper(self, run: Run) -> str:
        again = []
        if self.vary_data:
            again.append(
                "with each locus left out and any other repeat units and treatments of stray "
                "alleles"
            )
        if self.assuming:
            again.append(f"assuming in turn that {'; '.join(self.assuming)}")
        repeats = f" The comparison was repeated {', and '.join(again)}." if again else ""
        return (
            "This was by ABC with a classifier, after [@@pudlo2016]: neural "
            f"networks [@pedregosa2011] were trained on part of {run['simulations']:,.0f} "
            "simulations of each, and a scenario's probability is its weighted share of the "
            f"{run['effective_draws']:,.0f} held-out simulations scored most like the data."
        ) + repeats

    def describe(self) -> str:
        return (
            "choice between scenarios by neural networks, with probabilities from the held-out "
            f"simulations that they score like the data; scenario {', '.join(self._listed())}."
        )


def shard_size(study: Context, scenario: str) -> int:
    """Returns the simulations per job: some ten seconds' work, or more if jobs would be many."""
    settings, size = study.simulations, study.setups[scenario].model.shard_size
    is_cap = any(each.accept for each in study.analyses_of(Abc).values())
    while settings.count > _USUAL_MOST_SHARDS * size and not is_cap:
        size *= 10
    return settings.shard_size or size


def _shards(study: Context, scenarios: Sequence[str]) -> dict[Hashable, int]:
    """Returns the number of shards in each scenario's table, keyed by what determines its draws."""
    count = study.simulations.count
    sizes = {each: shard_size(study, each) for each in scenarios}
    return {
        (study.setups[scenario].model_dump_json(), study.seed, size, count): -(-count // size)
        for scenario, size in sizes.items()
    }
