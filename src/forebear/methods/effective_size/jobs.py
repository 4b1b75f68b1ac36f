"""The job of `method: ne`, and the table that sets a study's estimates of size side by side."""

from dataclasses import dataclass

from forebear.jobs.planned import Jobs
from forebear.jobs.spec import File, Spec
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.effective_size.findings import NeFile
from forebear.methods.effective_size.settings import EffectiveSize
from forebear.methods.shared.analysis import Estimator
from forebear.methods.shared.context import Context
from forebear.methods.shared.planning import (
    GenotypesSpec,
    JointWork,
    Method,
    Outputs,
    Table,
    Task,
)
from forebear.plotting.settings import FigureSpec
from forebear.posterior.point_estimates import PointEstimatesFile
from forebear.scenarios.setup import Setup

_SIDE_BY_SIDE = "effective-sizes.tsv"


@dataclass(frozen=True, kw_only=True)
class EffectiveSizeSpec(GenotypesSpec):
    rule = "effective_size"

    analysis: EffectiveSize

    def kernels(self) -> list[str]:
        return [] if self.analysis.generations else ["methods.effective_size.correlations"]


@dataclass(frozen=True, kw_only=True)
class EffectiveSizeFigure(FigureSpec):
    rule = "plot_effective_size"
    caption = (
        "Estimates of effective size with their 95 % intervals; an arrow goes on to infinity. For"
        " samples over time, also the likelihood."
    )

    findings: NeFile


@dataclass(frozen=True, kw_only=True)
class SideBySideSpec(Spec):
    rule = "effective_sizes"

    estimates: File
    recent: dict[str, NeFile]  # by analysis
    coalescent: dict[str, dict[str, str]]  # by analysis, what each size refers to


@dataclass(frozen=True, kw_only=True)
class NeComparisonFigure(FigureSpec):
    rule = "plot_effective_size"
    caption = (
        "Every estimate of effective size, with its 95 % interval. They refer to different"
        " generations, as the table of effective sizes says, and need not agree."
    )

    table: File


def _sizes_of(setup: Setup) -> dict[str, str]:
    """Returns, for each parameter that is a deme's size, words for which deme and when."""
    if not isinstance(setup.model, Coalescent) or not setup.model.graph:
        return {}
    found: dict[str, str] = {}
    for deme in setup.model.graph.resolved():
        starts = [deme.start_time, *(epoch.end_time for epoch in deme.epochs)]
        for start, epoch in reversed(list(zip(starts, deme.epochs, strict=False))):
            end = f"{epoch.end_time} generations ago" if epoch.end_time else "the latest sample"
            since = "the genes' common ancestors" if start is None else f"{start} generations ago"
            ends = {epoch.end_size: f"as a change ends, at {end}"}
            ends[epoch.start_size] = (
                f"from {since} to {end}"
                if epoch.start_size == epoch.end_size
                else f"as a change begins, at {since}"
            )
            for size, when in ends.items():
                if size in setup.estimated:
                    found.setdefault(str(size), f"the coalescent size of {deme.name}, {when}")
    return found


class _SideBySide(JointWork):
    """Collects a study's estimates of size, and plans their table if two analyses give any."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self.recent: dict[str, NeFile] = {}
        self.study: Context

    def finish(self) -> Outputs:
        coalescent = {
            name: sizes
            for name, each in self.study.analyses_of(Estimator).items()
            if each.method != "prior" and (sizes := _sizes_of(self.study.setups[each.scenario]))
        }
        if len(coalescent) + len(self.recent) < 2:
            return Outputs()
        estimates, table = self.jobs.file("estimates.tsv"), self.jobs.file(_SIDE_BY_SIDE)
        self.jobs.add(
            SideBySideSpec(estimates=estimates, recent=self.recent, coalescent=coalescent)
        )
        return Outputs(
            tables=[Table("", "Effective sizes side by side", table, is_open=True)],
            figures={"effective--sizes": NeComparisonFigure(table=table, style=self.study.figures)},
        )


def _plan(analysis: EffectiveSize, task: Task) -> Outputs:
    assert task.genotypes
    task.add(EffectiveSizeSpec(analysis=analysis, source=task.genotypes))
    folder = task.jobs.path("effective-size", task.label)
    findings = NeFile(folder / "findings.json")
    if not task.in_sweep:
        together = task.joint(_SideBySide)
        together.study = task.study
        together.recent[task.name] = findings
    return Outputs(
        estimates=PointEstimatesFile(folder / "estimates.json"),
        tables=[Table(task.name, "what each size rests on", File(folder / "details.tsv"))],
        figures={task.name: EffectiveSizeFigure(findings=findings, style=task.study.figures)},
    )


METHODS = (Method(EffectiveSize, _plan, results=("effective-size/*", _SIDE_BY_SIDE)),)
