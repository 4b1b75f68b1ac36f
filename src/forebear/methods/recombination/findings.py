"""Estimates of the recombination rate."""

from dataclasses import dataclass, field

from forebear.cautions import Caution
from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile


@dataclass(kw_only=True)
class RateEstimate:
    """ρ = 4Nr for one whole locus in one population, with its 95 % interval."""

    locus: str
    population: str
    estimate: float
    lower: float
    upper: float
    length: float  # in sites, or in the unit of the file's positions
    sequences: int
    variable_sites: int
    minimum_recombinations: int
    warnings: list[Caution]

    @property
    def name(self) -> str:
        return f"{self.locus}, {self.population}"


@dataclass
class RecombinationFindings:
    """All the estimates of ρ from one data set, with the warnings that apply to them all."""

    estimates: list[RateEstimate]
    notes: list[str]
    warnings: list[Caution] = field(default_factory=list)

    def rows(self) -> list[Row]:
        return [dict(vars(each)) for each in self.estimates]

    def tables(self) -> dict[str, list[Row]]:
        return {"estimates": self.rows()}

    def every_warning(self) -> list[Caution]:
        """Returns the general warnings, and then each estimate's own under its name."""
        return self.warnings + [each.about(e.name) for e in self.estimates for each in e.warnings]


class RecombinationFile(JsonFile[RecombinationFindings]):
    """The findings, stored for the figure."""
