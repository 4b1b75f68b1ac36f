"""The job that every model has: simulating a stand-in for real data."""

from dataclasses import dataclass

from forebear.jobs.spec import Spec
from forebear.markers import marker_kind
from forebear.scenarios import AnyModel


@dataclass(frozen=True, kw_only=True)
class StandInSpec(Spec):
    """The job that simulates one data set from a model, at the parameters' true `values`."""

    rule = "stand_in"

    model: AnyModel
    values: dict[str, float]
    seed: int

    def modules(self) -> list[str]:
        kinds = map(marker_kind, self.model.marker_kinds)
        return [*self.model.modules, *(kind.module("files") for kind in kinds)]

    def kernels(self) -> list[str]:
        return self.model.kernels
