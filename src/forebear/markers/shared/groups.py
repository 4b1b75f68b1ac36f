"""Groups of loci that differ from the model's own in inheritance, mutation or statistics."""

from typing import Annotated, Any

from pydantic import Field

from forebear.data.inheritance import ON_ONE_TREE, Inheritance, ploidy_of
from forebear.markers.shared.locus_set import (
    MOST_LOCI,
    AnyMutation,
    Length,
    Summaries,
    Unit,
    Untyped,
)
from forebear.settings.base import Count, Section

MOST_GROUPS = 50


class LocusGroup(Section):
    """Loci in the same individuals as the model's own. Their statistics start with its name."""

    loci: Annotated[Count, Field(le=MOST_LOCI)] | Annotated[list[str], Field(min_length=1)]
    """Their names or numbers in the data file, or with no file how many there are."""
    inheritance: Inheritance | None = None
    """By default as the file's tags say, and otherwise autosomal."""
    linked: bool | None = None
    """They share one tree. By default only Y-linked and mitochondrial loci do."""
    mutation: AnyMutation | None = None
    """By default the model's."""
    motif: Unit | list[Unit] | None = None
    """By default the model's."""
    summaries: Summaries | None = None
    """By default the model's."""
    sites: Length | list[Length] | None = None
    """By default the model's."""
    untyped: Untyped = []
    """As for the model."""
    sequences: Untyped = []
    """As for the model."""

    def own_settings(self) -> dict[str, Any]:
        """Returns the keys of the model that this group replaces, with its values for them."""
        kind = self.inheritance or "autosomal"
        count = len(self.loci) if isinstance(self.loci, list) else self.loci
        stated = {key: value for key, value in self if value is not None}
        usual = {"inheritance": kind, "ploidy": ploidy_of(kind), "linked": kind in ON_ONE_TREE}
        return usual | stated | {"loci": count}
