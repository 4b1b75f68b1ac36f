"""Estimates of effective size. Infinity is an estimate like any other."""

from dataclasses import dataclass, field

from forebear.cautions import Caution
from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile

LD, LIKELIHOOD = "ld", "likelihood"


@dataclass(kw_only=True)
class Estimate:
    population: str  # or, for samples at several times, the first and the last
    method: str
    estimate: float
    lower: float
    upper: float
    individuals: float  # the harmonic mean of those typed
    comparisons: int  # independent alleles, or for `ld`, pairs of them
    r2: float | None = None
    expected_r2: float | None = None  # from sampling alone
    f: float | None = None
    f_drift: float | None = None  # with sampling taken away
    refers_to: str = ""
    warnings: list[Caution] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"Ne ({self.method}, {self.population})"

    def row(self) -> Row:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass
class Findings:
    estimates: list[Estimate]
    profile: list[tuple[float, float]]  # sizes, and the log-likelihood less its maximum
    warnings: list[Caution]
    notes: list[str] = field(default_factory=list)

    def tables(self) -> dict[str, list[Row]]:
        rows = [each.row() for each in self.estimates]
        profile = [{"size": size, "log_likelihood": height} for size, height in self.profile]
        return {"estimates": rows} | ({"profile": profile} if profile else {})

    def every_warning(self) -> list[Caution]:
        own = (
            each.about(f"{e.population} ({e.method})")
            for e in self.estimates
            for each in e.warnings
        )
        return [*self.warnings, *own]


class FindingsFile(JsonFile[Findings]):
    """For the figure, and the table of all sizes."""
