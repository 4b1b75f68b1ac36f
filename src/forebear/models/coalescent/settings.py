"""The coalescent model as a study file states it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationError, model_validator

from forebear.data.genotypes import statistic_names as listed
from forebear.data.genotypes.inheritance import ON_ONE_TREE, Inheritance, copies_each, ploidy_of
from forebear.data.sequences import statistic_names as of_sequences
from forebear.errors import suggest
from forebear.models.coalescent import presets
from forebear.models.coalescent.graph import Deme, Graph
from forebear.models.coalescent.groups import (
    MOST_GROUPS,
    MOST_LOCI,
    Length,
    LocusGroup,
    Summaries,
    Unit,
    Untyped,
)
from forebear.models.coalescent.mutation_models import (
    Mutation,
    OfSequences,
    Stepwise,
    Substitutions,
)
from forebear.models.interface import Model
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Count, Label, Number, ParameterName, Problem, Section, Whole
from forebear.settings.expressions import Quantity, names
from forebear.settings.faults import inside

MOST_GENES = 100_000
MOST_GENOTYPES = 5_000_000
MOST_SAMPLES = 500
MOST_ROUTES = 100_000
LARGEST_TIMELINE = 10_000_000
_LARGEST_SHARD = 50_000_000  # numbers
_PROCESS = (
    "kind",
    "demography",
    "mutation",
    "recombination_rate",
    "ploidy",
    "inheritance",
    "sex_ratio",
    "groups",
    "between_loci",
)  # the rest is how it is observed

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


SIZE = Role("a size", unit="individuals", above_low=True)  # or gene copies: see size_unit
SHARE = Role("a share", high=1)
MIGRATION = Role("a migration rate", high=1, unit="per generation")
_SPREAD = Role("a standard deviation of log10")
_MUTATION_ROLES = {
    "rate": Role("a mutation rate", high=1, unit="per locus and generation"),
    "rate_shape": Role("a gamma shape", above_low=True),
    "p": Role("the geometric p", high=0.999),
    "step_variance": Role("a step variance", 1, 1e6, "squared repeats"),
    "length_variance": Role("a variance", high=1e6, unit="squared repeats"),
    "p_shape": Role("a gamma shape", above_low=True),
    "single_step": SHARE,
    "indel_rate": Role("a mutation rate", high=1, unit="per locus and generation"),
    "indel_shape": Role("a gamma shape", above_low=True),
    **dict.fromkeys(("kappa", "pyrimidine_kappa", "transition_ratio"), Role("a ratio", high=1e6)),
    **dict.fromkeys(("kappa_shape", "site_shape"), Role("a gamma shape", above_low=True)),
    "invariant": Role("a share of invariant sites", high=0.999),
}
_RATE_PER_SITE = {"rate": _MUTATION_ROLES["rate"]._replace(unit="per site and generation")}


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
    loci: Annotated[Whole, Field(ge=0, le=MOST_LOCI)] = 1
    """How many, apart from those in `groups`. With groups it is 0 unless stated."""
    inheritance: Inheritance | None = None
    """It sets `ploidy` and `linked`, and makes sizes count the individuals of both sexes."""
    sex_ratio: Annotated[Number, Field(ge=1e-3, le=1e3)] | None = None
    """Breeding males for each female. By default 1, or with groups what the data file says."""
    motif: Unit | list[Unit] = 2
    """The repeat unit in bases, or each locus's. It matters only where alleles can leave the
    ladder. A data file replaces it."""
    sites: Length | list[Length] = 1000
    """The length of a sequence locus, or each one's. A data file replaces it."""
    linked: bool = False
    """All loci share one tree, as on a Y chromosome."""
    mutation: Mutation
    """How alleles change."""
    recombination_rate: Quantity | None = None
    """[Crossovers](sequences.md#recombination) within each unlinked sequence locus, in the unit
    of its mutation rate: per site, or under infinite sites per locus."""
    between_loci: dict[ParameterName, Quantity] = {}
    """Parameters that [differ from locus to locus](mcmc.md#the-hierarchical-model), each with the
    standard deviation of its log10, as in MSVAR 1.3."""
    algorithm: Literal["auto", "urn", "hudson", "generations"] = "auto"
    """See [the coalescent](coalescent.md#algorithms)."""
    summaries: Summaries | None = None
    """[Statistics](statistics.md) for ABC, or `all`, or `diyabc`. By default alleles,
    gene_diversity, size_variance where alleles have sizes, and fst for several samples."""

    groups: Annotated[dict[Label, LocusGroup], Field(max_length=MOST_GROUPS)] = {}
    """[Further loci](coalescent.md#groups-of-loci), with their own inheritance or mutation."""

    untyped: Untyped = []
    """For each locus, the genes that are missing, counted from 0. Filled in from the data."""
    sequences: Untyped = []
    """For each sequence locus, how many there are from each sample. Filled in from the data."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        usual: dict[str, Any] = {"loci": 0} if given.get("groups") else {}
        if (kind := given.get("inheritance", "")) in get_args(Inheritance):
            usual |= {"ploidy": ploidy_of(kind), "linked": kind in ON_ONE_TREE}
        return usual | given

    @property
    def parts(self) -> dict[str, "Coalescent"]:
        """Its own loci under "", and each group's, as models with no groups."""
        return self._split_by_group if self.groups else {"": self}

    @cached_property
    def _split_by_group(self) -> dict[str, "Coalescent"]:
        shared: dict[str, Any] = {key: getattr(self, key) for key in self.model_fields_set} | {
            "groups": {}
        }
        alone = shared if self.recombines else shared | {"recombination_rate": None}
        parts = {"": Coalescent.model_validate(alone)} if self.loci else {}
        for name, group in self.groups.items():
            own = group.own_settings()
            if isinstance(group.mutation or self.mutation, OfSequences) != self.has_sequences:
                # The two kinds of locus have sets of statistics in common, and no single ones.
                own = {
                    "summaries": [x for x in self.summaries or () if x in listed.SETS] or None
                } | own
            if own["linked"] or not isinstance(group.mutation or self.mutation, OfSequences):
                own["recombination_rate"] = None
            with inside("groups", name):
                parts[name] = Coalescent.model_validate(shared | own)
        return parts

    @property
    def has_sequences(self) -> bool:
        """Whether its own loci are sequences."""
        return isinstance(self.mutation, OfSequences)

    @property
    def recombines(self) -> bool:
        """Whether its own loci do, within themselves."""
        return self.recombination_rate is not None and self.has_sequences and not self.linked

    @property
    def has_alleles(self) -> bool:
        """Whether any loci are not."""
        return not all(part.has_sequences for part in self.parts.values())

    def purposes(self, group: str) -> tuple[str, str]:
        """Of a part's random streams. Parts on one chromosome share its genealogy."""
        shared = self.linked and self.inheritance in ON_ONE_TREE
        return (
            f"ancestry {f'{self.inheritance} chromosome' if shared else group}",
            f"mutation {group}",
        )

    @property
    def on_a_mixed_tree(self) -> set[str]:
        """The parts on a chromosome that has both microsatellites and sequences."""
        chromosomes = {name: part.purposes(name)[0] for name, part in self.parts.items()}
        kinds = {(chromosomes[name], part.has_sequences) for name, part in self.parts.items()}
        return {name for name, own in chromosomes.items() if {(own, True), (own, False)} <= kinds}

    @property
    def copies_each(self) -> float:
        """Gene copies for each individual that a size counts."""
        kind = self.inheritance or ("autosomal" if self.ploidy == 2 else "haploid")
        return copies_each(kind, self.sex_ratio or 1)

    @property
    def is_on_one_tree(self) -> bool:
        return self.linked and self.loci > 1

    @property
    def is_in_bases(self) -> bool:
        return isinstance(self.mutation, Stepwise) and self.mutation.is_in_bases

    @property
    def has_indels(self) -> bool:
        rates = (getattr(part.mutation, "indel_rate", None) for part in self.parts.values())
        return any(rate is not None for rate in rates)

    @property
    def abc_only(self) -> list[str]:
        """The keys in use that only ABC can take."""
        mutation = self.mutation
        used = {key: getattr(mutation, key, None) is not None for key in ("p_shape", "indel_rate")}
        used["range_ends"] = getattr(mutation, "range_ends", None) == "stop"
        used["recombination_rate"] = self.recombination_rate is not None
        used["range by locus"] = isinstance(getattr(mutation, "range", None), dict)
        used["sequences on the microsatellites' chromosome"] = "" in self.on_a_mixed_tree
        return [key for key, value in (used | {"groups": not self.loci}).items() if value]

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
        return sum(self.sample_sizes)

    @property
    def sample_sizes(self) -> list[int]:
        """In genes, at the locus that has most."""
        if self.sequences:
            return list(map(max, zip(*self.sequences, strict=False)))
        return [self.ploidy * population.individuals for population in self.populations]

    @property
    def routes(self) -> int:
        """Migration rates from one deme to another."""
        flows = self.graph.migrations if self.graph else []
        return sum(math.perm(len(flow.demes), 2) if flow.demes else 1 for flow in flows)

    @property
    def shard_size(self) -> int:
        cost = min(len(self.graph.demes), 2) if self.graph else 300  # one deme needs no tree
        costs = (
            part.genes * part.loci * (8 if part.has_sequences else 1)
            for part in self.parts.values()
        )
        work = sum(costs) * cost + 250_000 * sum(x.loci * x.recombines for x in self.parts.values())
        rough = max(10**9 // work, 100)
        rough = min(rough, max(_LARGEST_SHARD // len(self.statistics()), 100))
        power = 10 ** int(math.log10(rough))
        return min(5_000_000, power * max(step for step in (1, 2, 5) if step * power <= rough))

    @property
    def wanted(self) -> list[str]:
        """The statistics of its own loci."""
        if self.has_sequences:
            return of_sequences.expand(self.summaries, len(self.populations), self.recombines)
        stepwise = isinstance(self.mutation, Stepwise)
        if self.summaries is None:
            between = ["fst"] if self.populations[1:] else []
            return ["alleles", "gene_diversity", *(["size_variance"] if stepwise else []), *between]
        return listed.expand(
            self.summaries,
            populations=len(self.populations),
            loci=self.loci,
            sizes=stepwise,
            indels=self.has_indels,
            linked=self.linked and self.ploidy == 1,
        )

    def statistics(self) -> list[str]:
        samples = [population.name for population in self.populations]
        return [
            f"{group}.{name}" if group else name
            for group, part in self.parts.items()
            for name in (of_sequences if part.has_sequences else listed).statistic_names(
                part.wanted, samples
            )
        ]

    def quantities(self) -> Iterator[tuple[Quantity, Role]]:
        """Every number of the model that a parameter may set."""
        for part in [self, *self.parts.values()] if self.groups else [self]:
            per_site = _RATE_PER_SITE if isinstance(part.mutation, Substitutions) else {}
            for key, role in (_MUTATION_ROLES | per_site).items():
                if (value := getattr(part.mutation, key, None)) is not None:
                    yield value, role
        if self.recombination_rate is not None:
            yield (
                self.recombination_rate,
                Role("a recombination rate", high=1, unit="per generation"),
            )
        yield from ((spread, _SPREAD) for spread in self.between_loci.values())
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

    @property
    def size_unit(self) -> str:
        is_haploid = self.ploidy == 1 and self.inheritance in (None, "haploid")
        return "gene copies" if is_haploid else "individuals"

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
    def extent(self) -> tuple[int, int]:
        blocks = len(self.populations)
        if graph := self.graph:
            blocks += sum(1 + len(deme.epochs) for deme in graph.demes)
            blocks += len(graph.migrations) + len(graph.pulses)
        gaps = [locus for part in self.parts.values() for locus in part.untyped]
        return blocks * len(self.parts), self.routes + sum(map(len, gaps)) + len(gaps)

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
        self._check_loci()
        self._check_sequences()
        self._check_recombination()
        self._check_between_loci()
        for quantity, role in self.quantities():
            if not isinstance(quantity, str) and not within(quantity, role):
                raise Problem(f"{quantity:g} cannot be {role.meaning}; {allowed(role)}")
        if self.untyped and (
            len(self.untyped) != self.loci
            or max(max(locus, default=0) for locus in self.untyped) >= self.genes
        ):
            raise Problem("give a list for each locus, of genes in the sample", "untyped")
        self._check_algorithm()
        for position, name in enumerate(self.summaries or () if self.loci else ()):
            self._check_statistic(name, position)
        self._check_extent()
        return self

    def _check_loci(self) -> None:
        if not (self.loci or self.groups):
            raise Problem("give 1 or more", "loci")
        # Genes of a diploid locus may be sampled one by one, as IMa's and MSVAR's files have them.
        if self.inheritance and self.ploidy > ploidy_of(self.inheritance):
            raise Problem(f"inheritance: {self.inheritance} sets this; remove it", "ploidy")
        if not self.graph and self.copies_each != self.ploidy:
            raise Problem(
                "a lattice has no sexes; remove sex_ratio, and inheritance other than autosomal"
            )

    def _check_sequences(self) -> None:
        shape = [len(self.populations)] * self.loci
        if self.sequences and not (self.has_sequences and list(map(len, self.sequences)) == shape):
            raise Problem(
                "give a number for each sequence locus and sample, or remove it", "sequences"
            )
        if self.has_sequences and self.groups and self.has_alleles:
            raise Problem(
                "make the microsatellites the model's own loci, and the sequences a group"
            )
        tips: dict[str, set[tuple[int, ...]]] = {}  # by chromosome
        everyone = [sample.individuals for sample in self.populations]
        for name, part in self.parts.items() if self.groups else ():
            sizes = part.sample_sizes
            if name in self.on_a_mixed_tree:
                sizes = list(map(max, sizes, everyone))
            tips.setdefault(part.purposes(name)[0], set()).add(tuple(sizes))
        if any(len(each) > 1 for each in tips.values()):
            raise Problem(
                "groups on one chromosome need the same samples, to share its tree; keep one of "
                "them",
                "groups",
            )

    def _check_recombination(self) -> None:
        if self.recombination_rate is None:
            return
        if not any(part.recombines for part in self.parts.values()):
            raise Problem("it is for unlinked sequence loci; remove it", "recombination_rate")
        demes = self.graph.demes if self.graph else ()
        is_linear = any(each.size_function == "linear" for deme in demes for each in deme.epochs)
        if is_linear or not self.graph or self.algorithm == "generations":
            raise Problem(
                "this does not go with a lattice, a linear change of size or algorithm: "
                "generations; remove one of them",
                "recombination_rate",
            )

    def _check_between_loci(self) -> None:
        if not self.between_loci:
            return
        used = {name for each, role in self.quantities() if role != _SPREAD for name in names(each)}
        for name in self.between_loci:
            if name not in used:
                message = f"the model has no parameter {name}; {suggest(name, sorted(used))}"
                raise Problem(message, "between_loci", name)
        others = {
            "groups": self.groups,
            "linked": self.is_on_one_tree,
            "sequences": self.has_sequences,
        }
        for key in ("rate_shape", "indel_rate", "range"):
            others[key] = getattr(self.mutation, key, None) is not None
        if clash := next((key for key, value in others.items() if value), None):
            raise Problem(f"this does not go with {clash}; remove one of them", "between_loci")

    def check_without_genotypes(self) -> None:
        for group, part in self.parts.items():
            ranges = getattr(part.mutation, "range", None)
            by_locus = {("sites",): part.sites} if part.has_sequences else {("motif",): part.motif}
            for place, values in (*by_locus.items(), (("mutation", "range"), ranges)):
                if isinstance(values, list | dict) and len(values) != part.loci:
                    message = f"give one number, or one for each of the {part.loci} loci"
                    raise Problem(message, *(("groups", group) if group else ()), *place)

    def _check_extent(self) -> None:
        samples = len(self.populations)
        count = sum(
            sum(math.comb(samples, 1 + (name in of_sequences.PER_PAIR)) for name in part.wanted)
            if part.has_sequences
            else listed.statistic_count(part.wanted, samples)
            for part in self.parts.values()
        )
        if count > listed.MOST_STATISTICS:
            message = f"that makes {count:,} statistics, of {listed.MOST_STATISTICS:,} at most"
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
        kind = of_sequences if self.has_sequences else listed
        known, place = (*kind.KNOWN, *kind.SETS), ("summaries", position)
        if name not in known:
            raise Problem(f"{name} is unknown; {suggest(name, known)}", *place)
        if (self.summaries or []).count(name) > 1:
            raise Problem(f"{name} is given twice; keep one", *place)
        if name in listed.BY_SIZE and not isinstance(self.mutation, Stepwise):
            raise Problem(f"alleles have no sizes under {self.mutation.model}; remove it", *place)
        if name in kind.KNOWN and len(self.populations) < (least := kind.samples_needed(name)):
            count = "two" if least == 2 else "three"
            raise Problem(f"{name} needs {count} samples or more; remove it", *place)
        if name in of_sequences.OF_LINKAGE and not self.recombines:
            raise Problem(f"{name} needs a recombination_rate; add one, or remove this", *place)
        if name == "haplotypes" and self.ploidy != 1 and not self.has_sequences:
            raise Problem("haplotypes are seen only with ploidy: 1; remove it", *place)


def within(value: Any, role: Role) -> Any:
    return ((value > role.low) if role.above_low else (value >= role.low)) & (value <= role.high)


def allowed(role: Role) -> str:
    top = f" and at most {role.high:g}" if role.high < math.inf else ""
    return f"keep it {'above' if role.above_low else 'at least'} {role.low:g}{top}"
