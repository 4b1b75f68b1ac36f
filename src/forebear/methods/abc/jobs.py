"""The jobs that read a reference table: rejection, its checks, and the choice between scenarios."""

from dataclasses import dataclass, field, replace

from forebear.data.stored import FrequenciesFile, GenotypeFile, StatisticsFile
from forebear.jobs.spec import File, JsonFile, Spec, digest
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.abc.pools import NetworkFile, Pools, StoredTable
from forebear.methods.abc.settings import Abc, Classifier, ModelChoice
from forebear.methods.abc.smc.jobs import SMC
from forebear.methods.shared.planning import (
    Check,
    Chosen,
    Method,
    Outputs,
    Posterior,
    ScenarioSpec,
    Task,
)
from forebear.plotting.settings import FigureSpec
from forebear.scenarios.setup import Setup


@dataclass(frozen=True, kw_only=True)
class _AnalysisSpec(ScenarioSpec):
    analysis: Abc
    observed: StatisticsFile
    table: StoredTable


@dataclass(frozen=True, kw_only=True)
class LearnSpec(Spec):
    """Trains summary statistics on the first `training` draws of a reference table."""

    rule = "learn"
    uses_data = False

    table: File
    training: int
    statistics: list[str]
    estimated: list[str]
    derived: list[str]
    seed: int


@dataclass(frozen=True, kw_only=True)
class RejectSpec(_AnalysisSpec):
    """Accepts the simulations of a reference table that are nearest to the data."""

    rule = "reject"


@dataclass(frozen=True, kw_only=True)
class CheckSpec(_AnalysisSpec):
    """What every check of an ABC analysis needs. `sample` is the posterior that it checks."""

    rule = "check"

    sample: File
    derived: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PredictiveSpec(CheckSpec):
    """Compares the data with simulations from the prior and from the posterior."""


@dataclass(frozen=True, kw_only=True)
class CalibrationSpec(CheckSpec):
    """Repeats the analysis on simulated data sets whose true values are known."""


@dataclass(frozen=True, kw_only=True)
class ToleranceSpec(CheckSpec):
    """Repeats the analysis at other tolerances."""


@dataclass(frozen=True, kw_only=True)
class ChoiceSpec(Spec):
    """Chooses between scenarios by rejection on their pooled reference tables."""

    rule = "check"

    analysis: ModelChoice
    seed: int
    observed: StatisticsFile
    setups: dict[str, Setup]  # by scenario, as are the tables
    tables: dict[str, StoredTable]

    def modules(self) -> list[str]:
        return [name for setup in self.setups.values() for name in setup.model.modules]


@dataclass(frozen=True)
class Variation:
    """The observed statistics after one change to the data, or under one assumption."""

    varied: str  # the kind of change, such as leaving out a locus
    variation: str  # this particular change, in words
    statistics: dict[str, float]


class VariationsFile(JsonFile[list[Variation]]):
    """The data's statistics, had they been a little different."""


@dataclass(frozen=True, kw_only=True)
class VarySpec(Spec):
    """Computes the observed statistics under each variation of the data."""

    rule = "vary_data"

    model: Coalescent
    observed: StatisticsFile
    frequencies: FrequenciesFile
    genotypes: GenotypeFile | None
    rarefy: int | None


@dataclass(frozen=True, kw_only=True)
class ClassifySpec(Spec):
    """Chooses between scenarios by networks that learn from `training` draws of each."""

    rule = "classify"

    analysis: Classifier
    seed: int
    observed: StatisticsFile
    statistics: list[str]
    training: int
    tables: dict[str, File]  # by scenario
    variations: VariationsFile | None = None


@dataclass(frozen=True, kw_only=True)
class _AbcFigure(FigureSpec):
    rule = "plot_abc"


@dataclass(frozen=True, kw_only=True)
class _TablesFigure(_AbcFigure):
    analysis: str
    summary: File
    details: File


@dataclass(frozen=True, kw_only=True)
class CheckFigure(_TablesFigure):
    setup: Setup


@dataclass(frozen=True, kw_only=True)
class PredictiveFigure(CheckFigure):
    caption = (
        "Each observed statistic against simulations from the prior and from the posterior. A"
        " value far in a tail is one that the model struggles to produce."
    )


