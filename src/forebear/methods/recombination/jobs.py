"""The job of `method: recombination`."""

from dataclasses import dataclass

from forebear.data.stored import FrequenciesFile
from forebear.jobs.spec import File, Spec
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.recombination.findings import RecombinationFile
from forebear.methods.recombination.settings import Recombination
from forebear.methods.shared.planning import Method, Outputs, Table, Task
from forebear.plotting.settings import FigureSpec
from forebear.posterior.point_estimates import PointEstimatesFile


@dataclass(frozen=True, kw_only=True)
class RecombinationSpec(Spec):
    rule = "recombination"

    analysis: Recombination
    frequencies: FrequenciesFile
    populations: list[str]
    seed: int


@dataclass(frozen=True, kw_only=True)
class RecombinationFigure(FigureSpec):
    rule = "plot_recombination"
    caption = "ρ = 4Nr for each whole locus, with its 95 % interval; an arrow goes on to infinity."

    findings: RecombinationFile


def _plan(analysis: Recombination, task: Task) -> Outputs:
    model = task.study.main.model
    assert isinstance(model, Coalescent)
    names, seed = [each.name for each in model.populations], task.study.seed
    task.add(
        RecombinationSpec(
            analysis=analysis, frequencies=task.frequencies, populations=names, seed=seed
        )
    )
    folder = task.jobs.path("recombination", task.label)
    findings = RecombinationFile(folder / "findings.json")
    return Outputs(
        estimates=PointEstimatesFile(folder / "estimates.json"),
        tables=[Table(task.name, "what each rate rests on", File(folder / "details.tsv"))],
        figures={task.name: RecombinationFigure(findings=findings, style=task.study.figures)},
    )


METHODS = (Method(Recombination, _plan, results=("recombination/*",)),)
