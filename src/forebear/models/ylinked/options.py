"""The keys of an analysis that only the Y-linked model reads."""

from typing import Annotated, Literal

from pydantic import Field

from forebear.settings.base import Problem, Section, Share, Whole

Generation = Annotated[Whole, Field(ge=0, le=10**6)]
PathDistance = Literal["hellinger", "standardized", "weighted"]


class DistanceOptions(Section):
    gamma: Share | None = None
    """For `weighted`: the weight of the path, against that of the last generation's new mutants."""

    def check_gamma(self, distance: str) -> None:
        """Refuses a gamma that this distance lacks, or the lack of one that it needs."""
        if distance == "weighted" and self.gamma is None:
            raise Problem("the weighted distance needs gamma, such as gamma: 0.5", "distance")
        if distance != "weighted" and self.gamma is not None:
            raise Problem("only the weighted distance has a gamma; remove it", "gamma")


class LikelihoodOptions(Section):
    generations: tuple[Generation, Generation] | None = None
    """Y-linked: the first and last generation to use. Needed when the data have gaps."""
    new_mutants: bool = False
    """Y-linked: also use the observed numbers of new mutants."""
