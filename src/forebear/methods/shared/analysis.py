"""What the settings of every method offer to the study that holds them."""

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import ClassVar, Self

from forebear.methods.shared.context import Context
from forebear.methods.shared.statements import Rows, Statement
from forebear.posterior.meaning import Meaning
from forebear.posterior.origin import Origin
from forebear.scenarios.setup import Setup
from forebear.settings.base import MAIN, Label, Problem, Section

# An analysis's row of diagnostics.tsv, and the study's number of simulations unless it has its own.
Run = Mapping[str, float]
ANY_DATA: tuple[str, ...] = ()


class Analysis(Section):
    """One entry under `analyses`."""

    # The kinds of marker that it has code for; or ANY_DATA, if it needs only a model's simulator
    # and statistics. Every method states this, so that a new kind is never taken for an old one.
    marker_kinds: ClassVar[tuple[str, ...]]
    uses_simulations: ClassVar[bool] = False  # the study's `simulations` block applies to it
    uses_sizes: ClassVar[bool] = True  # if not, warnings about repeat units do not concern it
    # What a published value may be looked up in, beside its estimates.
    has_own_table: ClassVar[bool] = False
    has_chain_table: ClassVar[bool] = False
    has_acceptance: ClassVar[bool] = False

    method: str

    def check_markers(self, held: Sequence[str]) -> None:
        """Refuses loci of these kinds, if it takes none of them."""
        if held and self.marker_kinds and not set(held) & set(self.marker_kinds):
            taken = " or ".join(self.marker_kinds)
            message = f"{self.method} is for {taken}, and these loci are {' and '.join(held)}"
            raise Problem(f"{message}; use another method, such as abc", "method")

    @abstractmethod
    def check(self, study: Context) -> None:
        """Refuse, by raising Problem, a model or data that do not suit it."""

    @abstractmethod
    def describe(self) -> str:
        """A sentence for the report."""

    def in_a_paper(self, run: Run) -> str:
        """Sentences for a methods section. `[@key]` cites an entry of report/references.bib."""
        return f"We used {self.describe()}"

    def statement(self, rows: Rows) -> Statement | None:
        """What its table says, as a sentence for the report's answer, if it says anything."""
        return None

    def meanings(self) -> dict[str, Meaning]:
        """Of its rows in estimates.tsv, other than a model's parameters."""
        return {}

    def by_default_of(self, scenario: str) -> Self:
        """With this in place of `main`, where it names no scenario."""
        defaults = {"scenario": scenario, "scenarios": [scenario]}
        unstated = defaults.keys() & (type(self).model_fields.keys() - self.model_fields_set)
        return self.model_copy(update={key: defaults[key] for key in unstated})

    def further_jobs(self, in_sweep: bool) -> int:
        """Beyond its one, and apart from shards."""
        return 0

    def reference_tables(self, study: Context) -> dict[Hashable, int]:
        """The number of shards in each that it needs. Equal keys are one table."""
        return {}


class Repeatable(Analysis):
    """It gives rows of estimates.tsv, and so a sweep can repeat it."""

    is_swept_by_default: ClassVar[bool] = True

    def scenarios_used(self) -> list[str]:
        """The scenarios whose models and priors its result depends on."""
        return []


class Estimator(Repeatable):
    """It estimates the parameters of one scenario."""

    scenario: Label = MAIN
    """The scenario whose model and priors it uses. By default, the study's own."""

    def scenarios_used(self) -> list[str]:
        return [self.scenario]

    def reported(self, setup: Setup) -> list[str]:
        """The names of its rows in estimates.tsv."""
        return [*setup.estimated, *setup.masses.values()]


class Bayesian(Estimator):
    """Its answer is a sample of the posterior."""

    origin: ClassVar[Origin]
