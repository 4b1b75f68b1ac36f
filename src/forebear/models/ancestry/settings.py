"""The ancestry of a sample, as a study file states it: a demography, and who was sampled when."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationError, model_validator

from forebear.data.inheritance import Inheritance, copies_each, ploidy_of
from forebear.errors import suggest
from forebear.models.ancestry.demography import presets
from forebear.models.ancestry.demography.graph import Deme, Graph
from forebear.models.ancestry.roles import MIGRATION, SHARE, SIZE, Role
from forebear.settings.base import Count, Number, Problem, Section
from forebear.settings.expressions import Quantity

MOST_GENES = 100_000
MOST_SAMPLES = 500
MOST_ROUTES = 100_000
LARGEST_TIMELINE = 10_000_000

Demography = Annotated[
    Annotated[Graph, Tag("demes-graph")]
    | Annotated[presets.Constant, Tag("constant")]
    | Annotated[presets.Island, Tag("island")]
    | Annotated[presets.SteppingStone, Tag("stepping-stone")]
    | Annotated[presets.Matrix, Tag("matrix")]
    | Annotated[presets.IsolationWithMigration, Tag("isolation-with-migration")]
    | Annotated[presets.Lattice, Tag("lattice")],
    Discriminator(
        lambda given: str(
            given.get("preset", "demes-graph")
            if isinstance(given, dict)
            else getattr(given, "preset", "demes-graph")
        )
    ),
]


class Samples(Section):
    """Individuals taken from one deme, or the same number from each of several."""

    individuals: Annotated[Count, Field(le=MOST_GENES)]
    """How many from each deme. A data file replaces it, and `loci` too."""
    deme: str | None = None
    """By default, every deme that lives to the present."""
    block: Annotated[list[Count], Field(min_length=1, max_length=2)] | None = None
    """For islands, stepping stones and lattices: only the first so many demes along each axis."""
    time: Quantity = 0.0
    """How long ago, in the demography's units."""
    name: str | None = None
    """The sample's name in statistics. By default, the deme's."""


class SampledPopulation(NamedTuple):
    """The individuals taken from one deme at one time, in the demography's units."""

    name: str
    deme: str
    individuals: int
    time: Quantity


