"""Bottleneck tests, and experiments on them, as a study file or the command line states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.errors import suggest
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.mutation import Iam, Smm, Tpm
from forebear.methods.bottleneck.in_words import verdicts
from forebear.methods.shared.analysis import Analysis, Run
from forebear.methods.shared.context import Context
from forebear.methods.shared.experiment import Experiment, Replicates, coalescent_of
from forebear.methods.shared.limits import MOST_ROWS, check_size
from forebear.methods.shared.statements import Rows, Statement
from forebear.scenarios.setup import Setup
from forebear.settings.base import Count, Number, ParameterName, Positive, Problem, Share

TABLES = ("tests", "loci", "mutation-models", "power", "mode-shift")
NullReplicates = Annotated[Count, Field(ge=200, le=10**6)]


class Bottleneck(Analysis):
    """[Tests for a recent change of size](bottleneck.md) in each population. Needs no `model`."""

    marker_kinds = (MICROSATELLITES,)

    method: Literal["bottleneck"]
    mutation: Literal["iam", "smm", "tpm"]
    """The mutation model at equilibrium."""
    single_step: Share = 0.7
    """For `tpm`: the share of mutations that are single steps."""
    variance: Annotated[Number, Field(gt=0, le=1000)] = 30.0
    """For `tpm`: the mean squared size of the other steps. That is at least 1, so a value below 1
    is the variance of their length, as in the 0.36 that users of BOTTLENECK quote."""
    replicates: NullReplicates = 10_000
    """Simulated samples per locus."""
    theta: Annotated[Positive, Field(le=1000)] | None = None
    """Find M's critical value at this θ, as Garza and Williamson do, and not given the alleles."""

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        for name in ("single_step", "variance"):
            is_changed = getattr(self, name) != Bottleneck.model_fields[name].default
            if is_changed and self.mutation != "tpm":
                raise Problem("this applies only to tpm; remove it", name)
        if self.theta and self.mutation == "iam":
            raise Problem("this is for M, which needs sizes; remove it, or use smm or tpm", "theta")
        return self

    @property
    def process(self) -> Iam | Smm | Tpm:
        """The mutation model, with a rate of 0 that each simulation replaces."""
        if self.mutation == "tpm":
            spread = {"length_variance" if self.variance < 1 else "step_variance": self.variance}
            return Tpm(model="tpm", rate=0, single_step=self.single_step, **spread)
        return Iam(model="iam", rate=0) if self.mutation == "iam" else Smm(model="smm", rate=0)

    def check(self, study: Context) -> None:
        study.require_genotypes()
        study.require_mutation_model()
        if study.genotypes and not study.genotypes.variation(fewest_individuals=2).any():
            raise Problem("no locus varies within a population; give data with one that does")

    def statement(self, rows: Rows) -> Statement | None:
        return verdicts(rows)

    def in_a_paper(self, run: Run) -> str:
        model = {
            "iam": "the infinite-alleles model",
            "smm": "the stepwise model",
            "tpm": f"a two-phase model [@dirienzo1994] with {100 * self.single_step:g} % single "
            f"steps and a variance of {self.variance:g}",
        }[self.mutation]
        return (
            "Gene diversity was tested against its equilibrium distribution given the number of "
            f"alleles [@cornuet1996], under {model}, with {self.replicates:,} replicates a locus; "
            "loci were combined by the sum of their normal scores, and by the sign, standardized "
            "differences and Wilcoxon tests."
        )

    def describe(self) -> str:
        return (
            "gene diversity against its equilibrium distribution given the alleles, under "
            f"{self.mutation}, with {self.replicates:,} replicates a locus."
        )


class _OnNulls(Experiment):
    needs_fixed_parameters = False
    null_replicates: NullReplicates = 10_000
    """Simulations behind each equilibrium distribution. They use the scenario's mutation model."""

    def check_scenario(self, setup: Setup) -> None:
        if len(coalescent_of(setup).populations) > 1:
            raise Problem("this needs a single sample; name one deme under samples")


class DiversityExcess(_OnNulls):
    """Gene diversity against its equilibrium expectation, at each value of one parameter."""

    method: Literal["diversity-excess"]
    parameter: ParameterName
    """The parameter to vary, such as the time since a change."""
    values: Annotated[list[Number], Field(min_length=2, max_length=200)]
    """Its values."""
    replicates: Replicates = 10_000
    """Loci at each value."""

    def check_scenario(self, setup: Setup) -> None:
        super().check_scenario(setup)
        if self.parameter not in setup.priors:
            add = "use it in the model, and give it a value under priors"
            cure = suggest(self.parameter, setup.priors) if setup.priors else add
            raise Problem(f"not a parameter; {cure}", "parameter")
        check_size("replicates", "replicates", self.replicates, MOST_ROWS)


class RejectionRates(_OnNulls):
    """How often each bottleneck test rejects at 5 %. Each locus has its own draw of any priors."""

    method: Literal["rejection-rates"]
    loci: Annotated[list[Annotated[Count, Field(le=1000)]], Field(min_length=1, max_length=20)]
    """The numbers of loci to try."""
    individuals: Annotated[
        list[Annotated[Count, Field(ge=4, le=5000)]], Field(min_length=1, max_length=6)
    ]
    """The sample sizes to try."""
    data_sets: Annotated[Count, Field(ge=10, le=100_000)] = 1000
    """For each of those."""
    show: Annotated[list[Literal["excess", "deficit"]], Field(min_length=1)] = ["excess"]
    """The one-tailed tests to draw. The table has both."""

    def check_scenario(self, setup: Setup) -> None:
        super().check_scenario(setup)
        check_size("data_sets", "data_sets × loci", self.data_sets * max(self.loci), MOST_ROWS)
