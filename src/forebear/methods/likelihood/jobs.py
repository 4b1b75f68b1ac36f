"""The jobs of a maximum-likelihood fit: rounds of design and evaluation, then the surface."""

from dataclasses import dataclass, replace

from forebear.data.stored import FrequenciesFile
from forebear.jobs.planned import Jobs
from forebear.jobs.spec import File, Spec
from forebear.likelihoods.countable import allele_states
from forebear.markers.sequences import SEQUENCES
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.likelihood.result import DesignFile, EvaluationsFile, FitFile
from forebear.methods.likelihood.settings import MaximumLikelihood, SamplerEfficiency
from forebear.methods.shared.experiment import ExperimentFigure, ExperimentSpec, plan_experiment
from forebear.methods.shared.planning import (
    JointWork,
    Method,
    Outputs,
    ScenarioSpec,
    Table,
    Task,
)
from forebear.plotting.settings import FigureSpec
from forebear.posterior.point_estimates import PointEstimatesFile
from forebear.scenarios.setup import Setup

_RATIOS = "likelihood-ratios.tsv"


@dataclass(frozen=True, kw_only=True)
class _AnalysisSpec(ScenarioSpec):
    analysis: MaximumLikelihood


@dataclass(frozen=True, kw_only=True)
class DesignSpec(_AnalysisSpec):
    """The job that chooses a round's points, from the evaluations of the earlier rounds."""

    rule = "design"

    round: int
    earlier: list[EvaluationsFile]


@dataclass(frozen=True, kw_only=True)
class EvaluateSpec(_AnalysisSpec):
    """The job that estimates the likelihood at one shard of a round's points."""

    rule = "evaluate"

    frequencies: FrequenciesFile
    round: int
    design: DesignFile
    shard: int
    shards: int

    def kernels(self) -> list[str]:
        return [f"methods.likelihood.{self.setup.model.marker_kinds[0]}"]


@dataclass(frozen=True, kw_only=True)
class FitSpec(_AnalysisSpec):
    """The job that finds the maximum and the intervals."""

    rule = "fit"

    frequencies: FrequenciesFile
    derived: dict[str, str]
    # None in a sweep, whose points are parallel already: there one job runs all the rounds.
    evaluated: list[EvaluationsFile] | None

    def kernels(self) -> list[str]:
        return [f"methods.likelihood.{self.setup.model.marker_kinds[0]}"]


@dataclass(frozen=True, kw_only=True)
class AgesSpec(Spec):
    """The job that tabulates the ages in a fit's gene trees."""

    rule = "ages"

    fit: FitFile


@dataclass(frozen=True, kw_only=True)
class GeneTreeFigure(FigureSpec):
    rule = "plot_likelihood"
    caption = (
        "The gene tree, of four loci at most. Each dot is a mutation at its mean age, with"
        " its site; their order within a branch is unknown. Under each haplotype are its copies."
    )

    fit: FitFile
    populations: list[str]


@dataclass(frozen=True)
class Candidate:
    """One of the fitted scenarios to compare, and the simpler one to test it `against`."""

    name: str
    fit: FitFile
    against: str | None
    allele_states: int


@dataclass(frozen=True, kw_only=True)
class RatiosSpec(Spec):
    """The job that compares a study's fits."""

    rule = "ratios"

    candidates: list[Candidate]


@dataclass(frozen=True, kw_only=True)
class ProfilesFigure(FigureSpec):
    rule = "plot_likelihood"
    caption = (
        "Profile log-likelihoods over the estimated points, and the kriged surface for each "
        "pair of parameters, with the others at their best."
    )

    analysis: str
    fit: FitFile
    setup: Setup
    truth: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class SamplerEfficiencySpec(ExperimentSpec):
    rule = "sampler_efficiency"

    analysis: SamplerEfficiency

    def kernels(self) -> list[str]:
        return [*super().kernels(), "methods.likelihood.microsatellites"]


@dataclass(frozen=True, kw_only=True)
class SamplerEfficiencyFigure(ExperimentFigure):
    rule = "plot_likelihood"
    caption = "What each proposal needs to estimate a typical locus within 10 %."


class _Comparison(JointWork):
    """Collects a study's fits, and plans their comparison if there are two or more."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self.candidates: list[Candidate] = []

    def finish(self) -> Outputs:
        if len(self.candidates) < 2:
            return Outputs()
        self.jobs.add(RatiosSpec(candidates=self.candidates))
        table = Table("", "Histories compared", self.jobs.file(_RATIOS), is_open=True)
        return Outputs(tables=[table])


def _plan_rounds(own: MaximumLikelihood, shards: int, task: Task) -> list[EvaluationsFile]:
    """Adds the jobs of every round, and returns the files of their evaluations."""
    setup, seed = task.study.setups[own.scenario], task.study.seed
    evaluated: list[EvaluationsFile] = []
    if not setup.estimated:
        return evaluated
    for number in range(1, own.rounds + 1):
        folder = task.jobs.path("likelihood", task.name, f"round-{number}")
        design = DesignSpec(
            analysis=own, setup=setup, seed=seed, round=number, earlier=[*evaluated]
        )
        task.add(design, number)
        for shard in range(shards):
            spec = EvaluateSpec(
                analysis=own,
                setup=setup,
                seed=seed,
                frequencies=task.frequencies,
                round=number,
                design=DesignFile(folder / "design.json"),
                shard=shard,
                shards=shards,
            )
            task.add(spec, number, shard)
            evaluated.append(EvaluationsFile(folder / f"shard-{shard}.json"))
    return evaluated


def _plan_fit(analysis: MaximumLikelihood, task: Task) -> Outputs:
    study = task.study
    own = analysis.for_model(study.setups[analysis.scenario].model).without("against", "shards")
    setup = study.setups[own.scenario]
    path = task.jobs.path("likelihood", task.label, "fit.json")
    task.add(
        FitSpec(
            analysis=own,
            setup=setup,
            seed=study.seed,
            frequencies=task.frequencies,
            derived=study.derived[own.scenario],
            evaluated=None if task.in_sweep else _plan_rounds(own, analysis.shards, task),
        )
    )
    if not task.in_sweep:
        task.joint(_Comparison).candidates.append(
            Candidate(task.name, FitFile(path), analysis.against, allele_states(setup.model))
        )
    figure = ProfilesFigure(
        analysis=task.name,
        fit=FitFile(path),
        setup=setup,
        truth=study.truths[own.scenario],
        style=study.figures,
    )
    figures: dict[str, FigureSpec] = {task.name: figure} if setup.estimated else {}
    tables = []
    model = setup.model
    if isinstance(model, Coalescent) and model.marker.name == SEQUENCES and not task.in_sweep:
        task.add(AgesSpec(fit=FitFile(path)))
        tables.append(Table(task.name, "ages, in generations", File(path.with_name("ages.tsv"))))
        samples = [each.name for each in model.populations]
        figures[f"{task.name}--gene-tree"] = GeneTreeFigure(
            fit=FitFile(path), populations=samples, style=study.figures
        )
    return Outputs(estimates=PointEstimatesFile(path), figures=figures, tables=tables)


def _plan_efficiency(analysis: SamplerEfficiency, task: Task) -> Outputs:
    outputs = plan_experiment(SamplerEfficiencySpec, SamplerEfficiencyFigure)(analysis, task)
    (table,) = outputs.files
    return replace(outputs, tables=[Table(task.name, "proposals compared", table)])


METHODS = (
    Method(MaximumLikelihood, _plan_fit, results=("likelihood/*", _RATIOS)),
    Method(SamplerEfficiency, _plan_efficiency),
)
