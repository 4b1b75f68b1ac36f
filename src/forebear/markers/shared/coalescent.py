"""The coalescent model as a study file states it: an ancestry, and named sets of loci.

A study writes the keys of the ancestry and of one set of loci side by side. That set is the
model's *own*, and is named "". Each entry under `groups` is another, and says only how it differs.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forebear.markers import KINDS, marker_kind
from forebear.markers.shared.groups import MOST_GROUPS, LocusGroup
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.mutation import Mutation
from forebear.models.ancestry.demography.prior_trials import check_demography
from forebear.models.ancestry.roles import SHARE, SIZE
from forebear.models.interface import Model
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Label, Problem
from forebear.settings.expressions import names
from forebear.settings.faults import inside

MOST_STATISTICS = 10_000
_LARGEST_SHARD = 50_000_000  # numbers
_FEWEST_DRAWS, _MOST_DRAWS = 100, 5_000_000  # of a shard
# In genes simulated at one microsatellite in one deme.
_WORK_A_SHARD, _WORK_A_RECOMBINING_LOCUS, _WORK_ON_A_LATTICE = 10**9, 250_000, 300
# The keys that say how genes evolve. The rest say how they are observed.
_OF_ANCESTRY = {"kind", "demography", "ploidy", "inheritance", "sex_ratio"}
_OF_LOCI = {"mutation", "recombination_rate", "groups", "between_loci"}


class Coalescent(LocusSet, Model):
    """Neutral loci in a sample, by the coalescent. Its parameters are the names that it uses."""

    module = "forebear.markers.shared.simulator"

    kind: Literal["coalescent"]
    groups: Annotated[dict[Label, LocusGroup], Field(max_length=MOST_GROUPS)] = {}
    """[Further loci](coalescent.md#groups-of-loci), with their own inheritance or mutation."""

    @model_validator(mode="before")
    @classmethod
    def _own_loci_are_optional_beside_groups(cls, given: Any) -> Any:
        return {"loci": 0} | given if isinstance(given, dict) and given.get("groups") else given

    @property
    def locus_sets(self) -> Mapping[str, LocusSet]:
        """Its own loci under "", if it has any, and each group's under its name."""
        return self._split_by_group if self.groups else {"": self}

    @cached_property
    def _split_by_group(self) -> dict[str, LocusSet]:
        stated = self.model_fields_set & LocusSet.model_fields.keys()
        shared = {key: getattr(self, key) for key in stated}
        own = shared if self.recombines else shared | {"recombination_rate": None}
        sets = {"": LocusSet.model_validate(own)} if self.loci else {}
        for name, group in self.groups.items():
            marker = marker_kind((group.mutation or self.mutation).marker_kind)
            settings = shared.copy()
            if marker is not self.marker:
                # Two kinds of marker have sets of statistics in common, and no single ones.
                in_common = [x for x in self.summaries or () if x in marker.statistic_sets]
                settings["summaries"] = in_common or None
            settings |= group.own_settings()
            if settings["linked"] or "recombination_rate" not in marker.own_keys:
                settings["recombination_rate"] = None
            with inside("groups", name):
                sets[name] = LocusSet.model_validate(settings)
        return sets

    def sets_of(self, kind: str) -> dict[str, LocusSet]:
        """Returns those of `locus_sets` that are of one kind of marker."""
        return {name: loci for name, loci in self.locus_sets.items() if loci.marker.name == kind}

    @property
    def marker_kinds(self) -> list[str]:
        return [kind for kind in KINDS if self.sets_of(kind)]

    @property
    def modules(self) -> list[str]:
        kinds = map(marker_kind, self.marker_kinds)
        return [self.module, *(x.module(name) for x in kinds for name in ("settings", "simulator"))]

    @property
    def on_a_mixed_tree(self) -> set[str]:
        """The names of the sets whose chromosome carries more than one kind of marker."""
        chromosomes = {name: x.stream_purposes(name)[0] for name, x in self.locus_sets.items()}
        kinds: dict[str, set[str]] = {}
        for name, loci in self.locus_sets.items():
            kinds.setdefault(chromosomes[name], set()).add(loci.marker.name)
        return {name for name, chromosome in chromosomes.items() if len(kinds[chromosome]) > 1}

    def revised(self, **changes: Any) -> Self:
        """Returns a copy with these keys changed, checked as a study's would be."""
        return self.model_validate(self.model_dump(exclude_unset=True) | changes)

    def _mutations(self) -> list[Mutation]:
        return [self.mutation, *(x.mutation or self.mutation for x in self.groups.values())]

    def statistics(self) -> list[str]:
        return [
            f"{name}.{statistic}" if name else statistic
            for name, loci in self.locus_sets.items()
            for statistic in LocusSet.statistics(loci)
        ]

    def parameters(self) -> dict[str, Parameter]:
        found: dict[str, Parameter] = {}
        for quantity, role in self.quantities():
            for name in names(quantity):
                found.setdefault(name, Parameter())
                if name == quantity:
                    unit = self.size_unit if role is SIZE else role.unit
                    label = f"{name} ({unit})" if unit else None
                    # A gamma prior on a rate has no top, but never draws near 1.
                    high = role.high if role is SHARE else math.inf
                    found[name] = Parameter(role.low, high, label)
        return found

    @property
    def shard_size(self) -> int:
        # One deme needs no tree, and so takes half the work.
        work_a_gene = min(len(self.graph.demes), 2) if self.graph else _WORK_ON_A_LATTICE
        work = sum(
            x.loci * x.genes * x.marker.work_per_gene * work_a_gene
            + (x.loci * _WORK_A_RECOMBINING_LOCUS if x.recombines else 0)
            for x in self.locus_sets.values()
        )
        affordable = min(_WORK_A_SHARD // work, _LARGEST_SHARD // len(self.statistics()))
        rough = max(affordable, _FEWEST_DRAWS)
        power = 10 ** int(math.log10(rough))
        return min(_MOST_DRAWS, power * max(step for step in (1, 2, 5) if step * power <= rough))

    @property
    def extent(self) -> tuple[int, int]:
        blocks = len(self.populations)
        if graph := self.graph:
            blocks += sum(1 + len(deme.epochs) for deme in graph.demes)
            blocks += len(graph.migrations) + len(graph.pulses)
        gaps = [locus for part in self.locus_sets.values() for locus in part.untyped]
        return blocks * len(self.locus_sets), self.routes + sum(map(len, gaps)) + len(gaps)

    def is_same_process(self, other: Model) -> bool:
        own, theirs = (each.model_dump(include=_OF_ANCESTRY | _OF_LOCI) for each in (self, other))
        return own == theirs

    def check_priors(self, priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> None:
        check_demography(self, priors, constraints)

    def check_without_data(self) -> None:
        for name, loci in self.locus_sets.items():
            with inside(*(("groups", name) if name else ())):
                loci.marker.check_without_data(loci)

    @model_validator(mode="after")
    def _sets_fit_together(self) -> Self:
        if not (self.loci or self.groups):
            raise Problem("give 1 or more", "loci")
        own, first = self.marker.name, self.marker_kinds[0]
        if KINDS.index(first) < KINDS.index(own):
            raise Problem(f"make the {first} the model's own loci, and the {own} a group")
        self._check_shared_trees()
        if self.recombination_rate is not None:
            self._check_recombination()
        samples = len(self.populations)
        count = sum(x.marker.statistic_count(x.wanted, samples) for x in self.locus_sets.values())
        if count > MOST_STATISTICS:
            message = f"that makes {count:,} statistics, of {MOST_STATISTICS:,} at most"
            raise Problem(f"{message}; leave out the pairwise ones", "summaries")
        return self

    def _check_shared_trees(self) -> None:
        """Refuses sets of loci that share a chromosome, but not their samples."""
        tips: dict[str, set[tuple[int, ...]]] = {}  # by chromosome
        everyone, mixed = [each.individuals for each in self.populations], self.on_a_mixed_tree
        for name, loci in self.locus_sets.items():
            sizes = map(max, loci.sample_sizes, everyone) if name in mixed else loci.sample_sizes
            tips.setdefault(loci.stream_purposes(name)[0], set()).add(tuple(sizes))
        if any(len(each) > 1 for each in tips.values()):
            raise Problem(
                "groups on one chromosome need the same samples, to share its tree; keep one of "
                "them",
                "groups",
            )

    def _check_recombination(self) -> None:
        if not any(loci.recombines for loci in self.locus_sets.values()):
            raise Problem("it is for unlinked sequence loci; remove it", "recombination_rate")
        demes = self.graph.demes if self.graph else ()
        is_linear = any(each.size_function == "linear" for deme in demes for each in deme.epochs)
        if is_linear or not self.graph or self.algorithm == "generations":
            raise Problem(
                "this does not go with a lattice, a linear change of size or algorithm: "
                "generations; remove one of them",
                "recombination_rate",
            )

    @property
    def kernels(self) -> list[str]:
        return [name for kind in self.marker_kinds for name in marker_kind(kind).kernels]
