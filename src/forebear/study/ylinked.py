"""The Y-linked branching model as a study file states it."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from forebear.study.base import Count, Parameter, Positive, Problem, Section, Share, Whole

LARGEST_COUNT = 10**12
MOST_GENERATIONS = 1000
KINDS = ("F", "MR", "Mr")
NEW_MUTANTS = "new_mutants"

Individuals = Annotated[Whole, Field(ge=0, le=LARGEST_COUNT)]
Generation = Annotated[Whole, Field(ge=0, le=10**6)]


class PoissonLaw(Section):
    """Poisson offspring. The bare word `poisson` means the same."""

    law: Literal["poisson"]


class NegativeBinomialLaw(Section):
    """Offspring with mean m and variance m + m² / dispersion."""

    law: Literal["negative-binomial"]
    dispersion: Annotated[Positive, Field(le=1e9)]
    """Smaller is more variable; 1 is the geometric law."""


class BinomialLaw(Section):
    """Offspring with mean m, out of a fixed number of chances."""

    law: Literal["binomial"]
    trials: Annotated[Count, Field(le=10**6)]
    """The most offspring that a couple can have."""


class TableLaw(Section):
    """Any law. It fixes the mean, so that mean (m_R or m_r) takes no prior."""

    law: Literal["table"]
    probabilities: Annotated[list[Share], Field(min_length=1, max_length=1000)]
    """The probability of 0, 1, 2, ... offspring."""

    @model_validator(mode="after")
    def _sums_to_one(self) -> Self:
        total = sum(self.probabilities)
        if abs(total - 1) > 1e-6:
            raise Problem(f"they sum to {total:g}; make them sum to 1", "probabilities")
        return self


AnyLaw = PoissonLaw | NegativeBinomialLaw | BinomialLaw | TableLaw
OffspringLaw = Annotated[
    AnyLaw,
    Field(discriminator="law"),
    BeforeValidator(
        lambda given: {"law": given} if isinstance(given, str) else given,
        json_schema_input_type=Literal["poisson"] | AnyLaw,
    ),
]


class Offspring(Section):
    """The law of a couple's offspring, by the allele that its male carries."""

    R: OffspringLaw = PoissonLaw(law="poisson")
    """Couples with the original allele; the mean is m_R."""
    r: OffspringLaw = PoissonLaw(law="poisson")
    """Couples with the mutant allele; the mean is m_r."""


class Couples(Section):
    """The couples of generation 0."""

    ZR: Individuals
    """Couples with the original allele."""
    Zr: Individuals
    """Couples with the mutant allele."""


class FirstCounts(Section):
    """A generation whose counts are known. Paths begin with its mating."""

    generation: Generation
    """Its number."""
    F: Individuals
    """Females."""
    MR: Individuals
    """Males with the original allele."""
    Mr: Individuals
    """Males with the mutant allele."""


def generations_of(observed: Mapping[str, float]) -> list[int]:
    return sorted({int(name.rpartition("_")[2]) for name in observed})


class YLinked(Section):
    """A two-sex branching process with a Y-linked allele R that mutates to r.

    Its parameters are m_R, m_r, alpha (the share of females) and beta (the mutation probability).
    """

    module: ClassVar[str] = "forebear.branching.model"
    distances: ClassVar[tuple[str, ...]] = ("hellinger", "standardized", "weighted")
    shard_size: ClassVar[int] = 10_000_000

    kind: Literal["ylinked"]
    offspring: Offspring = Offspring()
    """The offspring laws. Poisson unless stated."""
    start: Couples | None = None
    """The starting couples. Without them, paths begin from the first observed generation."""
    first_counts: FirstCounts | None = None
    """Filled in from the data when there is no `start`."""
    last_generation: Generation | None = None
    """The last generation to simulate. Filled in from the data."""

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        if self.start and self.first_counts:
            raise Problem("give start or first_counts, not both", "first_counts")
        if self.start and self.start.ZR + self.start.Zr == 0:
            raise Problem("give at least one couple", "start")
        if self.last_generation is not None and not 1 <= len(self.generations) <= MOST_GENERATIONS:
            raise Problem(
                f"a path has 1 to {MOST_GENERATIONS} generations, not {len(self.generations)}; "
                "number them from 1"
            )
        return self

    @property
    def generations(self) -> range:
        first = self.first_counts.generation if self.first_counts else 1
        return range(first, (self.last_generation or 0) + 1)

    def parameters(self) -> dict[str, Parameter]:
        means = {
            name: Parameter(
                low=0,
                high=law.trials if isinstance(law, BinomialLaw) else float("inf"),
                label=f"${name}$ (offspring per {name[-1]} couple)",
                mass_at_zero="p_sterile" if name == "m_r" else None,
            )
            for name, law in (("m_R", self.offspring.R), ("m_r", self.offspring.r))
            if not isinstance(law, TableLaw)
        }
        return means | {
            "alpha": Parameter(0, 1, r"$\alpha$ (probability of a female)"),
            "beta": Parameter(0, 1, r"$\beta$ (probability of mutation)"),
        }

    def statistics(self) -> list[str]:
        counts = [f"{kind}_{n}" for n in self.generations for kind in KINDS]
        return [*counts, f"{NEW_MUTANTS}_{self.last_generation}"]

    def fitted_to(self, observed: Mapping[str, float]) -> Self:
        """The model with its span, and if need be its start, taken from the observed counts."""
        first, *_, last = generations_of(observed) * 2
        settings: dict[str, Any] = self.model_dump() | {"last_generation": last}
        if self.start and first == 0:
            raise Problem("these couples are generation 0; number the data's from 1", "start")
        if not self.start:
            counts = {kind: observed.get(f"{kind}_{first}") for kind in KINDS}
            if None in counts.values() or first == last:
                raise Problem(
                    f"paths begin from generation {first}, which needs F, MR and Mr and a later "
                    "generation; complete the data, or give start: {ZR: ..., Zr: ...}"
                )
            settings["first_counts"] = {"generation": first, **counts}
        return self.model_validate(settings)
