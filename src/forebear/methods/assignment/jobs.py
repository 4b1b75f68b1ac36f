"""The one job of `method: assign`, and its figure."""

from dataclasses import dataclass

from forebear.data.stored import GenotypeFile, checksum
from forebear.jobs.spec import File
from forebear.methods.assignment.findings import AssignmentFile
from forebear.methods.assignment.settings import Assignment
from forebear.methods.shared.planning import GenotypesSpec, Method, Outputs, Table, Task
from forebear.plotting.settings import FigureSpec
from forebear.posterior.point_estimates import PointEstimatesFile

_IN_THE_TERMINAL = ("individual", "population", "assigned", "verdict")


@dataclass(frozen=True, kw_only=True)
class AssignSpec(GenotypesSpec):
    rule = "assign"

    analysis: Assignment
    unknown: GenotypeFile | None
    seed: int


@dataclass(frozen=True, kw_only=True)
class AssignmentFigure(FigureSpec):
    rule = "plot_assignment"
    caption = (
        "Above, each individual's probability of coming from each source. Below, where the members"
        " of each reference are assigned, when each is left out of its own sample."
    )

    findings: AssignmentFile


def _plan(analysis: Assignment, task: Task) -> Outputs:
    assert task.genotypes
    study = task.study
    unknown = None
    if analysis.unknown:
        path = (study.folder / analysis.unknown).absolute()
        unknown = GenotypeFile(path, checksum(path), study.reading)
    task.add(AssignSpec(analysis=analysis, source=task.genotypes, unknown=unknown, seed=study.seed))
    folder = task.jobs.path("assignment", task.label)

    def table(name: str, title: str, is_open: bool = False, columns: tuple[str, ...] = ()) -> Table:
        return Table(task.name, title, File(folder / f"{name}.tsv"), is_open, columns)

    figure = AssignmentFigure(
        findings=AssignmentFile(folder / "findings.json"), style=study.figures
    )
    return Outputs(
        estimates=PointEstimatesFile(folder / "estimates.json"),
        tables=[
            table("singled-out", "migrants, and those that fit no source", True, _IN_THE_TERMINAL),
            table("accuracy", "the share of each reference that goes back to it", True),
            table("individuals", "every individual"),
            table("notes", "missing loci and unseen alleles"),
        ],
        figures={task.name: figure},
        files=[File(folder / f"{name}.tsv") for name in ("confusion", "sources")],
    )


METHODS = (Method(Assignment, _plan, results=("assignment/*",)),)
