"""Loci of one kind that share their ancestry's law and their mutation model."""

import operator
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from forebear.data.inheritance import ON_ONE_TREE, Inheritance, ploidy_of
from forebear.errors import suggest
from forebear.markers import KINDS, marker_kind
from forebear.markers.shared.mutation import Mutation
from forebear.markers.shared.protocol import MarkerKind
from forebear.models.ancestry.roles import Role
from forebear.models.ancestry.settings import Ancestry
from forebear.settings.base import Count, ParameterName, Problem, Whole
from forebear.settings.expressions import Quantity, names
from forebear.settings.faults import inside

MOST_GENOTYPES = 5_000_000
MOST_LOCI = 10_000
Unit = Annotated[Count, Field(le=100)]
Untyped = list[list[Annotated[Whole, Field(ge=0)]]]
Length = Annotated[Count, Field(le=10**6)]
Summaries = Annotated[
    list[str],
    BeforeValidator(
        lambda given: [given] if isinstance(given, str) else given,
        json_schema_input_type=Literal["all", "diyabc"] | list[str],
    ),
]
if TYPE_CHECKING:
    AnyMutation = Mutation
else:
    _MODELS = (
        model
        for kind in KINDS
        for model in import_module(f"forebear.markers.{kind}.mutation").MUTATION_MODELS
    )
    AnyMutation = Annotated[reduce(operator.or_, _MODELS), Field(discriminator="model")]
_SPREAD = Role("a standard deviation of log10")


