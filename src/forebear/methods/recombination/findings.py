"""Estimates of the recombination rate."""

from dataclasses import asdict, dataclass, field

from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile
from forebear.posterior.warning_cells import join_warnings


@dataclass(kw_only=True)
class Estimate:
    locus: str
    population: str
    estimate: float
    lower: float
    upper: float
    length: float  # in sites, or in the unit of the file's positions
    sequences: int
    variable_sites: int
    minimum_recombinations: int
    warnings: list[str]

    @property
    def name(self) -> str:
        return f"{self.locus}, {self.population}"


@dataclass
class Findings:
    estimates: list[Estimate]
    notes: list[str]
    warnings: list[str] = field(default_factory=list)

    def rows(self) -> list[Row]:
        return [asdict(each) for each in self.estimates]

    def tables(self) -> dict[str, list[Row]]:
        rows = zip(self.rows(), self.estimates, strict=True)
        return {"estimates": [row | {"warnings": join_warnings(x.warnings)} for row, x in rows]}

    def every_warning(self) -> list[str]:
        return self.warnings + [f"{e.name}: {text}" for e in self.estimates for text in e.warnings]


class FindingsFile(JsonFile[Findings]):
    """For the figure."""