@dataclass(frozen=True, kw_only=True)
class CalibrationFigure(CheckFigure):
    caption = (
        "Estimates against the true values of pseudo-observed data sets. Points near the "
        "diagonal mean that data of this kind are informative."
    )


@dataclass(frozen=True, kw_only=True)
class ToleranceFigure(CheckFigure):
    caption = (
        "Posterior means and 95 % intervals as the tolerance changes. A trend at the chosen "
        "tolerance means that more simulations would change the answer."
    )


@dataclass(frozen=True, kw_only=True)
class AmongFigure(_AbcFigure):
    caption = (
        "Each observed statistic among those of the accepted simulations. A value outside them "
        "is one that the model struggles to produce."
    )

    analysis: str
    sample: File
    observed: StatisticsFile


@dataclass(frozen=True, kw_only=True)
class ChoiceFigure(_TablesFigure):
    caption = (
        "Posterior probabilities of the scenarios, and how often each is chosen for data "
        "simulated under each."
    )

    titles: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class ClassifierFigure(_AbcFigure):
    caption = (
        "The data among each scenario's simulations, on the axes that best part them; whether "
        "stated probabilities come true in test data; and the statistics that mattered most."
    )

    analysis: str
    projection: File
    reliability: File
    importance: File
    titles: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class SensitivityFigure(_AbcFigure):
    caption = (
        "How far the answer moves: each scenario's probability under other assumptions, and with "
        "the data read in other ways. The dotted line is the answer as it stands."
    )

    table: File
    titles: dict[str, str]


_CHECKS: dict[str, tuple[type[CheckSpec], type[CheckFigure]]] = {
    "predictive": (PredictiveSpec, PredictiveFigure),
    "calibration": (CalibrationSpec, CalibrationFigure),
    "tolerance": (ToleranceSpec, ToleranceFigure),
}


def _check_files(task: Task, label: str) -> list[File]:
    return [task.jobs.file("checks", label, f"{part}.tsv") for part in ("summary", "details")]


def _plan_table(analysis: Abc, task: Task, whole: bool) -> StoredTable:
    """Plans the analysis's reference table, and the network of a learned distance.

    `whole` asks that every simulation be kept, and not only the nearest.
    """
    training = analysis.trained_on(task.study)
    table = task.joint(Pools).use(task, analysis.scenario, analysis, whole or bool(training))
    if not training:
        return table
    spec = LearnSpec(
        table=table.file,
        training=training,
        statistics=analysis.compared(task.study),
        estimated=task.study.setups[analysis.scenario].estimated,
        derived=list(task.study.derived[analysis.scenario].values()),
        seed=task.study.seed,
    )
    name = digest(spec)[:8]  # analyses that differ only in their tolerance share it
    task.jobs.add(spec, name, place=task.place)
    network = NetworkFile(task.jobs.path("simulations", f"learned--{name}.json"))
    return replace(table, network=network, training=training)


def _plan_check(
    kind: str, label: str, analysis: Abc, posterior: Posterior, task: Task
) -> tuple[Check, FigureSpec]:
    """Adds the job of one kind of check, and returns its summary and its figure."""
    spec, figure = _CHECKS[kind]
    calibrating = kind == "calibration"
    unused = ["checks"] if calibrating else ["checks", "pseudo_observed"]
    job = spec(
        analysis=analysis.without(*unused),
        setup=posterior.setup,
        seed=task.study.seed,
        observed=task.observed,
        table=_plan_table(analysis, task, whole=calibrating),
        derived=posterior.derived if calibrating else {},
        sample=posterior.sample,
    )
    task.jobs.add(job, label, place=task.place)
    summary, details = _check_files(task, label)
    return Check(task.name, kind, summary), figure(
        analysis=task.name,
        summary=summary,
        details=details,
        setup=posterior.setup,
        style=task.study.figures,
    )


