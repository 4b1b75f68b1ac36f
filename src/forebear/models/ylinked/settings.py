"""The Y-linked branching model as a study file states it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from forebear.data.counts import KINDS, LARGEST_COUNT, MOST_GENERATIONS, NEW_MUTANTS, read_counts
from forebear.data.stored import StatisticsFile
from forebear.files.tsv import Row
from forebear.jobs.spec import File
from forebear.models.interface import Model, Observed
from forebear.models.ylinked.jobs import AcceptedPathsFigure
from forebear.models.ylinked.options import Generation, LikelihoodOptions
from forebear.plotting.settings import Figures
from forebear.priors.joint import Parameter
from forebear.settings.base import Count, Positive, Problem, Section, Share, Whole

Individuals = Annotated[Whole, Field(ge=0, le=LARGEST_COUNT)]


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


def generations_of(observed: Observed) -> list[int]:
    """Returns the generations that have any observed count, in order."""
    return sorted({int(name.rpartition("_")[2]) for name in observed})


class YLinked(Model):
    """A two-sex branching process with a Y-linked allele R that mutates to r.

    Its parameters are m_R, m_r, alpha (the share of females) and beta (the mutation probability).
    """

    module = "forebear.models.ylinked.model"
    distances = ("hellinger", "standardized", "weighted")
    allows_gaps = True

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
                "number them from 1, and keep last_generation within that"
            )
        return self

    @property
    def generations(self) -> range:
        """The numbers of the generations that a path has counts of."""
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

    def fitted_to(self, observed: Observed) -> Self:
        """Returns the model with its span, and if need be its start, from the observed counts."""
        seen = generations_of(observed)
        first, last = seen[0], seen[-1]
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

    def read_data(self, path: Path) -> dict[str, float]:
        return read_counts(path)

    def data_rows(self, statistics: Observed) -> Iterator[Row]:
        for n in self.generations:
            counts = {kind: statistics.get(f"{kind}_{n}") for kind in (*KINDS, NEW_MUTANTS)}
            whole = {kind: None if x is None else int(x) for kind, x in counts.items()}
            yield {"generation": n} | whole

    def accepted_figure(
        self, title: str, sample: File, observed: StatisticsFile, style: Figures
    ) -> AcceptedPathsFigure:
        return AcceptedPathsFigure(
            title=title,
            sample=sample,
            observed=observed,
            generations=list(self.generations),
            style=style,
        )

    def check_typed_statistics(self) -> None:
        raise Problem("give Y-linked counts as a table in a file", "data")

    def check_simulates_alone(self) -> None:
        if not ((self.start or self.first_counts) and self.last_generation):
            raise Problem("simulated data need start and last_generation; add them", "model")

    def check_distance(self, distance: str, observed: Observed) -> None:
        last = generations_of(observed)[-1]
        needed = [observed.get(f"{kind}_{last}") for kind in (NEW_MUTANTS, "MR")]
        if distance == "weighted" and (None in needed or not any(needed)):
            raise Problem(
                f"the weighted distance needs new_mutants and MR, not both 0, in generation "
                f"{last}; add them to the data, or use distance: standardized and no gamma",
                "distance",
            )

    def check_likelihood(self, options: Section, observed: Observed) -> None:
        if not all(isinstance(law, PoissonLaw) for law in (self.offspring.R, self.offspring.r)):
            raise Problem("the exact likelihood needs Poisson offspring laws; use method: abc")
        assert isinstance(options, LikelihoodOptions)
        seen = generations_of(observed)
        first, last = options.generations or (seen[0], seen[-1])
        if not seen[0] <= first < last <= seen[-1]:
            cure = "give the first and last to use" if seen[1:] else "use method: abc"
            raise Problem(
                f"the exact likelihood needs two or more generations, and the data span "
                f"{seen[0]} to {seen[-1]}; {cure}",
                "generations",
            )
        for n in range(first, last + 1):
            if any(f"{kind}_{n}" not in observed for kind in KINDS):
                raise Problem(
                    f"the exact likelihood cannot cross generation {n}, which has missing counts; "
                    "choose an unbroken run with generations: [first, last], or use method: abc"
                )
        if options.new_mutants and not any(
            f"{NEW_MUTANTS}_{n}" in observed for n in range(first + 1, last + 1)
        ):
            raise Problem(
                "the data give no new mutants in these generations; add them, or remove this",
                NEW_MUTANTS,
            )

    @property
    def kernels(self) -> list[str]:
        return ["models.ylinked.paths"]
