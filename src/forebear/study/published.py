"""Published results that a study sets beside its own."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.errors import suggest
from forebear.settings.base import Label, Number, Positive, Problem, Section

MARGIN = 0.1  # ours agrees with a published number if it is within this share of it
AGREES, DIFFERS, NOT_JUDGED = "agrees", "differs", "not judged"
ONLY_A_BOUND = "ours is only a lower bound"  # a reason for NOT_JUDGED


class PublishedValue(Section):
    """One published number, to be set beside ours."""

    analysis: Label
    """The analysis that reproduces it."""
    parameter: str | None = None
    """The parameter, unless the quantity belongs to the whole analysis."""
    quantity: str = "estimate"
    """`estimate`, `lower`, `upper`, `mse` or `acceptance`; or with `row`, a column's name."""
    table: Literal["sweep", "chains"] | None = None
    """Look in the sweep's scores, or at single MCMC chains."""
    row: dict[str, str] = {}
    """With `table`, or for an analysis without data: values that pick one row."""
    value: Number
    """The published number."""
    up_to: Number | None = None
    """If a range was published, its upper end. `value` is then the lower."""
    decimals: Annotated[int, Field(ge=0, le=20)] | None = None
    """How many decimals were printed, where `value` does not show it, as for 0.000."""
    among: Label | None = None
    """The swept analysis among whose stand-ins the number is placed. By default, `analysis`."""
    tolerance: Positive | None = None
    """The largest difference that counts as agreement. By default a tenth of the published
    number, or its rounding if that is more."""
    relative_tolerance: Positive | None = None
    """The same, as a share of the published number."""
    at_most: bool = False
    """The number was published as an upper bound."""

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        known = ("estimate", "lower", "upper", "mse", "acceptance")
        if not self.row and self.quantity not in known:
            raise Problem(f"unknown quantity; {suggest(self.quantity, known)}", "quantity")
        if not self.row and (self.parameter is None) != (self.quantity in known[3:]):
            raise Problem("give a parameter for estimate, lower and upper, and only for those")
        if bool(self.tolerance) + bool(self.relative_tolerance) + self.at_most > 1:
            raise Problem("give one of tolerance, relative_tolerance and at_most")
        if self.up_to is not None and (self.at_most or self.up_to <= self.value):
            raise Problem("a range needs up_to above value, and no at_most; or remove it", "up_to")
        return self

    @property
    def found_in(self) -> str:
        """The table that holds our value, as a path with no suffix."""
        if self.table == "sweep":
            return "sweep-scores"
        if self.row:
            return f"tables/{self.analysis}.chains" if self.table else f"tables/{self.analysis}"
        return {"mse": "mse", "acceptance": "diagnostics"}.get(self.quantity, "estimates")


class Published(Section):
    """Published results, from which comparison.tsv is made."""

    source: str
    """Where they were published."""
    values: Annotated[list[PublishedValue], Field(min_length=1)]
    """The numbers."""
    notes: list[str] = []
    """What explains any gap."""
