"""The jobs that read a reference table: rejection, its checks, and the choice between scenarios."""

from dataclasses import dataclass, field, replace

from forebear.data.stored import StatisticsFile
from forebear.jobs.spec import File, Spec, digest
from forebear.methods.abc.pools import NetworkFile, Pools, StoredTable
from forebear.methods.abc.settings import Abc, Classifier, ModelChoice
from forebear.methods.abc.smc.steps import SMC
from forebear.methods.shared.planning import Check, Method, Outputs, Posterior, ScenarioSpec, Task
from forebear.models.setup import Setup
from forebear.plotting.settings import FigureSpec


@dataclass(frozen=True, kw_only=True)
class _AnalysisSpec(ScenarioSpec):
    analysis: Abc
    observed: StatisticsFile
    table: StoredTable


@dataclass(frozen=True, kw_only=True)
class LearnSpec(Spec):
    rule = "learn"
    step = "training:learn"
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
    step = "rejection:write_accepted"


@dataclass(frozen=True, kw_only=True)
class CheckSpec(_AnalysisSpec):
    rule = "check"

    sample: File
    derived: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PredictiveSpec(CheckSpec):
    step = "checks.predictive:step"


@dataclass(frozen=True, kw_only=True)
class CalibrationSpec(CheckSpec):
    step = "checks.calibration:step"


@dataclass(frozen=True, kw_only=True)
class ToleranceSpec(CheckSpec):
    step = "checks.tolerance:step"


@dataclass(frozen=True, kw_only=True)
class ChoiceSpec(Spec):
    rule = "check"
    step = "model_choice:step"

    analysis: ModelChoice
    seed: int
    observed: StatisticsFile
    setups: dict[str, Setup]  # by scenario, as are the tables
    tables: dict[str, StoredTable]

    def modules(self) -> list[str]:
        return [setup.model.module for setup in self.setups.values()]


@dataclass(frozen=True, kw_only=True)
class ClassifySpec(Spec):
    rule = "classify"
    step = "classifier:step"

    analysis: Classifier
    seed: int
    observed: StatisticsFile
    statistics: list[str]
    training: int
    tables: dict[str, File]  # by scenario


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
    step = "figures.predictive:draw"
    caption = (
        "Each observed statistic against simulations from the prior and from the posterior. A"
        " value far in a tail is one that the model struggles to produce."
    )


@dataclass(frozen=True, kw_only=True)
class CalibrationFigure(CheckFigure):
    step = "figures.calibration:draw"
    caption = (
        "Estimates against the true values of pseudo-observed data sets. Points near the "
        "diagonal mean that data of this kind are informative."
    )


@dataclass(frozen=True, kw_only=True)
class ToleranceFigure(CheckFigure):
    step = "figures.tolerance:draw"
    caption = (
        "Posterior means and 95 % intervals as the tolerance changes. A trend at the chosen "
        "tolerance means that more simulations would change the answer."
    )


@dataclass(frozen=True, kw_only=True)
class ChoiceFigure(_TablesFigure):
    step = "figures.model_choice:draw"
    caption = (
        "Posterior probabilities of the scenarios, and how often each is chosen for data "
        "simulated under each."
    )

    titles: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class ClassifierFigure(FigureSpec):
    step = "figures.classifier:draw"
    caption = (
        "The data among each scenario's simulations, on the axes that best part them; whether "
        "stated probabilities come true in test data; and the statistics that mattered most."
    )

    analysis: str
    projection: File
    reliability: File
    importance: File
    titles: dict[str, str]


_CHECKS: dict[str, tuple[type[CheckSpec], type[CheckFigure]]] = {
    "predictive": (PredictiveSpec, PredictiveFigure),
    "calibration": (CalibrationSpec, CalibrationFigure),
    "tolerance": (ToleranceSpec, ToleranceFigure),
}


def _check_files(task: Task, label: str) -> list[File]:
    return [task.steps.file("checks", label, f"{part}.tsv") for part in ("summary", "details")]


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
    task.steps.add(spec, name, place=task.place)
    network = NetworkFile(task.steps.path("simulations", f"learned--{name}.json"))
    return replace(table, network=network, training=training)


def _plan_check(
    kind: str, label: str, analysis: Abc, posterior: Posterior, task: Task
) -> tuple[Check, FigureSpec]:
    (spec, figure), calibrating = _CHECKS[kind], kind == "calibration"
    step = spec(
        analysis=analysis.without("checks", *([] if calibrating else ["pseudo_observed"])),
        setup=posterior.setup,
        seed=task.study.seed,
        observed=task.observed,
        table=_table(analysis, task, whole=calibrating),
        derived=posterior.derived if calibrating else {},
        sample=posterior.sample,
    )
    task.steps.add(step, label, place=task.place)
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
    summary, details = _check_files(task, task.name)
    figure = ChoiceFigure(
        analysis=task.name,
        summary=summary,
        details=details,
        titles=dict(study.titles),
        style=study.figures,
    )
    return Outputs(choice=Check(task.name, "model choice", summary), figures={task.name: figure})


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
        )
    )
    summary, confusion, reliability, importance, projection = (
        task.steps.file("choices", name, f"{part}.tsv")
        for part in ("summary", "confusion", "reliability", "importance", "projection")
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
    return Outputs(choice=Check(name, "scenario choice", summary), checks=checks, figures=figures)


METHODS = (
    Method(Abc, _plan_abc),
    Method(ModelChoice, _plan_choice),
    Method(Classifier, _plan_classifier, results=("choices/*",)),
    SMC,
)
