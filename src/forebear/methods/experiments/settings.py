"""Analyses that simulate from a model and need no data, as a study file states them."""

import math
from typing import Annotated, Literal

from pydantic import Field

from forebear.data.counts import MOST_GENERATIONS
from forebear.methods.shared.experiment import Experiment, Replicates, coalescent_of
from forebear.methods.shared.limits import MOST_ROWS, check_size
from forebear.models.ancestry.demography.presets import Island, Lattice, SteppingStone
from forebear.models.ylinked.settings import YLinked
from forebear.scenarios.setup import Setup
from forebear.settings.base import Count, Problem


def _check_replicates(replicates: int, setup: Setup) -> None:
    check_size("replicates", "replicates × genes", replicates * coalescent_of(setup).genes)


class Paths(Experiment):
    """Y-linked paths of Zr / ZR, with a panel for each scenario."""

    model_kind = "ylinked"
    needs_fixed_parameters = False
    method: Literal["paths"]
    generations: Annotated[Count, Field(le=MOST_GENERATIONS)]
    """The length of each path."""
    paths: Annotated[Count, Field(le=1000)] = 10
    """Paths per scenario."""

    def check_scenario(self, setup: Setup) -> None:
        if isinstance(model := setup.model, YLinked) and not (model.start or model.first_counts):
            raise Problem("paths need a beginning; give the model start: {ZR: ..., Zr: ...}")


class Trees(Experiment):
    """Genealogies, drawn and written as Newick."""

    needs_fixed_parameters = False
    method: Literal["trees"]
    trees: Annotated[Count, Field(le=10_000)] = 3
    """Trees per scenario. The first four are drawn."""

    def check_scenario(self, setup: Setup) -> None:
        check_size("trees", "trees × genes", self.trees * coalescent_of(setup).genes, MOST_ROWS)


class WaitingTimes(Experiment):
    """The time until a sample's last two lineages meet, against its exact law."""

    needs_stable_population = True
    method: Literal["waiting-times"]
    replicates: Replicates = 100_000
    """Trees per scenario."""

    def check_scenario(self, setup: Setup) -> None:
        _check_replicates(self.replicates, setup)


class TreeMoments(Experiment):
    """Means and variances of waiting times, age, length and mutations, against Kingman's."""

    needs_stable_population = True
    method: Literal["tree-moments"]
    replicates: Replicates = 100_000
    """Trees per scenario."""

    def check_scenario(self, setup: Setup) -> None:
        _check_replicates(self.replicates, setup)


class AlleleSpectrum(Experiment):
    """How many alleles are seen once, twice, and so on, against Ewens' formula where it holds."""

    method: Literal["allele-spectrum"]
    replicates: Replicates = 20_000
    """Samples per scenario."""

    def check_scenario(self, setup: Setup) -> None:
        _check_replicates(self.replicates, setup)


class Speed(Experiment):
    """The time that each scenario takes to simulate, on the machine that runs it."""

    needs_fixed_parameters = False
    method: Literal["speed"]


class Differentiation(Experiment):
    """Fst / (1 − Fst) against distance on islands, stepping stones or a lattice, with theory."""

    method: Literal["differentiation"]
    replicates: Replicates = 1000
    """Data sets per scenario. Their loci are pooled."""

    def check_scenario(self, setup: Setup) -> None:
        model = coalescent_of(setup)
        sizes = {each.individuals * model.ploidy for each in model.populations}
        if not isinstance(model.demography, Island | SteppingStone | Lattice):
            raise Problem("this needs the preset island, stepping-stone or lattice")
        if len({each.deme for each in model.populations}) < 2 or len(sizes) > 1 or min(sizes) < 2:
            raise Problem("sample two demes or more, with equally many genes and at least 2 each")
        check_size("replicates", "replicates × samples", self.replicates * len(model.populations))
        if isinstance(lattice := model.demography, Lattice):
            check_size("method", "the lattice's nodes", math.prod(lattice.shape), MOST_ROWS)
