"""Result tables read back as typed records, and the record of a row of estimates.tsv.

A subclass of `Record` names the columns that code reasons about, and pydantic turns their text into
numbers. A blank cell, or a column that an earlier release did not write, gives its field's default:
None for a number, and "" for text. `report/records.py` has the records of the other tables.

    for row in Estimate.read(folder / "estimates.tsv"):
        if row.truth is not None and row.truth < row.lower: ...
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from forebear.cautions import Caution, Severity
from forebear.cautions.stored import warnings_of
from forebear.files.tsv import read_tsv
from forebear.posterior.meaning import PROBABILITY

NOTHING_LEARNT = 0.85  # a prior overlap; 400 effective draws of the prior itself give about 0.94


class Record(BaseModel, frozen=True, defer_build=True):
    """One row of a result table."""

    warnings: list[Caution] = []
    cells: dict[str, str] = {}  # the row as text, for columns whose names depend on the study

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, str]]) -> list[Self]:
        """Returns a record for each row of text, such as `read_tsv` gives."""
        records = []
        for row in rows:
            filled = {column: text for column, text in row.items() if text}
            records.append(cls.model_validate(dict(filled, warnings=warnings_of(row), cells=row)))
        return records

    @classmethod
    def read(cls, path: Path, missing_ok: bool = False) -> list[Self]:
        """Returns a record for each row of a file. With `missing_ok`, an absent file has none."""
        return [] if missing_ok and not path.exists() else cls.from_rows(read_tsv(path))


class Estimate(Record, frozen=True):
    """A row of estimates.tsv: one quantity, as one analysis estimates it."""

    analysis: str
    parameter: str
    label: str = ""
    unit: str = ""
    estimate: float  # a posterior's mean, a point estimate or a probability
    lower: float  # with `upper`, the 95 % interval
    upper: float
    mc_error: float | None = None
    median: float | None = None
    median_mc_error: float | None = None
    prior_overlap: float | None = None
    set_by_prior: str = ""  # "lower", "upper", or "lower and upper"
    prior_probability: float | None = None
    verdict: str = ""  # on the convergence of its chains
    truth: float | None = None
    years: float | None = None  # `centre` in years, if it is a time and a generation's is known
    years_lower: float | None = None
    years_upper: float | None = None

    @property
    def centre(self) -> float:
        """The number to quote: the median if there is one, and otherwise the estimate.

        A posterior's mean is mostly its upper tail, when that spans powers of ten.
        """
        return self.estimate if self.median is None else self.median

    @property
    def is_probability(self) -> bool:
        """True for a probability, whose interval shows only its Monte Carlo error."""
        return self.unit == PROBABILITY

    @property
    def is_unlearnt(self) -> bool:
        """True if the posterior is hardly different from the prior."""
        return self.prior_overlap is not None and self.prior_overlap >= NOTHING_LEARNT

    @property
    def is_unreliable(self) -> bool:
        """True if the computing behind it has not gone far enough to be relied on."""
        return any(each.severity is Severity.UNRELIABLE for each in self.warnings)

    def covers(self, value: float) -> bool:
        """True if the 95 % interval holds the value."""
        return self.lower <= value <= self.upper
