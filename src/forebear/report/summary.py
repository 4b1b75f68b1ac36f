"""summary.json: the few facts of a study that the index and `Results` show."""

from dataclasses import dataclass, field

from forebear.jobs.spec import JsonFile


@dataclass(frozen=True)
class RunSummary:
    """The contents of summary.json."""

    name: str
    title: str
    stand_in: bool
    warnings: list[str]
    convergence: list[str]  # a sentence for each analysis by chains
    verdict: str  # on the published values
    derived: dict[str, dict[str, str]] = field(default_factory=dict)  # expressions, by analysis
    answer: list[str] = field(default_factory=list)  # sentences


class SummaryFile(JsonFile[RunSummary]):
    """A study's summary.json, which is there only once the study has finished."""
