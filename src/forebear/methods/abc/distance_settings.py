"""How far a simulation is from the data, as a study file states it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.models.ylinked.options import DistanceOptions, PathDistance
from forebear.settings.base import Problem

GENERAL_DISTANCES = ("relative", "euclidean", "learned")  # the others belong to a model


class Distance(DistanceOptions):
    distance: Literal["learned", "relative", "euclidean", PathDistance]
    """How far a simulation is from the data. See [ABC](abc.md#distances)."""
    statistics: Annotated[list[str], Field(min_length=1)] | None = None
    """For `learned`, `relative` and `euclidean`: the statistics to use, by default all observed."""

    @model_validator(mode="after")
    def _options_fit_the_distance(self) -> Self:
        if self.statistics and self.distance not in GENERAL_DISTANCES:
            raise Problem(f"the {self.distance} distance uses every count; remove it", "statistics")
        self.check_gamma(self.distance)
        return self

    @property
    def metric(self) -> "Distance":
        """The settings of the distance alone, without the analysis that inherits them."""
        return Distance(**{name: getattr(self, name) for name in Distance.model_fields})
