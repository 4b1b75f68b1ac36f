"""Experiments: analyses that simulate from a model, need no data, and give a table and a figure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic import Field

from forebear.jobs.spec import File, Spec
from forebear.likelihoods.countable import check_not_abc_only
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.shared.analysis import Analysis, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.planning import Outputs, Task
from forebear.plotting.settings import FigureSpec
from forebear.scenarios.setup import Setup
from forebear.settings.base import MAIN, Count, Label, Problem

Replicates = Annotated[Count, Field(ge=2, le=10**7)]


def coalescent_of(setup: Setup) -> Coalescent:
    """Returns the scenario's model, which must be a coalescent."""
    assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
    return setup.model


class Experiment(Analysis):
    marker_kinds = (MICROSATELLITES,)
    has_own_table = True
    model_kind: ClassVar[str] = "coalescent"
    needs_fixed_parameters: ClassVar[bool] = True  # as theory does
    needs_stable_population: ClassVar[bool] = False

    scenarios: Annotated[list[Label], Field(min_length=1, max_length=12)] = [MAIN]
    """The scenarios to show."""

    def check(self, study: Context) -> None:
        for setup in map(study.setup, self.scenarios):
            if setup.model.kind != self.model_kind:
                message = f"this needs a model of kind {self.model_kind}; use another method"
                raise Problem(message, "method")
            if isinstance(setup.model, Coalescent):
                self.check_markers([setup.model.marker.name])
                check_not_abc_only(setup.model, self.method)
            if self.needs_fixed_parameters and setup.estimated:
                raise Problem(f"this needs fixed parameters; give {setup.estimated[0]} one value")
            if self.needs_stable_population and not coalescent_of(setup).is_stable:
                raise Problem(
                    "this needs one population of constant size, sampled now; use preset: constant"
                )
            self.check_scenario(setup)

    def check_scenario(self, setup: Setup) -> None:
        """Raises Problem if the scenario does not suit this particular experiment."""

    def in_a_paper(self, run: Run) -> str:
        return f"A simulation experiment was run, with no data ({self.method})."

    def describe(self) -> str:
        return f"simulation only ({self.method}); scenario {', '.join(self.scenarios)}."


@dataclass(frozen=True, kw_only=True)
class ExperimentSpec(Spec):
    """The job that makes an experiment's table. A subclass narrows `analysis` to its settings."""

    uses_data = False

    analysis: Experiment
    setups: dict[str, Setup]
    seed: int

    def kernels(self) -> list[str]:
        return sorted({name for setup in self.setups.values() for name in setup.model.kernels})


@dataclass(frozen=True, kw_only=True)
class ExperimentFigure(FigureSpec):
    """The job that draws an experiment's table."""

    uses_data = False

    table: File
    titles: dict[str, str]  # by scenario


def add_experiment(spec: type[ExperimentSpec], analysis: Experiment, task: Task) -> File:
    """Adds the experiment's job to the plan, and returns the table that it will write."""
    setups = {scenario: task.study.setups[scenario] for scenario in analysis.scenarios}
    task.add(spec(analysis=analysis, setups=setups, seed=task.study.seed))
    return task.jobs.file("tables", f"{task.name}.tsv")


def plan_experiment(
    spec: type[ExperimentSpec], figure: type[ExperimentFigure]
) -> Callable[[Experiment, Task], Outputs]:
    """Returns the planning function of an experiment whose figure needs only its table."""

    def plan(analysis: Experiment, task: Task) -> Outputs:
        table = add_experiment(spec, analysis, task)
        drawn = figure(table=table, titles=dict(task.study.titles), style=task.study.figures)
        return Outputs(figures={task.name: drawn}, files=[table])

    return plan
