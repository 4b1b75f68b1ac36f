"""The mutation models of sequences, as a study file states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.markers.sequences import SEQUENCES
from forebear.markers.shared.mutation import RATE_PER_LOCUS, Mutation
from forebear.models.ancestry.roles import GAMMA_SHAPE, Role
from forebear.settings.base import NonNegative, Positive, Problem
from forebear.settings.expressions import Quantity

_RATIO = Role("a ratio", high=1e6)
_SHARE = Role("a share of invariant sites", high=0.999)


class _OfSequences(Mutation):
    """The loci are [sequences](sequences.md#mutation)."""

    marker_kind = SEQUENCES


class InfiniteSites(_OfSequences):
    """For sequences: every mutation hits a new site. `rate` is that of the whole locus."""

    model: Literal["infinite-sites"]


_NEEDED = {
    "jc69": (),
    "k2p": ("kappa",),
    "f84": ("transition_ratio",),
    "hky": ("kappa",),
    "tn93": ("kappa", "pyrimidine_kappa"),
}


class Substitutions(_OfSequences):
    """For sequences: a site can change any number of times."""

    numbers = Mutation.numbers | {
        "rate": (RATE_PER_LOCUS._replace(unit="per site and generation"), "mutation rate"),
        "kappa": (_RATIO, "transition bias κ"),
        "pyrimidine_kappa": (_RATIO, "transition bias κ of C and T"),
        "transition_ratio": (_RATIO, "transitions for each transversion"),
        "kappa_shape": (GAMMA_SHAPE, "gamma shape of κ over loci"),
        "site_shape": (GAMMA_SHAPE, "gamma shape of rates over sites"),
        "invariant": (_SHARE, "share of sites that never change"),
    }
    refinements = Mutation.refinements | {"kappa_bounds": "kappa_shape", "kappa_shape": "kappa"}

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
        """True if the four bases need not be equally common."""
        return self.model not in ("jc69", "k2p")

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        needed = _NEEDED[self.model]
        allowed = (*needed, "frequencies") if self.has_own_frequencies else needed
        for key in ("kappa", "pyrimidine_kappa", "transition_ratio", "frequencies"):
            is_given = getattr(self, key) is not None
            if key in needed and not is_given:
                raise Problem(f"{self.model} needs {key}; add it, as in {key}: 4")
            if is_given and key not in allowed:
                raise Problem(f"{self.model} has no such setting; remove it", key)
        if self.frequencies and abs(sum(self.frequencies) - 1) > 0.011:
            raise Problem("make them sum to 1", "frequencies")
        return self


MUTATION_MODELS = (InfiniteSites, Substitutions)
