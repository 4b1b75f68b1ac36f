"""Maximum likelihood by importance sampling, as a study file or the command line states it."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from forebear.genotypes.options import option
from forebear.study.base import MAIN, Count, Label, Problem, Section
from forebear.study.coalescent import Coalescent
from forebear.study.expressions import names
from forebear.study.presets import Lattice
from forebear.study.setup import AnyModel, Setup

if TYPE_CHECKING:
    from forebear.genotypes.frequencies import Frequencies

WIDEST_LOCUS = 2000
MOST_DEMES = 100
MOST_PARAMETERS = 16

Proposal = Literal[
    "auto",
    "griffiths-tavare",
    "nath-griffiths",
    "stephens-donnelly",
    "de-iorio-griffiths",
    "naive",
    "exact",
]


class MaximumLikelihood(Section):
    """[Maximum likelihood](likelihood.md) from allele counts. Priors give only range and scale."""

    method: Literal["likelihood"]
    scenario: Label = MAIN
    """The scenario whose model and priors it uses."""
    proposal: Proposal = "auto"
    """How histories are drawn. `naive` and `exact` are baselines for small samples."""
    histories: Annotated[Count, Field(ge=16, le=10**7)] = 500
    """Per locus and point in the last round. Earlier rounds use fewer, and the maximum more."""
    points: Annotated[Count, Field(ge=8, le=1000)] | None = None
    """Per round. By default 12 for each parameter."""
    rounds: Annotated[Count, Field(ge=2, le=12)] = 4
    """The first covers the whole range, and the others refine the top."""
    shards: Annotated[Count, Field(le=200)] = 2
    """Jobs per round. It changes no estimate."""
    against: Label | None = None
    """Another likelihood analysis, of a simpler history, to test this one against."""


class Moments(Section):
    """The scaled migration rate γ that Fst and Rst imply if the samples are all the islands."""

    method: Literal["moments"]


def _has_no_unit(setup: Setup, model: Coalescent) -> bool:
    """Whether every size, time and rate is free, so that all can be rescaled together."""
    scaled = [
        quantity
        for quantity, role in model.quantities()
        if quantity != 0 and (role.unit and "repeats" not in role.unit)
    ]
    return all(set(names(quantity)) & set(setup.estimated) for quantity in scaled)


def check_countable(model: Coalescent, method: str, mutations: tuple[str, ...]) -> None:
    """What every method that works from allele counts needs."""
    mutation = model.mutation
    if mutation.model not in mutations or mutation.rate_shape or getattr(mutation, "range", None):
        raise Problem(
            f"{method} needs {' or '.join(mutations)}, with no range or rate_shape; or use abc"
        )
    if allele_states(model) > WIDEST_LOCUS:
        raise Problem(f"{method} takes {WIDEST_LOCUS} alleles at most; lower K")
    if (model.linked and model.loci > 1) or any(each.time != 0 for each in model.populations):
        raise Problem(
            f"{method} needs unlinked loci, sampled now; use method: abc, as the template "
            "size-change does"
        )


def allele_states(model: AnyModel) -> int:
    """K under the K-allele model, and otherwise 0."""
    return getattr(model.mutation, "alleles", 0) if isinstance(model, Coalescent) else 0


def allele_fault(data: "Frequencies", model: AnyModel) -> str | None:
    """What to say if the mutation model cannot hold these alleles."""
    states = allele_states(model)
    if not (states or data.has_sizes):
        return (
            "the alleles look like ranks, not sizes, so steps between them mean nothing; use "
            f"kam, or say that they are sizes with {option('sizes')}"
        )
    for name, by_population in zip(data.loci, data.counts, strict=True):
        sizes = {size for counts in by_population for size, _ in counts}
        if states and len(sizes) > states:
            return f"{name} has {len(sizes)} alleles, but K is {states}; raise it"
        if not states and sizes and max(sizes) - min(sizes) > WIDEST_LOCUS:
            return f"{name} spans over {WIDEST_LOCUS} repeats; check {option('motif')}"
    return None


def check_likelihood(setup: Setup, proposal: str) -> None:
    model = setup.model
    if not isinstance(model, Coalescent):
        raise Problem("this needs a coalescent model; for the others use method: exact", "method")
    check_countable(model, "the likelihood", ("kam", "smm", "gsm"))
    lattice = model.demography if isinstance(model.demography, Lattice) else None
    demes = lattice.shape[0] if lattice else len(model.graph.demes if model.graph else ())
    if demes > MOST_DEMES or (lattice and len(lattice.shape) > 1):
        raise Problem(f"the likelihood takes {MOST_DEMES} demes at most, and lattices of one axis")
    if proposal == "stephens-donnelly" and demes > 1:
        raise Problem("this is for one population; in demes use de-iorio-griffiths", "proposal")
    if _has_no_unit(setup, model):
        raise Problem(
            "the likelihood sees only products such as N × mu, so these parameters cannot be told "
            "apart; fix the mutation rate, or one size"
        )
    if len(setup.estimated) > MOST_PARAMETERS:
        raise Problem(f"a surface has {MOST_PARAMETERS} parameters at most; fix some of them")
    for name in setup.estimated:
        prior = setup.priors[name]
        if prior.point_mass or prior.distribution not in ("uniform", "log-uniform"):
            raise Problem(f"give {name} a uniform or log-uniform prior, as the range to search")
