"""What every mutation model has, as a study file states it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

from pydantic import AfterValidator, model_validator

from forebear.models.ancestry.roles import GAMMA_SHAPE, Role
from forebear.settings.base import NonNegative, Problem, Section
from forebear.settings.expressions import Quantity


def _rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1] < 1:
        raise Problem("give the lower bound and then the upper, both below 1")
    return bounds


Bounds = Annotated[tuple[NonNegative, NonNegative], AfterValidator(_rising)]
RATE_PER_LOCUS = Role("a mutation rate", high=1, unit="per locus and generation")


class Mutation(Section):
    marker_kind: ClassVar[str]  # the folder of the markers that mutate so
    # The keys that a parameter may set, each with its role and its label in a report.
    numbers: ClassVar[dict[str, tuple[Role, str]]] = {
        "rate": (RATE_PER_LOCUS, "mutation rate"),
        "rate_shape": (GAMMA_SHAPE, "gamma shape of rates over loci"),
    }
    # The keys that refine another, and so need it beside them.
    refinements: ClassVar[dict[str, str]] = {"rate_bounds": "rate_shape"}

    if TYPE_CHECKING:
        model: str  # each subclass has its own names

    rate: Quantity
    """Mutations per locus and generation."""
    rate_shape: Quantity | None = None
    """Draw each locus's rate from a gamma law with this shape, and `rate` as its mean."""
    rate_bounds: Bounds | None = None
    """The least and the greatest rate of a locus. One outside them is drawn again."""

    @model_validator(mode="after")
    def _refines_something(self) -> Self:
        for key, other in self.refinements.items():
            if getattr(self, key) is not None and getattr(self, other) is None:
                raise Problem(f"this needs {other}; add that, or remove this", key)
        return self

    def quantities(self) -> Iterator[tuple[Quantity, Role, str]]:
        """Yields each of its `numbers` that is given, with its role and its label."""
        for key, (role, label) in self.numbers.items():
            if (quantity := getattr(self, key, None)) is not None:
                yield quantity, role, label

    @property
    def keys_only_for_abc(self) -> list[str]:
        """The keys in use that no likelihood can take."""
        return []