def _plan_abc(analysis: Abc, task: Task) -> Outputs:
    posterior = task.posterior(analysis)
    task.add(
        RejectSpec(
            analysis=analysis.without("checks", "pseudo_observed"),
            setup=posterior.setup,
            seed=task.study.seed,
            observed=task.observed,
            table=_plan_table(analysis, task, whole=False),
        )
    )
    if task.in_sweep:
        return Outputs(posterior=posterior)
    model, style = posterior.setup.model, task.study.figures
    accepted_figure = model.accepted_figure(task.name, posterior.sample, task.observed, style)
    abc_analyses = task.study.analyses_of(Abc)
    has_predictive_check = any("predictive" in each.checks for each in abc_analyses.values())
    if not (accepted_figure or has_predictive_check) and task.name == next(iter(abc_analyses)):
        accepted_figure = AmongFigure(
            analysis=task.name, sample=posterior.sample, observed=task.observed, style=style
        )
    figures = {f"accepted-{task.name}": accepted_figure} if accepted_figure else {}
    checks = []
    for kind in analysis.checks:
        label = f"{task.name}--{kind}"
        check, figures[label] = _plan_check(kind, label, analysis, posterior, task)
        checks.append(check)
    return Outputs(posterior=posterior, checks=checks, figures=figures)


def _plan_choice(analysis: ModelChoice, task: Task) -> Outputs:
    study, scenarios = task.study, analysis.members
    pools = task.joint(Pools)
    task.add(
        ChoiceSpec(
            analysis=analysis,
            seed=study.seed,
            observed=task.observed,
            setups={each: study.setups[each] for each in scenarios},
            tables={each: pools.use(task, each, analysis, whole=True) for each in scenarios},
        )
    )
    summary, details = _check_files(task, task.label)
    figure = ChoiceFigure(
        analysis=task.name,
        summary=summary,
        details=details,
        titles=dict(study.titles),
        style=study.figures,
    )
    return Outputs(
        choice=Chosen(task.name, "model choice", summary, details), figures={task.name: figure}
    )


def _plan_variations(task: Task) -> VariationsFile | None:
    """Adds the job that varies the model's own loci, and returns its file; None if it has none.

    Loci that belong to a named group stay as they are.
    """
    model, file = task.study.main.model, task.genotypes
    assert isinstance(model, Coalescent)
    if not model.loci:
        return None
    can_reread = model.marker.name == MICROSATELLITES
    spec = VarySpec(
        model=model,
        observed=task.observed,
        frequencies=task.frequencies,
        genotypes=file if can_reread and isinstance(file, GenotypeFile) else None,
        rarefy=task.study.rarefy,
    )
    task.jobs.add(spec, place=task.place)
    return VariationsFile(task.jobs.path("simulations", "variations.json"))


def _plan_classifier(analysis: Classifier, task: Task) -> Outputs:
    study, name = task.study, task.name
    pools = task.joint(Pools)
    task.add(
        ClassifySpec(
            analysis=analysis,
            seed=study.seed,
            observed=task.observed,
            statistics=analysis.compared(study),
            training=analysis.trained_on(study),
            tables={each: pools.use(task, each, analysis, True).file for each in analysis.members},
            variations=_plan_variations(task) if analysis.vary_data and not task.in_sweep else None,
        )
    )
    parts = ("summary", "confusion", "reliability", "importance", "projection", "sensitivity")
    summary, confusion, reliability, importance, projection, sensitivity = (
        task.jobs.file("choices", task.label, f"{part}.tsv") for part in parts
    )
    titles, style = dict(study.titles), study.figures
    figures = {
        name: ChoiceFigure(
            analysis=name, summary=summary, details=confusion, titles=titles, style=style
        ),
        f"{name}--evidence": ClassifierFigure(
            analysis=name,
            projection=projection,
            reliability=reliability,
            importance=importance,
            titles=titles,
            style=style,
        ),
    }
    checks = [
        Check(name, "confusion matrix", confusion),
        Check(name, "are its probabilities true?", reliability),
        Check(name, "the statistics that mattered", importance),
    ]
    if analysis.vary_data or analysis.assuming:
        checks.append(Check(name, "how far the answer moves", sensitivity))
        figures[f"{name}--sensitivity"] = SensitivityFigure(
            table=sensitivity, titles=titles, style=style
        )
    choice = Chosen(name, "scenario choice", summary, confusion, sensitivity)
    return Outputs(choice=choice, checks=checks, figures=figures)


METHODS = (
    Method(Abc, _plan_abc),
    Method(ModelChoice, _plan_choice),
    Method(Classifier, _plan_classifier, results=("choices/*",)),
    SMC,
)
