"""The jobs of the bottleneck tests, and of the two experiments on them."""

from dataclasses import dataclass

from forebear.data.stored import FrequenciesFile
from forebear.jobs.spec import File, Spec
from forebear.methods.bottleneck.result import BottleneckFile
from forebear.methods.bottleneck.settings import TABLES, Bottleneck, DiversityExcess, RejectionRates
from forebear.methods.shared.experiment import (
    ExperimentFigure,
    ExperimentSpec,
    add_experiment,
    plan_experiment,
)
from forebear.methods.shared.planning import Method, Outputs, Table, Task
from forebear.plotting.settings import FigureSpec

_IN_THE_TERMINAL = ("population", "test", "p_excess", "p_deficit", "verdict")


@dataclass(frozen=True, kw_only=True)
class BottleneckSpec(Spec):
    rule = "bottleneck"

    analysis: Bottleneck
    frequencies: FrequenciesFile
    seed: int

    def kernels(self) -> list[str]:
        return ["markers.microsatellites.simulator"]


@dataclass(frozen=True, kw_only=True)
class BottleneckFigure(FigureSpec):
    rule = "plot_bottleneck"
    caption = (
        "Each locus's gene diversity against its equilibrium expectation; the calibrated test"
        " under several mutation models; and the alleles by frequency."
    )

    result: BottleneckFile


@dataclass(frozen=True, kw_only=True)
class DiversityExcessSpec(ExperimentSpec):
    rule = "bottleneck_power"

    analysis: DiversityExcess


@dataclass(frozen=True, kw_only=True)
class DiversityExcessFigure(ExperimentFigure):
    rule = "plot_bottleneck"
    caption = "Polymorphic loci against what as many alleles give at equilibrium."


@dataclass(frozen=True, kw_only=True)
class RejectionRatesSpec(ExperimentSpec):
    rule = "bottleneck_power"

    analysis: RejectionRates


@dataclass(frozen=True, kw_only=True)
class RejectionRatesFigure(ExperimentFigure):
    rule = "plot_bottleneck"
    caption = "How often each test rejects at 5 %, with 95 % Monte Carlo intervals."

    directions: list[str]
    individuals: list[int]
    loci: list[int]


def _plan_tests(analysis: Bottleneck, task: Task) -> Outputs:
    task.add(BottleneckSpec(analysis=analysis, frequencies=task.frequencies, seed=task.study.seed))
    folder = task.jobs.path("bottleneck", task.name)
    tables = [
        Table(
            task.name,
            name.replace("-", " "),
            File(folder / f"{name}.tsv"),
            is_open=name == "tests",
            terminal_columns=_IN_THE_TERMINAL if name == "tests" else (),
            is_in_answer=name == "tests",
        )
        for name in TABLES
    ]
    result = BottleneckFile(folder / "result.json")
    figure = BottleneckFigure(result=result, style=task.study.figures)
    return Outputs(tables=tables, figures={task.name: figure})


def _plan_rates(analysis: RejectionRates, task: Task) -> Outputs:
    table = add_experiment(RejectionRatesSpec, analysis, task)
    figure = RejectionRatesFigure(
        table=table,
        titles=dict(task.study.titles),
        directions=list(analysis.show),
        individuals=analysis.individuals,
        loci=analysis.loci,
        style=task.study.figures,
    )
    return Outputs(figures={task.name: figure}, files=[table])


METHODS = (
    Method(Bottleneck, _plan_tests, results=("bottleneck/*",)),
    Method(DiversityExcess, plan_experiment(DiversityExcessSpec, DiversityExcessFigure)),
    Method(RejectionRates, _plan_rates),
)