class Ancestry(Section):
    """All that decides the law of a locus's genealogy, whatever mutates on it."""

    demography: Demography
    """A Demes graph, a preset, or the path of a Demes file."""
    samples: Annotated[
        list[Samples],
        Field(min_length=1, max_length=MOST_SAMPLES),
        BeforeValidator(
            lambda given: [given] if isinstance(given, dict) else given,
            json_schema_input_type=Samples | list[Samples],
        ),
    ]
    """What was sampled."""
    ploidy: Literal[1, 2] = 2
    """Gene copies per individual."""
    inheritance: Inheritance | None = None
    """It sets `ploidy` and `linked`, and makes sizes count the individuals of both sexes."""
    sex_ratio: Annotated[Number, Field(ge=1e-3, le=1e3)] | None = None
    """Breeding males for each female. By default 1, or with groups what the data file says."""
    algorithm: Literal["auto", "urn", "hudson", "generations"] = "auto"
    """See [the coalescent](coalescent.md#algorithms)."""

    @cached_property
    def graph(self) -> Graph | None:
        """The demography as a Demes graph, with any preset spelt out; or None for a lattice."""
        return None if isinstance(self.demography, presets.Lattice) else self.demography.graph()

    @cached_property
    def populations(self) -> list[SampledPopulation]:
        """The samples, one for each sampled deme, in the order in which genes are numbered."""
        demes = self.graph.resolved() if self.graph else []
        return [
            SampledPopulation(entry.name or deme, deme, entry.individuals, entry.time)
            for position, entry in enumerate(self.samples)
            for deme in self._sampled_demes(entry, position, demes)
        ]

    def _sampled_demes(self, entry: Samples, position: int, demes: list[Deme]) -> list[str]:
        if entry.deme and entry.block:
            raise Problem("give deme or block, not both", "samples", position)
        if entry.block and math.prod(entry.block) > MOST_SAMPLES:
            raise Problem(f"sample {MOST_SAMPLES} demes at most", "samples", position, "block")
        chosen = [entry.deme] if entry.deme else []
        if entry.block:
            chosen = [presets.node_name(node) for node in presets.nodes(entry.block)]
        chosen = chosen or [deme.name for deme in demes if deme.epochs[-1].end_time == 0]
        if not chosen:
            raise Problem("say where to sample, with deme or block", "samples", position)
        known = [deme.name for deme in demes]
        for name in chosen:
            if isinstance(self.demography, presets.Lattice):
                if not self.demography.node(name) or entry.time != 0:
                    message = f"sample at time 0 from a node such as d1 or d1_1, not {name}"
                    raise Problem(message, "samples", position)
            elif name not in known:
                refit = "make block fit the demography, or give deme in its place"
                cure = refit if entry.block else suggest(name, known)
                raise Problem(f"no deme {name}; {cure}", "samples", position)
        return chosen

    @property
    def sample_sizes(self) -> list[int]:
        """The number of genes from each of `populations`."""
        return [self.ploidy * population.individuals for population in self.populations]

    @property
    def genes(self) -> int:
        """The number of gene copies sampled at a locus, from all populations together."""
        return sum(self.sample_sizes)

    @property
    def copies_each(self) -> float:
        """Gene copies for each individual that a size counts."""
        kind = self.inheritance or ("autosomal" if self.ploidy == 2 else "haploid")
        return copies_each(kind, self.sex_ratio or 1)

    @property
    def size_unit(self) -> str:
        """What the demography's sizes count, in words."""
        is_haploid = self.ploidy == 1 and self.inheritance in (None, "haploid")
        return "gene copies" if is_haploid else "individuals"

    @property
    def routes(self) -> int:
        """The number of migration rates, counting one for each direction."""
        flows = self.graph.migrations if self.graph else []
        return sum(math.perm(len(flow.demes), 2) if flow.demes else 1 for flow in flows)

    @property
    def is_one_population(self) -> bool:
        """True if there is a single deme, and it is sampled now."""
        alone = self.graph is not None and len(self.graph.demes) == 1
        return alone and all(population.time == 0 for population in self.populations)

    @property
    def is_stable(self) -> bool:
        """True if there is a single deme of constant size, and it is sampled now."""
        return bool(self.graph and self.is_one_population and not self.graph.demes[0].epochs[1:])

    def quantities(self) -> Iterator[tuple[Quantity, Role]]:
        """Yields every number that a parameter may set, with what it stands for."""
        if isinstance(lattice := self.demography, presets.Lattice):
            yield from ((lattice.size, SIZE), (lattice.migration, MIGRATION))
            yield lattice.decay, Role("a decay", high=1, above_low=True)
        if not self.graph:
            return
        time = Role("a time", unit=self.graph.time_units)
        found: list[tuple[Any, Role]] = [(population.time, time) for population in self.populations]
        found.append((self.graph.generation_time, time._replace(above_low=True)))
        for deme in self.graph.resolved():
            found += [(deme.start_time, time), *((each, SHARE) for each in deme.proportions or ())]
            for epoch in deme.epochs:
                found += [(epoch.start_size, SIZE), (epoch.end_size, SIZE), (epoch.end_time, time)]
        for flow in self.graph.migrations:
            found += [(flow.rate, MIGRATION), (flow.start_time, time), (flow.end_time, time)]
        for pulse in self.graph.pulses:
            found += [(pulse.time, time), *((share, SHARE) for share in pulse.proportions)]
        yield from dict.fromkeys(pair for pair in found if pair[0] is not None)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        try:
            _ = self.graph
        except ValidationError as failure:  # a preset's names are checked as it expands
            fault = failure.errors()[0]
            message = str(fault.get("ctx", {}).get("error", fault["msg"]))
            raise Problem(message, "demography") from None
        self._check_samples()
        for quantity, role in self.quantities():
            if not isinstance(quantity, str) and not role.allows(quantity):
                raise Problem(f"{quantity:g} cannot be {role.meaning}; {role.cure}")
        self._check_algorithm()
        self._check_size_of_demography()
        return self

    def _check_samples(self) -> None:
        sampled = [population.name for population in self.populations]
        if len(set(sampled)) < len(sampled):
            raise Problem("two samples have one name; give each its own deme: and name:", "samples")
        if not 2 <= self.genes <= MOST_GENES or len(sampled) > MOST_SAMPLES:
            raise Problem(
                f"take 2 to {MOST_GENES:,} genes, in {MOST_SAMPLES} samples at most", "samples"
            )
        # Genes of a diploid locus may be sampled one by one, as IMa's and MSVAR's files have them.
        if self.inheritance and self.ploidy > ploidy_of(self.inheritance):
            raise Problem(f"inheritance: {self.inheritance} sets this; remove it", "ploidy")
        if not self.graph and self.copies_each != self.ploidy:
            raise Problem(
                "a lattice has no sexes; remove sex_ratio, and inheritance other than autosomal"
            )

    def _check_algorithm(self) -> None:
        if self.algorithm == "urn" and not self.is_stable:
            message = "the urn needs one population of constant size, sampled now; use auto"
            raise Problem(message, "algorithm")
        if self.algorithm == "hudson" and not self.graph:
            raise Problem("a lattice runs generation by generation; use auto", "algorithm")

    def _check_size_of_demography(self) -> None:
        if self.routes > MOST_ROUTES:
            raise Problem(f"over {MOST_ROUTES:,} routes of migration; use fewer", "demography")
        times = sum(role.meaning == "a time" for _, role in self.quantities())
        if self.graph and times * len(self.graph.demes) ** 2 > LARGEST_TIMELINE:
            message = f"distinct times × demes² may be {LARGEST_TIMELINE:,} at most; merge some"
            raise Problem(message, "demography")
