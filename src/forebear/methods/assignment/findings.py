"""What assignment finds. Each list is a table, and None is what does not apply."""

from dataclasses import dataclass

from forebear.cautions import Caution
from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile

TABLES = ("accuracy", "confusion", "individuals", "sources")
MIGRANT, UNSAMPLED = "migrant", "fits no source"


@dataclass
class Accuracy:
    """How many of a reference's members go back to it, each left out in turn."""

    population: str
    individuals: int
    correct: float
    lower: float
    upper: float


@dataclass
class Confusion:
    population: str
    assigned: str
    individuals: int
    share: float


@dataclass
class Individual:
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
class Source:
    """One individual against one source."""

    individual: str
    population: str
    source: str
    log10_likelihood: float
    probability: float
    exclusion_p: float


@dataclass
class Findings:
    overall: Accuracy
    accuracy: list[Accuracy]
    confusion: list[Confusion]
    individuals: list[Individual]
    sources: list[Source]  # by individual, then source
    notes: list[str]
    warnings: list[Caution]

    def tables(self) -> dict[str, list[Row]]:
        return {name: list(map(vars, getattr(self, name))) for name in TABLES}


class FindingsFile(JsonFile[Findings]):
    """For the figure."""
