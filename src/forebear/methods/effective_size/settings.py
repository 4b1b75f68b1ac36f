"""Estimates of recent effective size, as a study file or the command line states them."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from forebear.data.options import option, some
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.container import Genotypes
from forebear.methods.shared.analysis import Repeatable, Run
from forebear.methods.shared.context import Context
from forebear.settings.base import Number, Positive, Problem, flag_or_key

FEWEST_INDIVIDUALS = 5


def autosomal(data: Genotypes) -> list[int]:
    """Returns the positions of the diploid, autosomal loci, which both estimators need."""
    return [
        n
        for n, name in enumerate(data.loci)
        if data.ploidy[n] == 2 and data.inheritance.get(name, "autosomal") == "autosomal"
    ]


class EffectiveSize(Repeatable):
    """[Recent effective size](effective-size.md), from one sample or several. Needs no `model`."""

    marker_kinds = (MICROSATELLITES,)
    uses_sizes = False

    method: Literal["ne"]
    estimator: Literal["ld", "temporal"] | None = None
    """`ld` takes each population alone, and `temporal` takes them as one population at several
    times. By default `temporal` if `generations` are given, and otherwise `ld`."""
    generations: list[Number] | None = None
    """For `temporal`: when each sample was taken, counted forward, in the order of the data."""
    min_frequency: Annotated[Number, Field(ge=0, lt=0.5)] = 0.05
    """Rarer alleles are left out by `ld`, and pooled by the temporal moment estimators."""
    mating: Literal["random", "monogamy"] = "random"
    """For `ld`: whether pairs stay together for life."""
    census: Positive | None = None
    """For `temporal`: the number of adults, if the samples were of adults that may have bred
    (plan I). Leave it out if they were removed before breeding (plan II)."""

    @property
    def is_temporal(self) -> bool:
        return self.estimator == "temporal" if self.estimator else self.generations is not None

    @model_validator(mode="after")
    def _fits_the_estimator(self) -> Self:
        of_the_other = ("mating",) if self.is_temporal else ("generations", "census")
        for name in of_the_other:
            if getattr(self, name) != EffectiveSize.model_fields[name].default:
                only = "ld" if self.is_temporal else "temporal"
                raise Problem(f"this applies only to the {only} method; remove it", name)
        if self.is_temporal and len(self.generations or ()) < 2:
            cure = "give the generation of each of two samples or more, such as 0,50"
            raise Problem(cure, "generations")
        if any(later <= earlier for earlier, later in pairwise(self.generations or ())):
            raise Problem(
                "these are out of order; count forward from the oldest sample, and put the "
                f"samples in that order with {option('populations')}",
                "generations",
            )
        return self

    def _check_times(self, populations: list[str]) -> None:
        if self.generations and len(self.generations) != len(populations):
            raise Problem(
                f"{len(self.generations)} generations are given for the samples "
                f"{some(populations)}; give one for each with {flag_or_key('generations')}, or "
                f"choose samples with {option('populations')}"
            )

    def check_data(self, data: Genotypes) -> None:
        """Refuses data whose loci or samples do not suit these settings."""
        if len(autosomal(data)) < 2:
            raise Problem(
                f"this needs two diploid, autosomal loci or more, and the data have "
                f"{len(autosomal(data))}; give data with more"
            )
        self._check_times(data.populations)
        largest = int(np.diff(data.edges).max())
        if self.census and self.census <= largest:
            cure = f"give {flag_or_key('census')} a number above that"
            raise Problem(f"a sample has {largest} individuals; {cure}")
        if not self.is_temporal and largest < FEWEST_INDIVIDUALS:
            cure = f"give larger ones, or join them with {option('pool')}"
            raise Problem(f"no sample has {FEWEST_INDIVIDUALS} individuals; {cure}")

    def _check_variation(self, data: Genotypes) -> None:
        """Refuses data that vary too little, before a study's other analyses have been run."""
        if self.is_temporal:
            varying = data.regrouped({"all": np.arange(len(data.individuals))}).variation(1)
        else:
            varying = data.variation(FEWEST_INDIVIDUALS, self.min_frequency)
        if varying.sum(axis=0).max() < 2:
            raise Problem("under two loci vary in any one population; give data with more")

    def check(self, study: Context) -> None:
        study.require_genotypes()
        if study.genotypes:
            self.check_data(study.genotypes)
            self._check_variation(study.genotypes.at_loci(np.array(autosomal(study.genotypes))))
        elif not self.is_temporal:
            raise Problem(
                "simulated loci share no pedigree, and so have none of this disequilibrium; give "
                "data, or use samples at several times"
            )

    def in_a_paper(self, run: Run) -> str:
        if self.is_temporal:
            return (
                "Recent effective size was estimated from the drift between samples (plan "
                f"{'I' if self.census else 'II'}), by likelihood and by moment estimators "
                f"[@waples1989; @jorde2007] that pool alleles rarer than {self.min_frequency:g}."
            )
        return (
            "Recent effective size was estimated from linkage disequilibrium [@waples2006], "
            f"supposing {'monogamy' if self.mating == 'monogamy' else 'random mating'}, "
            f"without alleles rarer than {self.min_frequency:g}, with "
            "intervals by jackknife over individuals [@jones2016]."
        )

    def describe(self) -> str:
        rare = f"alleles under {self.min_frequency:g}"
        if not self.is_temporal:
            return (
                f"linkage disequilibrium, with Waples' corrections ({self.mating} mating) and "
                f"without {rare}; intervals by jackknife over individuals."
            )
        plan = f"plan I, with {self.census:g} adults" if self.census else "plan II"
        return (
            f"drift between samples ({plan}): the likelihood with its profile interval, and moment "
            f"estimators that pool {rare}, with intervals by jackknife over loci."
        )
