"""Mutation models as a study file states them."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from forebear.settings.base import Count, NonNegative, Positive, Problem, Section
from forebear.settings.expressions import Quantity

States = Annotated[Count, Field(ge=2, le=10**6)]


def _rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1] < 1:
        raise Problem("give the lower bound and then the upper, both below 1")
    return bounds


Bounds = Annotated[tuple[NonNegative, NonNegative], AfterValidator(_rising)]
# What each key refines, and so needs beside it.
_REFINES = {
    "rate_bounds": "rate_shape",
    "p_bounds": "p_shape",
    "indel_shape": "indel_rate",
    "indel_bounds": "indel_shape",
    "range_ends": "range",
    "kappa_bounds": "kappa_shape",
    "kappa_shape": "kappa",
}


class _Mutation(Section):
    rate: Quantity
    """Mutations per locus and generation."""
    rate_shape: Quantity | None = None
    """Draw each locus's rate from a gamma law with this shape, and `rate` as its mean."""
    rate_bounds: Bounds | None = None
    """The least and the greatest rate of a locus. One outside them is drawn again."""

    @model_validator(mode="after")
    def _refines_something(self) -> Self:
        for key, other in _REFINES.items():
            if getattr(self, key, None) is not None and getattr(self, other) is None:
                raise Problem(f"this needs {other}; add that, or remove this", key)
        return self


class Iam(_Mutation):
    """Infinite alleles: every mutation is new."""

    model: Literal["iam"]


class Kam(_Mutation):
    """K alleles: a mutation gives one of the other K − 1."""

    model: Literal["kam"]
    alleles: States
    """K."""


class Stepwise(_Mutation):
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
    def is_in_bases(self) -> bool:
        """Whether alleles can leave the ladder, so that the repeat unit matters."""
        return self.indel_rate is not None or self.range_ends == "stop"


class Smm(Stepwise):
    """Strict stepwise: one repeat more or fewer."""

    model: Literal["smm"]


class Geometric(Stepwise):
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


class OfSequences(_Mutation):
    """The loci are [sequences](sequences.md#mutation)."""


class InfiniteSites(OfSequences):
    """For sequences: every mutation hits a new site. `rate` is that of the whole locus."""

    model: Literal["infinite-sites"]


_NEEDED = {
    "jc69": (),
    "k2p": ("kappa",),
    "f84": ("transition_ratio",),
    "hky": ("kappa",),
    "tn93": ("kappa", "pyrimidine_kappa"),
}


class Substitutions(OfSequences):
    """For sequences: a site can change any number of times."""

    model: Literal["jc69", "k2p", "f84", "hky", "tn93"]
    rate: Quantity
    """Substitutions per site and generation, on average over all sites."""
    kappa: Quantity | None = None
    """`k2p`, `hky`: how many times faster a transition is than each transversion. `tn93`: A ↔ G."""
    pyrimidine_kappa: Quantity | None = None
    """`tn93`: the same for C ↔ T."""
    transition_ratio: Quantity | None = None
    """`f84`: the expected transitions for each transversion, as in LAMARC and MIGRATE."""
    kappa_shape: Quantity | None = None
    """Draw each locus's kappas from a gamma law with this shape."""
    kappa_bounds: tuple[NonNegative, Positive] | None = None
    """The least and the greatest kappa of a locus."""
    frequencies: Annotated[list[Positive], Field(min_length=4, max_length=4)] | None = None
    """`f84`, `hky`, `tn93`: of A, C, G and T. By default those of the data, or else equal."""
    site_shape: Quantity | None = None
    """Sites differ in rate by a gamma law with this shape, often called α."""
    invariant: Quantity | None = None
    """The chance that a site never changes."""

    @property
    def has_own_frequencies(self) -> bool:
        return self.model not in ("jc69", "k2p")

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        needed = _NEEDED[self.model]
        for key in ("kappa", "pyrimidine_kappa", "transition_ratio", "frequencies"):
            is_given = getattr(self, key) is not None
            if key in needed and not is_given:
                raise Problem(f"{self.model} needs {key}; add it, as in {key}: 4")
            if is_given and key not in (*needed, *["frequencies"] * self.has_own_frequencies):
                raise Problem(f"{self.model} has no such setting; remove it", key)
        if self.frequencies and abs(sum(self.frequencies) - 1) > 0.011:
            raise Problem("make them sum to 1", "frequencies")
        return self


Mutation = Annotated[
    Iam | Kam | Smm | Gsm | Tpm | InfiniteSites | Substitutions, Field(discriminator="model")
]
