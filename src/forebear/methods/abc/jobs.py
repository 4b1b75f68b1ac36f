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
    rule = "reject"


@dataclass(frozen=True, kw_only=True)
class CheckSpec(_AnalysisSpec):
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
    varied: str  # its kind
    variation: str
    statistics: dict[str, float]


class VariationsFile(JsonFile[list[Variation]]):
    """The data's statistics, had they been a little different."""


@dataclass(frozen=True, kw_only=True)
class VarySpec(Spec):
    rule = "vary_data"

    model: Coalescent
    observed: StatisticsFile
    frequencies: FrequenciesFile
    genotypes: GenotypeFile | None
    rarefy: int | None


@dataclass(frozen=True, kw_only=True)
class ClassifySpec(Spec):
    rule = "classify"

    analysis: Classifier
    seed: int
    observed: StatisticsFile
    statistics: list[str]
    training: int
    tables: dict[str, File]  # by scenario
    variations: VariationsFile | None = None


@dataclass(frozen=True, kw_only=True)
class _TablesFigure(FigureSpec):
    analysis: str
    summary: File
    details: File


@dataclass(frozen=True, kw_only=True)
class CheckFigure(_TablesFigure):
    setup: Setup


@dataclass(frozen=True, kw_only=True)
class PredictiveFigure(CheckFigure):
    rule = "plot_abc"
    caption = (
        "Each observed statistic against simulations from the prior and from the posterior. A"
        " value far in a tail is one that the model struggles to produce."
    )


@dataclass(frozen=True, kw_only=True)
class CalibrationFigure(CheckFigure):
    rule = "plot_abc"
    caption = (
        "Estimates against the true values of pseudo-observed data sets. Points near the "
        "diagonal mean that data of this kind are informative."
    )


@dataclass(frozen=True, kw_only=True)
class ToleranceFigure(CheckFigure):
    rule = "plot_abc"
    caption = (
        "Posterior means and 95 % intervals as the tolerance changes. A trend at the chosen "
        "tolerance means that more simulations would change the answer."
    )


@dataclass(frozen=True, kw_only=True)
class AmongFigure(FigureSpec):
    rule = "plot_abc"
    caption = (
        "Each observed statistic among those of the accepted simulations. A value outside them "
        "is one that the model struggles to produce."
    )

    analysis: str
    sample: File
    observed: StatisticsFile


@dataclass(frozen=True, kw_only=True)
class ChoiceFigure(_TablesFigure):
    rule = "plot_abc"
    caption = (
        "Posterior probabilities of the scenarios, and how often each is chosen for data "
        "simulated under each."
    )

    titles: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class ClassifierFigure(FigureSpec):
    rule = "plot_abc"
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
class SensitivityFigure(FigureSpec):
    rule = "plot_abc"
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


def _table(analysis: Abc, task: Task, whole: bool) -> StoredTable:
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
    (spec, figure), calibrating = _CHECKS[kind], kind == "calibration"
    job = spec(
        analysis=analysis.without("checks", *([] if calibrating else ["pseudo_observed"])),
        setup=posterior.setup,
        seed=task.study.seed,
        observed=task.observed,
        table=_table(analysis, task, whole=calibrating),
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
            table=_table(analysis, task, whole=False),
        )
    )
    if task.in_sweep:
        return Outputs(posterior=posterior)
    model, style = posterior.setup.model, task.study.figures
    own = model.accepted_figure(task.name, posterior.sample, task.observed, style)
    every = task.study.analyses_of(Abc)
    is_shown = any("predictive" in each.checks for each in every.values())
    if not (own or is_shown) and task.name == next(iter(every)):
        own = AmongFigure(
            analysis=task.name, sample=posterior.sample, observed=task.observed, style=style
        )
    checks, figures = [], {f"accepted-{task.name}": own} if own else {}
    for kind in analysis.checks:
        label = f"{task.name}--{kind}"
        check, figures[label] = _plan_check(kind, label, analysis, posterior, task)
        checks.append(check)
    return Outputs(posterior=posterior, checks=checks, figures=figures)


def _plan_choice(analysis: ModelChoice, task: Task) -> Outputs:
    study, scenarios, pools = task.study, analysis.members, task.joint(Pools)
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
    """Of the model's own loci. Those of a group stay as they are."""
    model, file = task.study.main.model, task.genotypes
    assert isinstance(model, Coalescent)
    if not model.loci:
        return None
    spec = VarySpec(
        model=model,
        observed=task.observed,
        frequencies=task.frequencies,
        genotypes=file
        if isinstance(file, GenotypeFile) and model.marker.name == MICROSATELLITES
        else None,
        rarefy=task.study.rarefy,
    )
    task.jobs.add(spec, place=task.place)
    return VariationsFile(task.jobs.path("simulations", "variations.json"))


def _plan_classifier(analysis: Classifier, task: Task) -> Outputs:
    study, pools, name = task.study, task.joint(Pools), task.name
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
