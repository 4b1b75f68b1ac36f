"""What assignment finds. Each list is a table, and None is what does not apply."""

from dataclasses import dataclass

from forebear.cautions import Caution
from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile

TABLES = ("accuracy", "confusion", "individuals", "sources")
MIGRANT, UNSAMPLED = "migrant", "fits no source"


@dataclass
class Accuracy:
    """The share of a reference's members that go back to it, with its 95 % interval.

    Each member is left out of the reference while it is assigned.
    """

    population: str
    individuals: int
    correct: float
    lower: float
    upper: float


@dataclass
class Confusion:
    """How many members of one reference are assigned to one source."""

    population: str
    assigned: str
    individuals: int
    share: float


@dataclass
class AssignedIndividual:
    """One individual's likeliest source and its tests. `loci` counts those that it is typed at."""

    individual: str
    population: str
    is_reference: bool
    loci: int
    assigned: str | None = None
    probability: float | None = None
    unseen_alleles: int | None = None  # of its genes, in the assigned source
    migrant_p: float | None = None
    migrant_p_corrected: float | None = None
    unsampled_p: float | None = None  # the largest of its exclusion p-values
    unsampled_p_corrected: float | None = None
    verdict: str = ""


@dataclass
class SourceFit:
    """One individual against one source."""

    individual: str
    population: str
    source: str
    log10_likelihood: float
    probability: float
    exclusion_p: float


@dataclass
class AssignmentFindings:
    """Everything that assignment finds."""

    overall: Accuracy
    accuracy: list[Accuracy]
    confusion: list[Confusion]
    individuals: list[AssignedIndividual]
    sources: list[SourceFit]  # by individual, then source
    notes: list[str]
    warnings: list[Caution]

    def tables(self) -> dict[str, list[Row]]:
        """Returns the rows of each of the TABLES, by its name."""
        return {name: list(map(vars, getattr(self, name))) for name in TABLES}


class AssignmentFile(JsonFile[AssignmentFindings]):
    """The stored findings, from which the figure is drawn."""
