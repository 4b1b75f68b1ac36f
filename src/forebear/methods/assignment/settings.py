"""Assignment, as a study file or the command line states it."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.methods.assignment.samples import gather, read_unknown
from forebear.methods.shared.analysis import Repeatable, Run
from forebear.methods.shared.context import Context
from forebear.posterior.meaning import Meaning
from forebear.settings.base import Count, Number, Problem


class Assignment(Repeatable):
    """[Each individual's source, and tests for migrants](assignment.md). Needs no `model`."""

    marker_kinds = (MICROSATELLITES,)
    uses_sizes = False

    method: Literal["assign"]
    reference: list[str] | None = None
    """The populations that are possible sources: names, numbers or ranges. By default all.
    Individuals of the others are of unknown origin."""
    unknown: str | None = None
    """A second file, of individuals of unknown origin. The path is relative to the study file."""
    criterion: Literal["rannala-mountain", "paetkau"] = "rannala-mountain"
    """How a genotype's probability follows from a reference's allele counts."""
    resamples: Annotated[Count, Field(ge=100, le=10**6)] = 10_000
    """Simulated residents of each source, against which individuals are tested."""
    false_discoveries: Annotated[Number, Field(gt=0, lt=1)] = 0.05
    """Of the individuals that a test singles out, the share that may be wrongly so."""

    def check(self, study: Context) -> None:
        study.require_genotypes()
        if study.genotypes:
            unknown = self.unknown and read_unknown(study.folder / self.unknown, study.reading)
            gather(study.genotypes, self.reference, unknown or None)
        elif self.unknown:
            message = "real individuals have no source in simulated data; remove it, or give data"
            raise Problem(message, "unknown")

    def in_a_paper(self, run: Run) -> str:
        cited = "@paetkau1995" if self.criterion == "paetkau" else "@rannala1997"
        return (
            f"Individuals were assigned by their genotypes' probabilities [{cited}], "
            f"each left out of its own sample, and tested against {self.resamples:,} simulated "
            "residents [@paetkau2004] at a false discovery rate of "
            f"{100 * self.false_discoveries:g} %."
        )

    def meanings(self) -> dict[str, Meaning]:
        return {"share_correct": Meaning("share of individuals assigned to their own sample")}

    def describe(self) -> str:
        by = "Paetkau's frequencies" if self.criterion == "paetkau" else "Rannala and Mountain"
        return (
            f"assignment by {by}, leaving each individual out of its own sample; tests against "
            f"{self.resamples:,} residents made of resampled gametes, with false discoveries held "
            f"to {100 * self.false_discoveries:g} %."
        )
