"""The jobs that check a study's genotypes."""

from dataclasses import dataclass, fields

from forebear.data.genotypes.check.findings import Findings
from forebear.data.genotypes.check.ladders import Ladder
from forebear.data.stored import GenotypeFile
from forebear.jobs.spec import JsonFile, Spec
from forebear.plotting.settings import FigureSpec

FOLDER = "data-check"
TABLES = tuple(each.name for each in fields(Findings))


class LaddersFile(JsonFile[list[Ladder]]):
    """One for each locus."""


@dataclass(frozen=True, kw_only=True)
class DataCheckSpec(Spec):
    rule = "data_check"

    file: GenotypeFile


@dataclass(frozen=True, kw_only=True)
class LaddersFigure(FigureSpec):
    rule = "plot_data_check"
    caption = "The alleles of each locus, with populations pooled, as they were read."

    ladders: LaddersFile
