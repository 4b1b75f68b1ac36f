"""The statistics of real genotypes, as a model will compare them with its own."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.mutation import is_in_bases
from forebear.markers.microsatellites.statistics.formulas import comparable_statistics, statistics
from forebear.markers.microsatellites.statistics.names import BY_SIZE, statistic_names
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.locus_set import LocusSet
from forebear.settings.base import Problem

ByKind = dict[str, dict[str, float]]  # by kind of statistic, then by the name of each
StatisticsCache = dict[str, ByKind]


class Observation(NamedTuple):
    """The observed statistics, and the model that simulates just those."""

    model: Coalescent  # without the statistics of a set that these data leave undefined
    statistics: dict[str, float]
    left_out: list[str]


def _usable_statistics(loci: LocusSet, subsamples: Sequence[Genotypes]) -> ByKind:
    """Returns one set of loci's statistics, as means over the subsamples.

    A kind that the data leave undefined is left out, or refused if the study asks for it by name.
    """
    wanted = loci.wanted
    named = loci.summaries or wanted
    data = subsamples[0]
    if not data.has_sizes and set(wanted) & set(BY_SIZE):
        raise Problem(
            "the alleles look like ranks, not sizes, so steps and size statistics would "
            "mislead; use a file with sizes, or mutation: {model: kam, ...} with no such "
            "statistic under summaries"
        )
    if not data.has_individuals and "haplotypes" in named:
        raise Problem("this file has allele counts only; leave out haplotypes, or use genotypes")
    work_out = statistics if is_in_bases(loci.mutation) else comparable_statistics
    rows = np.ma.masked_invalid([work_out(wanted, summarise(each, wanted)) for each in subsamples])
    values = iter(rows.mean(axis=0).filled(math.nan).tolist())
    samples = [each.name for each in loci.populations]
    usable = {}
    for kind in wanted:
        own = {name: next(values) for name in statistic_names([kind], samples)}
        undefined = [name for name, value in own.items() if not math.isfinite(value)]
        if undefined and kind in named:
            cure = "list summaries: without its kind"
            raise Problem(f"{undefined[0]} is undefined in these data; {cure}", "summaries")
        if not undefined and (data.has_individuals or kind != "haplotypes"):
            usable[kind] = own
    return usable


def _cached(loci: LocusSet, subsamples: Sequence[Genotypes], cache: StatisticsCache) -> ByKind:
    """Returns `_usable_statistics`, worked out once for all models that ask for the same."""
    samples = [each.name for each in loci.populations]
    asked = (loci.wanted, loci.summaries, is_in_bases(loci.mutation), samples)
    key = repr((*asked, subsamples[0].loci, subsamples[0].populations))
    if key not in cache:
        cache[key] = _usable_statistics(loci, subsamples)
    return cache[key]


def observed_statistics(loci: LocusSet, subsamples: Sequence[Genotypes]) -> dict[str, float]:
    """Returns the statistics of one set of loci, as means over these subsamples of the data."""
    by_kind = _usable_statistics(loci, subsamples)
    return {name: value for own in by_kind.values() for name, value in own.items()}


def observe(
    model: Coalescent, data: Mapping[str, Sequence[Genotypes]], cache: StatisticsCache
) -> Observation:
    """Works out the statistics that a model wants, and drops those that the data leave undefined.

    Args:
        model: The model, with the design of the data.
        data: For each of its sets of loci, the genotypes: whole, or in subsamples to average over.
        cache: Keeps what was worked out, for other models of the same data.
    """
    settings = model.model_dump()
    values: dict[str, float] = {}
    left_out: list[str] = []
    for group, loci in model.locus_sets.items():
        usable = _cached(loci, data[group], cache)
        prefix = f"{group}." if group else ""
        values |= {prefix + name: value for own in usable.values() for name, value in own.items()}
        left_out += [prefix + kind for kind in loci.wanted if kind not in usable]
        (settings["groups"][group] if group else settings)["summaries"] = list(usable)
    return Observation(Coalescent.model_validate(settings) if left_out else model, values, left_out)