class LocusSet(Ancestry):
    """Its mutation model decides which kind of marker its loci are."""

    loci: Annotated[Whole, Field(ge=0, le=MOST_LOCI)] = 1
    """How many, apart from those in `groups`. With groups it is 0 unless stated."""
    motif: Unit | list[Unit] = 2
    """The repeat unit in bases, or each locus's. It matters only where alleles can leave the
    ladder. A data file replaces it."""
    sites: Length | list[Length] = 1000
    """The length of a sequence locus, or each one's. A data file replaces it."""
    linked: bool = False
    """All loci share one tree, as on a Y chromosome."""
    mutation: AnyMutation
    """How alleles change."""
    recombination_rate: Quantity | None = None
    """[Crossovers](sequences.md#recombination) within each unlinked sequence locus, in the unit
    of its mutation rate: per site, or under infinite sites per locus."""
    between_loci: dict[ParameterName, Quantity] = {}
    """Parameters that [differ from locus to locus](mcmc.md#the-hierarchical-model), each with the
    standard deviation of its log10, as in MSVAR 1.3."""
    summaries: Summaries | None = None
    """[Statistics](statistics.md) for ABC, or `all`, or `diyabc`. By default alleles,
    gene_diversity, size_variance where alleles have sizes, and fst for several samples."""
    untyped: Untyped = []
    """For each locus, the genes that are missing, counted from 0. Filled in from the data."""
    sequences: Untyped = []
    """For each sequence locus, how many there are from each sample. Filled in from the data."""

    @model_validator(mode="before")
    @classmethod
    def _as_inheritance_implies(cls, given: Any) -> Any:
        kind = given.get("inheritance") if isinstance(given, dict) else None
        if kind and kind in get_args(Inheritance):
            return {"ploidy": ploidy_of(kind), "linked": kind in ON_ONE_TREE} | given
        return given

    @property
    def marker(self) -> MarkerKind:
        """The kind of marker that these loci are."""
        return marker_kind(self.mutation.marker_kind)

    @property
    def recombines(self) -> bool:
        """True if there are crossovers within each of these loci."""
        may_recombine = "recombination_rate" in self.marker.own_keys and not self.linked
        return may_recombine and self.recombination_rate is not None

    @property
    def is_on_one_tree(self) -> bool:
        """True if it has several loci, and they share one genealogy."""
        return self.linked and self.loci > 1

    @property
    def sample_sizes(self) -> list[int]:
        """The number of genes from each population, at the locus that has most."""
        if self.sequences:
            return list(map(max, zip(*self.sequences, strict=False)))
        return super().sample_sizes

    @property
    def wanted(self) -> list[str]:
        """The statistics of these loci, each named once however many samples there are."""
        return self.marker.wanted(self)

    def statistics(self) -> list[str]:
        """Returns the name of each column that a simulation gives."""
        return self.marker.statistic_names(self.wanted, [each.name for each in self.populations])

    def stream_purposes(self, name: str) -> tuple[str, str]:
        """Returns the purposes that key the streams of its genealogies and of its mutations.

        `name` is that of this set in its model. Sets on one chromosome get the same stream, and so
        the same genealogy.
        """
        is_shared = self.linked and self.inheritance in ON_ONE_TREE
        chromosome = f"{self.inheritance} chromosome" if is_shared else name
        return f"ancestry {chromosome}", f"mutation {name}"

    def _mutations(self) -> list[Mutation]:
        return [self.mutation]

    def quantities(self) -> Iterator[tuple[Quantity, Role]]:
        for mutation in self._mutations():
            yield from ((quantity, role) for quantity, role, _ in mutation.quantities())
        if self.recombination_rate is not None:
            role = Role("a recombination rate", high=1, unit="per generation")
            yield self.recombination_rate, role
        yield from ((spread, _SPREAD) for spread in self.between_loci.values())
        yield from super().quantities()

    @model_validator(mode="after")
    def _loci_fit_the_samples(self) -> Self:
        if max(self.genes, len(self.populations) ** 2) * self.loci > MOST_GENOTYPES:
            raise Problem(
                f"genes × loci, and samples² × loci, may be {MOST_GENOTYPES:,} at most; use fewer",
                "loci",
            )
        has_shape = list(map(len, self.sequences)) == [len(self.populations)] * self.loci
        if self.sequences and not ("sequences" in self.marker.own_keys and has_shape):
            message = "give a number for each sequence locus and sample, or remove it"
            raise Problem(message, "sequences")
        if self.untyped and (
            len(self.untyped) != self.loci
            or max(max(locus, default=0) for locus in self.untyped) >= self.genes
        ):
            raise Problem("give a list for each locus, of genes in the sample", "untyped")
        if self.between_loci:
            self._check_between_loci()
        if self.loci:
            for position, name in enumerate(self.summaries or ()):
                with inside("summaries", position):
                    self._check_statistic(name)
        return self

    def _check_between_loci(self) -> None:
        used = {name for each, role in self.quantities() if role != _SPREAD for name in names(each)}
        for name in self.between_loci:
            if name not in used:
                message = f"the model has no parameter {name}; {suggest(name, sorted(used))}"
                raise Problem(message, "between_loci", name)
        clashes = {
            "groups": len(self._mutations()) > 1,
            "linked": self.is_on_one_tree,
            self.marker.name: "between_loci" not in self.marker.own_keys,
        }
        for key in ("rate_shape", "indel_rate", "range"):
            clashes[key] = getattr(self.mutation, key, None) is not None
        if clash := next((key for key, is_used in clashes.items() if is_used), None):
            raise Problem(f"this does not go with {clash}; remove one of them", "between_loci")

    def _check_statistic(self, name: str) -> None:
        marker = self.marker
        if name not in (known := (*marker.known_statistics, *marker.statistic_sets)):
            raise Problem(f"{name} is unknown; {suggest(name, known)}")
        if (self.summaries or []).count(name) > 1:
            raise Problem(f"{name} is given twice; keep one")
        if name in marker.statistic_sets:
            return
        marker.check_statistic(self, name)
        if len(self.populations) < (least := marker.samples_needed(name)):
            count = "two" if least == 2 else "three"
            raise Problem(f"{name} needs {count} samples or more; remove it")


def check_one_or_each(loci: LocusSet, given: object, *place: str) -> None:
    """Refuses a setting that lists its numbers by locus, but not for as many as there are."""
    if isinstance(given, list | dict) and len(given) != loci.loci:
        raise Problem(f"give one number, or one for each of the {loci.loci} loci", *place)
