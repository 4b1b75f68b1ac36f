"""The coalescent model as a study file states it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationError, model_validator

from forebear.data.genotypes.statistic_names import (
    BY_SIZE,
    OVERALL,
    PER_PAIR,
    PER_POPULATION,
    statistic_names,
)
from forebear.errors import suggest
from forebear.models.coalescent import presets
from forebear.models.coalescent.graph import Deme, Graph
from forebear.models.coalescent.mutation_models import Mutation, Stepwise
from forebear.models.interface import Model
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Count, Problem, Section, Whole
from forebear.settings.expressions import Quantity, names

MOST_GENES = 100_000
MOST_LOCI = 10_000
MOST_GENOTYPES = 5_000_000
MOST_SAMPLES = 500
MOST_STATISTICS = 10_000
MOST_ROUTES = 100_000
LARGEST_TIMELINE = 10_000_000
_PROCESS = ("kind", "demography", "mutation", "ploidy")  # the rest is how it is observed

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


class Population(NamedTuple):
    name: str
    deme: str
    individuals: int
    time: Quantity


class Role(NamedTuple):
    """What a number in the model stands for, and the values it can take."""

    meaning: str
    low: float = 0
    high: float = math.inf
    unit: str | None = None
    above_low: bool = False


SIZE = Role("a size", unit="individuals", above_low=True)
SHARE = Role("a share", high=1)
MIGRATION = Role("a migration rate", high=1, unit="per generation")
_MUTATION_ROLES = {
    "rate": Role("a mutation rate", high=1, unit="per locus and generation"),
    "rate_shape": Role("a gamma shape", above_low=True),
    "p": Role("the geometric p", high=0.999),
    "step_variance": Role("a step variance", 1, 1e6, "squared repeats"),
    "single_step": SHARE,
}


class Coalescent(Model):
    """Neutral loci in a sample, by the coalescent. Its parameters are the names that it uses."""

    module = "forebear.models.coalescent.model"
    has_genotypes = True

    kind: Literal["coalescent"]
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
    loci: Annotated[Count, Field(le=MOST_LOCI)] = 1
    """How many."""
    linked: bool = False
    """All loci share one tree, as on a Y chromosome."""
    mutation: Mutation
    """How alleles change."""
    algorithm: Literal["auto", "urn", "hudson", "generations"] = "auto"
    """See [the coalescent](coalescent.md#algorithms)."""
    summaries: list[str] | None = None
    """[Statistics](coalescent.md#statistics) for ABC. By default alleles, gene_diversity,
    size_variance where alleles have sizes, and fst where there are several samples."""

    untyped: list[list[Annotated[Whole, Field(ge=0)]]] = []
    """For each locus, the genes that are missing, counted from 0. Filled in from the data."""

    @cached_property
    def graph(self) -> Graph | None:
        """None for a lattice."""
        return None if isinstance(self.demography, presets.Lattice) else self.demography.graph()

    @cached_property
    def populations(self) -> list[Population]:
        demes = self.graph.resolved() if self.graph else []
        return [
            Population(entry.name or deme, deme, entry.individuals, entry.time)
            for position, entry in enumerate(self.samples)
            for deme in self._sampled_demes(entry, position, demes)
        ]

    def _sampled_demes(self, entry: Samples, position: int, demes: list[Deme]) -> list[str]:
        if entry.deme and entry.block:
            raise Problem("give deme or block, not both", "samples", position)
        if entry.block and math.prod(entry.block) > MOST_SAMPLES:
            raise Problem(f"sample {MOST_SAMPLES} demes at most", "samples", position, "block")
        chosen = [entry.deme] if entry.deme else []
        chosen += map(presets.node_name, presets.nodes(entry.block)) if entry.block else []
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
    def genes(self) -> int:
        return self.ploidy * sum(population.individuals for population in self.populations)

    @property
    def routes(self) -> int:
        """Migration rates from one deme to another."""
        flows = self.graph.migrations if self.graph else []
        return sum(math.perm(len(flow.demes), 2) if flow.demes else 1 for flow in flows)

    @property
    def shard_size(self) -> int:
        cost = min(len(self.graph.demes), 2) if self.graph else 300  # one deme needs no tree
        work = self.genes * self.loci * cost
        rough = max(10**9 // work, 100)
        power = 10 ** int(math.log10(rough))
        return min(5_000_000, power * max(step for step in (1, 2, 5) if step * power <= rough))

    @property
    def wanted(self) -> list[str]:
        if self.summaries is not None:
            return self.summaries
        sizes = ["size_variance"] if isinstance(self.mutation, Stepwise) else []
        return ["alleles", "gene_diversity", *sizes, *(["fst"] if self.populations[1:] else [])]

    def statistics(self) -> list[str]:
        return statistic_names(self.wanted, [population.name for population in self.populations])

    def quantities(self) -> Iterator[tuple[Quantity, Role]]:
        """Every number of the model that a parameter may set."""
        for key, role in _MUTATION_ROLES.items():
            if (value := getattr(self.mutation, key, None)) is not None:
                yield value, role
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

    def parameters(self) -> dict[str, Parameter]:
        found: dict[str, Parameter] = {}
        for quantity, role in self.quantities():
            for name in names(quantity):
                found.setdefault(name, Parameter())
                if name == quantity:
                    label = f"{name} ({role.unit})" if role.unit else None
                    # A gamma prior on a rate has no top, but never draws near 1.
                    high = role.high if role is SHARE else math.inf
                    found[name] = Parameter(role.low, high, label)
        return found

    @property
    def extent(self) -> tuple[int, int]:
        blocks = len(self.populations)
        if graph := self.graph:
            blocks += sum(1 + len(deme.epochs) for deme in graph.demes)
            blocks += len(graph.migrations) + len(graph.pulses)
        return blocks, self.routes + sum(map(len, self.untyped)) + len(self.untyped)

    def is_same_process(self, other: Model) -> bool:
        own, theirs = (each.model_dump(include={*_PROCESS}) for each in (self, other))
        return own == theirs

    def check_priors(self, priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> None:
        from forebear.models.coalescent.prior_trials import check_demography  # it imports this

        check_demography(self, priors, constraints)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        try:
            _ = self.graph
        except ValidationError as failure:  # a preset's names are checked as it expands
            fault = failure.errors()[0]
            raise Problem(
                str(fault.get("ctx", {}).get("error", fault["msg"])), "demography"
            ) from None
        sampled = [population.name for population in self.populations]
        if len(set(sampled)) < len(sampled):
            raise Problem("two samples have one name; give each its own deme: and name:", "samples")
        if not 2 <= self.genes <= MOST_GENES or len(sampled) > MOST_SAMPLES:
            raise Problem(
                f"take 2 to {MOST_GENES:,} genes, in {MOST_SAMPLES} samples at most", "samples"
            )
        if max(self.genes, len(sampled) ** 2) * self.loci > MOST_GENOTYPES:
            raise Problem(
                f"genes × loci, and samples² × loci, may be {MOST_GENOTYPES:,} at most; use fewer",
                "loci",
            )
        for quantity, role in self.quantities():
            if not isinstance(quantity, str) and not within(quantity, role):
                raise Problem(f"{quantity:g} cannot be {role.meaning}; {allowed(role)}")
        if self.untyped and (
            len(self.untyped) != self.loci
            or max(max(locus, default=0) for locus in self.untyped) >= self.genes
        ):
            raise Problem("give a list for each locus, of genes in the sample", "untyped")
        self._check_algorithm()
        for position, name in enumerate(self.wanted):
            self._check_statistic(name, position)
        self._check_extent()
        return self

    def _check_extent(self) -> None:
        if (count := len(self.statistics())) > MOST_STATISTICS:
            message = f"that makes {count:,} statistics, of {MOST_STATISTICS:,} at most"
            raise Problem(f"{message}; leave out the pairwise ones", "summaries")
        if self.routes > MOST_ROUTES:
            raise Problem(f"over {MOST_ROUTES:,} routes of migration; use fewer", "demography")
        times = sum(role.meaning == "a time" for _, role in self.quantities())
        if self.graph and times * len(self.graph.demes) ** 2 > LARGEST_TIMELINE:
            message = f"distinct times × demes² may be {LARGEST_TIMELINE:,} at most; merge some"
            raise Problem(message, "demography")

    @property
    def is_one_population(self) -> bool:
        """A single deme, sampled now."""
        alone = self.graph is not None and len(self.graph.demes) == 1
        return alone and all(population.time == 0 for population in self.populations)

    @property
    def is_stable(self) -> bool:
        return bool(self.graph and self.is_one_population and not self.graph.demes[0].epochs[1:])

    def _check_algorithm(self) -> None:
        if self.algorithm == "urn" and not self.is_stable:
            message = "the urn needs one population of constant size, sampled now; use auto"
            raise Problem(message, "algorithm")
        if self.algorithm == "hudson" and not self.graph:
            raise Problem("a lattice runs generation by generation; use auto", "algorithm")

    def _check_statistic(self, name: str, position: int) -> None:
        known, place = PER_POPULATION + OVERALL + PER_PAIR, ("summaries", position)
        if name not in known:
            raise Problem(f"{name} is unknown; {suggest(name, known)}", *place)
        if self.wanted.count(name) > 1:
            raise Problem(f"{name} is given twice; keep one", *place)
        if name in BY_SIZE and not isinstance(self.mutation, Stepwise):
            raise Problem(f"alleles have no sizes under {self.mutation.model}; remove it", *place)
        if name not in PER_POPULATION and len(self.populations) < 2:
            raise Problem(f"{name} needs two samples or more; remove it", *place)
        if name == "haplotypes" and self.ploidy != 1:
            raise Problem("haplotypes are seen only with ploidy: 1; remove it", *place)


def within(value: Any, role: Role) -> Any:
    return ((value > role.low) if role.above_low else (value >= role.low)) & (value <= role.high)


def allowed(role: Role) -> str:
    top = f" and at most {role.high:g}" if role.high < math.inf else ""
    return f"keep it {'above' if role.above_low else 'at least'} {role.low:g}{top}"
