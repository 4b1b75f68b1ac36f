"""Analyses that simulate from a model and need no data, as a study file states them."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from forebear.study.base import MAIN, Count, Label, Number, ParameterName, Section
from forebear.study.likelihood import Proposal
from forebear.study.ylinked import MOST_GENERATIONS

Replicates = Annotated[Count, Field(ge=2, le=10**7)]


class Experiment(Section):
    model_kind: ClassVar[str] = "coalescent"
    # Theory needs parameters that are known.
    needs_fixed_parameters: ClassVar[bool] = True
    needs_stable_population: ClassVar[bool] = False
    needs_one_population: ClassVar[bool] = False

    method: str
    scenarios: Annotated[list[Label], Field(min_length=1, max_length=12)] = [MAIN]
    """The scenarios to show."""


class Paths(Experiment):
    """Y-linked paths of Zr / ZR, with a panel for each scenario."""

    model_kind = "ylinked"
    needs_fixed_parameters = False
    method: Literal["paths"]
    generations: Annotated[Count, Field(le=MOST_GENERATIONS)]
    """The length of each path."""
    paths: Annotated[Count, Field(le=1000)] = 10
    """Paths per scenario."""


class Trees(Experiment):
    """Genealogies, drawn and written as Newick."""

    needs_fixed_parameters = False
    method: Literal["trees"]
    trees: Annotated[Count, Field(le=10_000)] = 3
    """Trees per scenario. The first four are drawn."""


class WaitingTimes(Experiment):
    """The time until a sample's last two lineages meet, against its exact law."""

    needs_stable_population = True
    method: Literal["waiting-times"]
    replicates: Replicates = 100_000
    """Trees per scenario."""


class TreeMoments(Experiment):
    """Means and variances of waiting times, age, length and mutations, against Kingman's."""

    needs_stable_population = True
    method: Literal["tree-moments"]
    replicates: Replicates = 100_000
    """Trees per scenario."""


class AlleleSpectrum(Experiment):
    """How many alleles are seen once, twice, and so on, against Ewens' formula where it holds."""

    method: Literal["allele-spectrum"]
    replicates: Replicates = 20_000
    """Samples per scenario."""


class Speed(Experiment):
    """The time that each scenario takes to simulate, on the machine that runs it."""

    needs_fixed_parameters = False
    method: Literal["speed"]


class Differentiation(Experiment):
    """Fst / (1 − Fst) against distance on islands, stepping stones or a lattice, with theory."""

    method: Literal["differentiation"]
    replicates: Replicates = 1000
    """Data sets per scenario. Their loci are pooled."""


class _OnNulls(Experiment):
    needs_fixed_parameters = False
    needs_one_population = True
    null_replicates: Annotated[Count, Field(ge=200, le=10**6)] = 10_000
    """Simulations behind each equilibrium distribution. They use the scenario's mutation model."""


class DiversityExcess(_OnNulls):
    """Gene diversity against its equilibrium expectation, at each value of one parameter."""

    method: Literal["diversity-excess"]
    parameter: ParameterName
    """The parameter to vary, such as the time since a change."""
    values: Annotated[list[Number], Field(min_length=2, max_length=200)]
    """Its values."""
    replicates: Replicates = 10_000
    """Loci at each value."""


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


class SamplerEfficiency(Experiment):
    """The histories and time that importance sampling needs, on simulated data."""

    method: Literal["sampler-efficiency"]
    proposals: Annotated[list[Proposal], Field(min_length=1, max_length=5)]
    """The proposals to compare."""
    histories: Annotated[Count, Field(ge=100, le=10**7)] = 10_000
    """Per locus, from which the variance of the weights is estimated."""


AnyExperiment = (
    Paths
    | Trees
    | WaitingTimes
    | TreeMoments
    | AlleleSpectrum
    | Speed
    | Differentiation
    | DiversityExcess
    | RejectionRates
    | SamplerEfficiency
)
