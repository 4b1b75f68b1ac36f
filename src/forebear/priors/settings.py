"""Priors as a study file states them. `draws` samples them."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from forebear.settings.base import Number, ParameterName, Positive, Problem, Section, Whole


class PointMass(Section):
    """A single value that the prior takes with some probability."""

    at: Number
    """The value."""
    weight: "Prior"
    """Its prior probability: a number, or a prior on that probability."""
    name: ParameterName | None = None
    """What to call its posterior probability in tables."""

    @model_validator(mode="after")
    def _weight_is_a_probability(self) -> Self:
        low, high = self.weight.support
        if low < 0 or high > 1 or self.weight.point_mass:
            raise Problem(
                "a weight is a probability; keep it between 0 and 1, with no point_mass of its own",
                "weight",
            )
        if low == high and low in (0, 1):
            raise Problem("a weight of 0 or 1 mixes nothing; use a value between", "weight")
        return self


class _Prior(Section):
    natural_range: ClassVar[tuple[float, float]] = (0.0, math.inf)
    log_scale: ClassVar[bool] = False

    point_mass: PointMass | None = None
    """Mix the distribution with one value."""

    @property
    def bounds(self) -> tuple[float, float]:
        """The range of the distribution, leaving any point mass aside."""
        least, most = self.natural_range
        low, high = getattr(self, "low", None), getattr(self, "high", None)
        return least if low is None else max(low, least), most if high is None else min(high, most)

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value, with any point mass included."""
        ends = [*self.bounds, *([self.point_mass.at] if self.point_mass else [])]
        return min(ends), max(ends)

    @property
    def varies(self) -> bool:
        """True if the prior allows more than one value."""
        return self.support[0] < self.support[1]


class Fixed(_Prior):
    """One value. A bare number means the same."""

    distribution: Literal["fixed"]
    value: Number
    """The value."""

    @property
    def bounds(self) -> tuple[float, float]:
        return self.value, self.value


class _Spread(_Prior):
    @model_validator(mode="after")
    def _has_room(self) -> Self:
        low, high = self.bounds
        if low >= high:
            least, most = self.natural_range
            within = f", within {least:g} to {most:g}" if math.isfinite(least) else ""
            raise Problem(f"no values lie between {low:g} and {high:g}; set low below high{within}")
        width = high / low if isinstance(self, LogUniform) else high - low
        if isinstance(self, Uniform | LogUniform) and math.isinf(width):
            raise Problem("this range is too wide to compute with; bring low and high closer")
        return self


class _Truncatable(_Spread):
    low: Number | None = None
    """Truncate below this value."""
    high: Number | None = None
    """Truncate above this value."""


class Uniform(_Spread):
    """Flat between two values."""

    natural_range = (-math.inf, math.inf)
    distribution: Literal["uniform"]
    low: Number
    """The least value."""
    high: Number
    """The greatest value."""


class LogUniform(_Spread):
    """Flat in the logarithm."""

    log_scale = True
    distribution: Literal["log-uniform"]
    low: Positive
    """The least value (not its logarithm)."""
    high: Positive
    """The greatest value (not its logarithm)."""


class Integer(_Spread):
    """Equally likely whole numbers."""

    natural_range = (-math.inf, math.inf)
    distribution: Literal["integer"]
    low: Annotated[Whole, Field(ge=-(10**15))]
    """The least value, included."""
    high: Annotated[Whole, Field(le=10**15)]
    """The greatest value, included."""


class Normal(_Truncatable):
    """The normal distribution."""

    natural_range = (-math.inf, math.inf)
    distribution: Literal["normal"]
    mean: Number
    """The mean before truncation."""
    sd: Positive
    """The standard deviation before truncation."""


class LogNormal(_Truncatable):
    """Normal in the natural logarithm."""

    log_scale = True
    distribution: Literal["log-normal"]
    log_mean: Annotated[Number, Field(ge=-300, le=300)]
    """The mean of the natural logarithm."""
    log_sd: Annotated[Positive, Field(le=30)]
    """The standard deviation of the natural logarithm."""


class Exponential(_Truncatable):
    """The exponential distribution."""

    distribution: Literal["exponential"]
    mean: Positive
    """The mean before truncation (not the rate)."""


class Gamma(_Truncatable):
    """The gamma distribution, with mean shape × scale."""

    distribution: Literal["gamma"]
    shape: Positive
    """The shape."""
    scale: Positive
    """The scale (not the rate)."""


class Beta(_Truncatable):
    """The beta distribution, with mean a / (a + b)."""

    natural_range = (0.0, 1.0)
    distribution: Literal["beta"]
    a: Positive
    """The first shape."""
    b: Positive
    """The second shape."""


def _number_is_fixed(given: Any) -> Any:
    if isinstance(given, list):
        raise Problem("name the distribution, as in {distribution: uniform, low: 0, high: 1}")
    is_scalar = isinstance(given, int | float | str)
    return {"distribution": "fixed", "value": given} if is_scalar else given


AnyPrior = Fixed | Uniform | LogUniform | Integer | Normal | LogNormal | Exponential | Gamma | Beta
Prior = Annotated[
    AnyPrior,
    Field(discriminator="distribution"),
    BeforeValidator(_number_is_fixed, json_schema_input_type=float | AnyPrior),
]
