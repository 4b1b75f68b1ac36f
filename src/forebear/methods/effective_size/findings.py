"""Estimates of effective size. Infinity is an estimate like any other."""

from dataclasses import dataclass, field

from forebear.cautions import Caution
from forebear.files.tsv import Row
from forebear.jobs.spec import JsonFile

LD, LIKELIHOOD = "ld", "likelihood"


@dataclass(kw_only=True)
class SizeEstimate:
    """One method's estimate of Ne, in individuals, with its 95 % interval and what it rests on."""

    population: str  # or, for samples at several times, the first and the last
    method: str
    estimate: float
    lower: float
    upper: float
    individuals: float  # the harmonic mean of those typed
    comparisons: int  # independent alleles, or for `ld`, pairs of them
    r2: float | None = None  # for `ld`: the mean over pairs of loci
    expected_r2: float | None = None  # from sampling alone
    f: float | None = None  # for the moment methods: the standardized variance F
    f_drift: float | None = None  # with sampling taken away
    refers_to: str = ""
    warnings: list[Caution] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"Ne ({self.method}, {self.population})"

    def row(self) -> Row:
        """Returns the fields that this method has, as a row of a table."""
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass
class NeFindings:
    """All the estimates of size from one data set, with the warnings that apply to them all."""

    estimates: list[SizeEstimate]
    profile: list[tuple[float, float]]  # sizes, and the log-likelihood less its maximum
    warnings: list[Caution]
    notes: list[str] = field(default_factory=list)

    def tables(self) -> dict[str, list[Row]]:
        rows = [each.row() for each in self.estimates]
        profile = [{"size": size, "log_likelihood": height} for size, height in self.profile]
        return {"estimates": rows} | ({"profile": profile} if profile else {})

    def every_warning(self) -> list[Caution]:
        """Returns the general warnings, and then each estimate's own under its name."""
        warnings = list(self.warnings)
        for found in self.estimates:
            subject = f"{found.population} ({found.method})"
            warnings += [each.about(subject) for each in found.warnings]
        return warnings


class NeFile(JsonFile[NeFindings]):
    """The findings, stored for the figure and for the table of all sizes."""
