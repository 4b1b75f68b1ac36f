"""Every check of one data set."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from forebear.arrays import Ints
from forebear.markers.microsatellites.container import Genotypes, allele_codes
from forebear.markers.microsatellites.kin import duplicates, relatives
from forebear.markers.microsatellites.kin.genes import diploid_genes
from forebear.markers.microsatellites.kin.search import Kin, find_kin
from forebear.markers.microsatellites.statistics.formulas import statistics
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.methods.check import permutation, samples
from forebear.methods.check.advice import advise
from forebear.methods.check.findings import (
    Advice,
    CheckFindings,
    Duplicate,
    Linkage,
    PopulationPair,
    Relative,
)
from forebear.methods.shared.corrections import benjamini_hochberg, fisher
from forebear.random.streams import stream_key

_MOST_LINKAGE_TESTS = 100_000
_MOST_POPULATIONS = 150


def _genotype_codes(codes: Ints, ploidy: int) -> Ints:
    """Returns one code for each individual's unordered genotype; -1 if a gene is untyped."""
    low, high = codes[:, :ploidy].min(1), codes[:, :ploidy].max(1)
    return np.where(low < 0, -1, low * (codes.max() + 1) + high)


def _correct(rows: Sequence[Linkage | PopulationPair]) -> None:
    """Fills in each row's p-value corrected for false discoveries."""
    for row, p in zip(rows, benjamini_hochberg([row.p for row in rows]), strict=True):
        row.p_corrected = p


def _linkage(data: Genotypes, genotypes: Ints, reach: int, seed: int) -> list[Linkage]:
    """Tests each locus for association with the next `reach` loci.

    The tests are made within each population and then combined, since pooling populations would
    associate any two loci.
    """
    rows = []
    for first, name in enumerate(data.loci):
        for second, other in enumerate(data.loci[first + 1 : first + 1 + reach], first + 1):
            tests = (
                permutation.linkage(
                    genotypes[first, a:b],
                    genotypes[second, a:b],
                    stream_key(seed, f"{name} with {other} in {population}"),
                )
                for population, (a, b) in zip(data.populations, pairwise(data.edges), strict=True)
            )
            rows.append(Linkage(name, other, fisher(test.p for test in tests if test)))
    _correct(rows)
    return rows


def _pairs(data: Genotypes, codes: Ints, seed: int) -> list[PopulationPair]:
    """Tests each pair of populations for a difference. `codes` is (locus, individual, copy)."""
    members = data.members()
    rows = []
    fsts = statistics(["pairwise_fst"], summarise(data)).tolist()
    is_typed = {name: (codes[:, own] >= 0).any(axis=(1, 2)) for name, own in members.items()}
    for (one, other), fst in zip(combinations(members, 2), fsts, strict=True):
        if not (is_typed[one] & is_typed[other]).any():
            rows.append(PopulationPair(one, other, None, None))
            continue
        key = stream_key(seed, f"{one} against {other}")
        own, others = codes[:, members[one]], codes[:, members[other]]
        test = permutation.differentiation(own, others, key, len(fsts))
        rows.append(PopulationPair(one, other, fst if math.isfinite(fst) else None, test.p))
    _correct(rows)
    return rows


def _duplicates(data: Genotypes, kin: Kin) -> list[Duplicate]:
    homes = np.repeat(data.populations, np.diff(data.edges)).tolist()
    names = data.distinct_names()
    return [
        Duplicate(names[a], homes[a], names[b], homes[b], compared, differing)
        for a, b, compared, differing in kin.matches
    ]


def _relatives(data: Genotypes, kin: Kin) -> Iterator[Relative]:
    names, genes, members = data.distinct_names(), diploid_genes(data), data.members()
    family_of = {each: number for number, own in enumerate(kin.families, 1) for each in own}
    for population, found in kin.by_population.items():
        if not found.pairs:
            continue
        start = members[population][0]
        estimates = relatives.relatedness(genes[:, members[population]])
        for (a, b), p in zip(found.pairs, found.p, strict=True):
            estimate = float(estimates[a - start, b - start])
            family = family_of.get(a) if family_of.get(a) == family_of.get(b) else None
            known = estimate if math.isfinite(estimate) else None
            yield Relative(names[a], names[b], population, known, p, family)


def every_relatedness(data: Genotypes) -> Iterator[dict[str, object]]:
    """Yields a row for each pair of individuals within each population that is not too large."""
    names, genes = data.distinct_names(), diploid_genes(data)
    for population, own in data.members().items():
        if own.size <= relatives.MOST_INDIVIDUALS:
            estimates = relatives.relatedness(genes[:, own])
            for (a, first), (b, second) in combinations(enumerate(own), 2):
                row = {"individual": names[first], "other": names[second], "population": population}
                yield {**row, "relatedness": float(estimates[a, b])}


def examine(data: Genotypes, seed: int = 1) -> CheckFindings:
    """Runs every check on the genotypes, and adds advice. `seed` is that of the permutations."""
    codes = np.stack(list(map(allele_codes, data.alleles)))
    genotypes = np.stack(list(map(_genotype_codes, codes, data.ploidy)))
    by_locus = [samples.check_locus(data, at, own, seed) for at, own in enumerate(codes)]
    by_population = list(zip(*by_locus, strict=True))
    kin = find_kin(data)
    found = CheckFindings(
        populations=list(map(samples.over_loci, by_population, np.diff(data.edges).tolist())),
        loci=[
            samples.over_populations(each, own[:, :copies])
            for each, own, copies in zip(by_locus, codes, data.ploidy, strict=True)
        ],
        samples=[sample for each in by_population for sample in each],
        linkage=[],
        pairs=[],
        duplicates=_duplicates(data, kin),
        relatives=list(_relatives(data, kin)),
        advice=[],
    )
    for rows in (found.populations, found.loci, found.samples):
        samples.correct_p_values(rows)
    limits = []
    if not data.has_individuals:
        limits.append("The file has allele counts only, so no genotype could be tested.")
    else:
        reach = max(1, _MOST_LINKAGE_TESTS // (len(data.loci) * len(data.populations)))
        found.linkage = _linkage(data, genotypes, reach, seed)
        if reach < len(data.loci) - 1:
            limits.append(f"Each locus was tested for linkage with the next {reach} only.")
    if len(data.populations) > _MOST_POPULATIONS:
        limits.append(
            f"Pairs are tested for {_MOST_POPULATIONS} populations at most; choose fewer."
        )
    elif len(data.populations) > 1:
        found.pairs = _pairs(data, codes, seed)
    if len(data.individuals) > duplicates.MOST_INDIVIDUALS:
        limits.append(
            f"Duplicates are sought among {duplicates.MOST_INDIVIDUALS:,} individuals at most."
        )
    if np.diff(data.edges).max() > relatives.MOST_INDIVIDUALS:
        limits.append(
            f"Relatives are sought in populations of {relatives.MOST_INDIVIDUALS:,} at most."
        )
    found.advice = [*advise(found, data, kin), *map(Advice, limits)]
    return found
