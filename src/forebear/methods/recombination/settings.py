"""The composite likelihood of recombination, as a study file or the command line states it."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.markers.sequences import SEQUENCES
from forebear.methods.shared.analysis import Repeatable, Run
from forebear.methods.shared.context import Context
from forebear.settings.base import Count, Number, Problem


class Recombination(Repeatable):
    """[The recombination rate](sequences.md#recombination) of each sequence locus in each
    population. It assumes a constant size, whatever the study's model."""

    marker_kinds = (SEQUENCES,)
    uses_sizes = False

    method: Literal["recombination"]
    theta: Annotated[Number, Field(ge=1e-5, le=1)] | None = None
    """θ per site. By default Watterson's, or 0.001 if the file lists only variable sites."""
    simulations: Annotated[Count, Field(ge=40, le=10**5)] = 400
    """Samples simulated at each trial value of ρ, for the interval."""

    def check(self, study: Context) -> None:
        is_simulated = study.stand_in and study.main.model.marker_kinds
        if not is_simulated and not (study.frequencies and study.frequencies.alignments):
            raise Problem("it needs sequences; set data: to an alignment, or use another method")

    def in_a_paper(self, run: Run) -> str:
        return (
            "The scaled recombination rate was estimated by composite likelihood [@hudson2001], "
            f"with intervals from {self.simulations:,} simulations at each trial value."
        )

    def describe(self) -> str:
        return (
            "ρ = 4Nr for the whole locus, by Hudson's composite likelihood under a constant size; "
            f"intervals from {self.simulations:,} simulations at each trial value."
        )
