"""`method: moments`, as a study file states it."""

from typing import Literal

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.methods.shared.analysis import Repeatable, Run
from forebear.methods.shared.context import Context
from forebear.posterior.meaning import Meaning


class Moments(Repeatable):
    """The scaled migration rate γ that Fst and Rst imply if the samples are all the islands."""

    marker_kinds = (MICROSATELLITES,)
    is_swept_by_default = False

    method: Literal["moments"]

    def check(self, study: Context) -> None:
        study.require_genotypes()

    def in_a_paper(self, run: Run) -> str:
        return (
            "Migration was estimated from Fst [@weir1984] and Rst [@slatkin1995] under the island "
            "model, with intervals from resampling loci."
        )

    def meanings(self) -> dict[str, Meaning]:
        return {
            f"gamma_{x.lower()}": Meaning(f"scaled migration rate γ, from {x}")
            for x in ("Fst", "Rst")
        }

    def describe(self) -> str:
        return (
            "migration from Fst and Rst in the island model, with intervals from resampling loci."
        )
