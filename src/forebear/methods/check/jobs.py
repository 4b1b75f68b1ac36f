"""The jobs that check a study's genotypes."""

from dataclasses import dataclass, fields

from forebear.jobs.spec import JsonFile
from forebear.methods.check.findings import CheckFindings
from forebear.methods.check.ladders import Ladder
from forebear.methods.check.settings import DataCheck
from forebear.methods.shared.planning import GenotypesSpec, Method, Outputs, Task
from forebear.plotting.settings import FigureSpec

FOLDER = "data-check"
TABLES = tuple(each.name for each in fields(CheckFindings))


class LaddersFile(JsonFile[list[Ladder]]):
    """The stored ladder of each locus, for the figure."""


@dataclass(frozen=True, kw_only=True)
class DataCheckSpec(GenotypesSpec):
    rule = "data_check"

    seed: int

    def kernels(self) -> list[str]:
        return ["methods.check.permutations"]


@dataclass(frozen=True, kw_only=True)
class LaddersFigure(FigureSpec):
    rule = "plot_data_check"
    caption = "The alleles of each locus, with populations pooled, as they were read."

    ladders: LaddersFile


def _plan(analysis: DataCheck, task: Task) -> Outputs:
    assert task.genotypes
    task.jobs.add(DataCheckSpec(source=task.genotypes, seed=analysis.seed))
    ladders = LaddersFile(task.jobs.path(FOLDER, "ladders.json"))
    return Outputs(
        figures={"data--ladders": LaddersFigure(ladders=ladders, style=task.study.figures)},
        data_checks={name: task.jobs.file(FOLDER, f"{name}.tsv") for name in TABLES},
    )


METHODS = (Method(DataCheck, _plan, results=(f"{FOLDER}/*",)),)
