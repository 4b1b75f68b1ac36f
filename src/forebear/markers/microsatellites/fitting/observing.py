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

ByKind = dict[str, dict[str, float]]
Known = dict[str, ByKind]


class Observation(NamedTuple):
    model: Coalescent  # without the statistics of a set that these data leave undefined
    statistics: dict[str, float]
    left_out: list[str]


def _by_kind(model: LocusSet, subsamples: Sequence[Genotypes]) -> ByKind:
    """Of one part, for the kinds of statistic that can be used."""
    wanted, named, data = model.wanted, model.summaries or model.wanted, subsamples[0]
    if not data.has_sizes and set(wanted) & set(BY_SIZE):
        raise Problem(
            "the alleles look like ranks, not sizes, so steps and size statistics would "
            "mislead; use a file with sizes, or mutation: {model: kam, ...} with no such "
            "statistic under summaries"
        )
    if not data.has_individuals and "haplotypes" in named:
        raise Problem("this file has allele counts only; leave out haplotypes, or use genotypes")
    work_out = statistics if is_in_bases(model.mutation) else comparable_statistics
    rows = np.ma.masked_invalid([work_out(wanted, summarise(each, wanted)) for each in subsamples])
    values = iter(rows.mean(axis=0).filled(math.nan).tolist())
    samples, usable = [each.name for each in model.populations], {}
    for kind in wanted:
        own = {name: next(values) for name in statistic_names([kind], samples)}
        undefined = [name for name, value in own.items() if not math.isfinite(value)]
        if undefined and kind in named:
            cure = "list summaries: without its kind"
            raise Problem(f"{undefined[0]} is undefined in these data; {cure}", "summaries")
        if not undefined and (data.has_individuals or kind != "haplotypes"):
            usable[kind] = own
    return usable


def _once(part: LocusSet, subsamples: Sequence[Genotypes], known: Known) -> ByKind:
    data, samples = subsamples[0], [each.name for each in part.populations]
    key = repr(
        (
            part.wanted,
            part.summaries,
            is_in_bases(part.mutation),
            samples,
            data.loci,
            data.populations,
        )
    )
    if key not in known:
        known[key] = _by_kind(part, subsamples)
    return known[key]


def observed_statistics(loci: LocusSet, subsamples: Sequence[Genotypes]) -> dict[str, float]:
    """The statistics of one set of loci, as means over these subsamples of the data."""
    return {name: x for own in _by_kind(loci, subsamples).values() for name, x in own.items()}


def observe(
    model: Coalescent, data: Mapping[str, Sequence[Genotypes]], known: Known | None = None
) -> Observation:
    """`data` has the loci of each part of the model: whole, or in subsamples to average over.

    `known` keeps what was worked out, for other models of the same data.
    """
    known = {} if known is None else known
    settings, values, left_out = model.model_dump(), dict[str, float](), list[str]()
    by_part = {group: _once(part, data[group], known) for group, part in model.locus_sets.items()}
    for group, usable in by_part.items():
        prefix = f"{group}." if group else ""
        values |= {prefix + name: value for own in usable.values() for name, value in own.items()}
        left_out += [prefix + kind for kind in model.locus_sets[group].wanted if kind not in usable]
        (settings["groups"][group] if group else settings)["summaries"] = list(usable)
    return Observation(Coalescent.model_validate(settings) if left_out else model, values, left_out)
