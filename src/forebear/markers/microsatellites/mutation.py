"""The mutation models of microsatellites, as a study file states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.shared.mutation import RATE_PER_LOCUS, Bounds, Mutation
from forebear.models.ancestry.roles import GAMMA_SHAPE, SHARE, Role
from forebear.settings.base import Count, Problem
from forebear.settings.expressions import Quantity

States = Annotated[Count, Field(ge=2, le=10**6)]


class _OfMicrosatellites(Mutation):
    marker_kind = MICROSATELLITES


class Iam(_OfMicrosatellites):
    """Infinite alleles: every mutation is new."""

    model: Literal["iam"]


class Kam(_OfMicrosatellites):
    """K alleles: a mutation gives one of the other K − 1."""

    model: Literal["kam"]
    alleles: States
    """K."""


class Stepwise(_OfMicrosatellites):
    numbers = Mutation.numbers | {
        "p": (Role("the geometric p", high=0.999), "share of mutations of several repeats"),
        "step_variance": (
            Role("a step variance", 1, 1e6, "squared repeats"),
            "mean squared length of a step",
        ),
        "length_variance": (
            Role("a variance", high=1e6, unit="squared repeats"),
            "variance of a step's length",
        ),
        "p_shape": (GAMMA_SHAPE, "gamma shape of p over loci"),
        "single_step": (SHARE, "share of mutations in the one-repeat phase"),
        "indel_rate": (RATE_PER_LOCUS, "rate of one-base indels"),
        "indel_shape": (GAMMA_SHAPE, "gamma shape of indel rates over loci"),
    }
    refinements = Mutation.refinements | {
        "indel_shape": "indel_rate",
        "indel_bounds": "indel_shape",
        "range_ends": "range",
    }

    range: States | dict[str, States] | None = None
    """Keep alleles within this many consecutive sizes: one number, or each locus's by name."""
    range_ends: Literal["reflect", "stop"] | None = None
    """`reflect`, the default: a step rebounds from an end, and the root is anywhere. `stop`, as in
    DIYABC: a step stops at an end, and the root is in the middle."""
    indel_rate: Quantity | None = None
    """Insertions and deletions of one base, per locus and generation. They move an allele off the
    ladder of whole repeats."""
    indel_shape: Quantity | None = None
    """Draw each locus's indel rate from a gamma law with this shape."""
    indel_bounds: Bounds | None = None
    """The least and the greatest indel rate of a locus."""

    @property
    def keys_only_for_abc(self) -> list[str]:
        is_used = {
            "p_shape": getattr(self, "p_shape", None) is not None,
            "indel_rate": self.indel_rate is not None,
            "range_ends": self.range_ends == "stop",
            "range by locus": isinstance(self.range, dict),
        }
        return [key for key, used in is_used.items() if used]


class Smm(Stepwise):
    """Strict stepwise: one repeat more or fewer."""

    model: Literal["smm"]


class Geometric(Stepwise):
    refinements = Stepwise.refinements | {"p_bounds": "p_shape"}

    p: Quantity | None = None
    """A geometric step has k repeats with probability (1 − p) p^(k − 1)."""
    step_variance: Quantity | None = None
    """In place of p: the mean squared geometric step, (1 + p) / (1 − p)², at least 1."""
    length_variance: Quantity | None = None
    """In place of p: the variance of the step's length, p / (1 − p)², as users of BOTTLENECK and
    DIYABC quote it. 0.36 is p = 0.22."""
    p_shape: Quantity | None = None
    """Draw each locus's p from a gamma law with this shape, and p as its mean."""
    p_bounds: Bounds | None = None
    """The least and the greatest p of a locus. By default 0 and 0.999."""

    @model_validator(mode="after")
    def _one_spread(self) -> Self:
        if [self.p, self.step_variance, self.length_variance].count(None) != 2:
            raise Problem("give one of p, length_variance and step_variance, such as p: 0.22")
        if isinstance(given := self.step_variance, float) and 0 <= given < 1:
            raise Problem(
                "this is the mean squared step, which is at least 1; for the variance that "
                f"BOTTLENECK and DIYABC quote, write length_variance: {given:g}",
                "step_variance",
            )
        return self


class Gsm(Geometric):
    """Generalised stepwise: every step is geometric."""

    model: Literal["gsm"]


class Tpm(Geometric):
    """Two-phase: some mutations are single steps, and the rest geometric."""

    model: Literal["tpm"]
    single_step: Quantity
    """The share of the first kind."""


MUTATION_MODELS = (Iam, Kam, Smm, Gsm, Tpm)


def has_indels(mutation: Mutation) -> bool:
    """True if the model has insertions and deletions of one base."""
    return isinstance(mutation, Stepwise) and mutation.indel_rate is not None


def is_in_bases(mutation: Mutation) -> bool:
    """True if alleles can leave the ladder of whole repeats, so that the repeat unit matters."""
    return has_indels(mutation) or (
        isinstance(mutation, Stepwise) and mutation.range_ends == "stop"
    )
