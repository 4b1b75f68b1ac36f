"""The jobs of the experiments: for each a table and a figure."""

from dataclasses import dataclass, replace

from forebear.jobs.spec import File, Spec
from forebear.methods.experiments.settings import (
    AlleleSpectrum,
    Differentiation,
    Paths,
    Speed,
    TreeMoments,
    Trees,
    WaitingTimes,
)
from forebear.methods.shared.experiment import ExperimentFigure, ExperimentSpec, plan_experiment
from forebear.methods.shared.planning import Method, Outputs, Task


@dataclass(frozen=True, kw_only=True)
class PathsSpec(ExperimentSpec):
    rule = "experiment"

    analysis: Paths


@dataclass(frozen=True, kw_only=True)
class PathsFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "Simulated ratios of mutant to original couples, with the limit for large numbers."


@dataclass(frozen=True, kw_only=True)
class TreesSpec(ExperimentSpec):
    rule = "experiment"

    analysis: Trees


@dataclass(frozen=True, kw_only=True)
class TreesFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "Simulated genealogies."


@dataclass(frozen=True, kw_only=True)
class WaitingTimesSpec(ExperimentSpec):
    rule = "experiment"

    analysis: WaitingTimes


@dataclass(frozen=True, kw_only=True)
class WaitingTimesFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "The wait for two lineages to meet, simulated and in theory."


@dataclass(frozen=True, kw_only=True)
class TreeMomentsSpec(ExperimentSpec):
    rule = "experiment"

    analysis: TreeMoments


@dataclass(frozen=True, kw_only=True)
class TreeMomentsFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "Simulated means and variances as ratios to the theory's."


@dataclass(frozen=True, kw_only=True)
class AlleleSpectrumSpec(ExperimentSpec):
    rule = "experiment"

    analysis: AlleleSpectrum


@dataclass(frozen=True, kw_only=True)
class AlleleSpectrumFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "How many genes carry each allele."


@dataclass(frozen=True, kw_only=True)
class SpeedSpec(ExperimentSpec):
    rule = "experiment"

    analysis: Speed


@dataclass(frozen=True, kw_only=True)
class SpeedFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "The time that one simulation takes."


@dataclass(frozen=True, kw_only=True)
class DifferentiationSpec(ExperimentSpec):
    rule = "experiment"

    analysis: Differentiation


@dataclass(frozen=True, kw_only=True)
class DifferentiationFigure(ExperimentFigure):
    rule = "plot_experiment"
    caption = "Differentiation against distance, simulated and in theory."


@dataclass(frozen=True, kw_only=True)
class NewickSpec(Spec):
    rule = "newick"

    table: File


def _plan_trees(analysis: Trees, task: Task) -> Outputs:
    outputs = plan_experiment(TreesSpec, TreesFigure)(analysis, task)
    (table,) = outputs.files
    task.add(NewickSpec(table=table))
    return replace(outputs, files=[table, task.jobs.file("trees", f"{task.name}.nwk")])


METHODS = (
    Method(Paths, plan_experiment(PathsSpec, PathsFigure)),
    Method(Trees, _plan_trees, results=("trees/*",)),
    Method(WaitingTimes, plan_experiment(WaitingTimesSpec, WaitingTimesFigure)),
    Method(TreeMoments, plan_experiment(TreeMomentsSpec, TreeMomentsFigure)),
    Method(AlleleSpectrum, plan_experiment(AlleleSpectrumSpec, AlleleSpectrumFigure)),
    Method(Speed, plan_experiment(SpeedSpec, SpeedFigure)),
    Method(Differentiation, plan_experiment(DifferentiationSpec, DifferentiationFigure)),
)
