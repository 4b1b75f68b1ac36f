"""The statistics of observed genotypes as plain values, with None for what is undefined."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError, suggest
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.statistics import names as listed
from forebear.markers.microsatellites.statistics import tally as field
from forebear.markers.microsatellites.statistics.formulas import Summary, statistics
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.markers.microsatellites.statistics.tally import Tally, tally
from forebear.markers.shared.coalescent import MOST_STATISTICS

Entry = dict[str, Any]

_DIVERSITY = ("alleles", "gene_diversity", "size_variance", "m_ratio")
_SHOWN_AS = {"rst": "rho_st", "pairwise_rst": "rho_st", "pairwise_fst": "fst"}


def _entries(names: tuple[str, ...], summary: Summary, has_sizes: bool) -> list[Entry]:
    """An entry for each population, pair or whole, as the statistics have."""
    table = statistics(names, summary).reshape(len(names), -1).T
    return [
        {
            _SHOWN_AS.get(name, name): (
                value
                if math.isfinite(value) and (has_sizes or name not in listed.BY_SIZE)
                else None
            )
            for name, value in zip(names, row, strict=True)
        }
        for row in table.tolist()
    ]


def _one_locus(summary: Summary, locus: int) -> Summary:
    only = slice(locus, locus + 1)
    genes, individuals = (Tally(part.sums[:, only], part.shared[only]) for part in summary[:2])
    return Summary(genes, individuals, summary.haplotypes, summary.ploidy[only])


def _diversity(summary: Summary, has_sizes: bool) -> list[Entry]:
    """Of one locus, in each population."""
    sums = summary.genes.sums[:, 0]
    return [
        {"genes": int(genes)} | entry | {"alleles": int(alleles)}
        for genes, alleles, entry in zip(
            sums[field.GENES],
            sums[field.ALLELES],
            _entries(_DIVERSITY, summary, has_sizes),
            strict=True,
        )
    ]


def _missing(genotypes: Genotypes, genes: Floats, copies: int) -> float:
    return float(1 - genes.sum() / (copies * len(genotypes.individuals)))


def _named(genotypes: Genotypes, summaries: Sequence[str]) -> Entry:
    """Under the names that ABC gives them."""
    populations, known = genotypes.populations, (*listed.KNOWN, *listed.SETS)
    for name in summaries:
        if name not in known:
            raise ForebearError(f"option --summaries: {name} is unknown; {suggest(name, known)}")
    wanted = listed.expand(
        summaries,
        populations=len(populations),
        loci=len(genotypes.loci),
        sizes=genotypes.has_sizes,
        indels=True,
        linked=genotypes.has_individuals and genotypes.ploidy.max() == 1,
    )
    for name in wanted:
        if listed.samples_needed(name) > len(populations):
            count = listed.samples_needed(name)
            raise ForebearError(f"option --summaries: {name} needs {count} populations; remove it")
        if name in listed.BY_SIZE and not genotypes.has_sizes:
            raise ForebearError(f"option --summaries: {name} needs sizes, not ranks; remove it")
    if listed.statistic_count(wanted, len(populations)) > MOST_STATISTICS:
        raise ForebearError(
            f"option --summaries: that is over {MOST_STATISTICS:,} statistics; name fewer, "
            "or choose some populations with --populations"
        )
    values = statistics(wanted, summarise(genotypes, wanted)).tolist()
    names = listed.statistic_names(wanted, populations)
    return {k: v if math.isfinite(v) else None for k, v in zip(names, values, strict=True)}


def describe(genotypes: Genotypes, summaries: Sequence[str] = ()) -> Entry:
    summary, sized = summarise(genotypes), genotypes.has_sizes
    everyone = tally(genotypes.repeats(), genotypes.edges[[0, -1]])
    pooled = summary._replace(genes=everyone, individuals=everyone)
    genes = summary.genes.sums[field.GENES]
    loci, by_population = [], []
    for locus, name in enumerate(genotypes.loci):
        own, ploidy = _one_locus(summary, locus), int(genotypes.ploidy[locus])
        by_population.append([{"name": name} | entry for entry in _diversity(own, sized)])
        loci.append(
            {"name": name, "ploidy": ploidy}
            | {"motif": float(genotypes.motifs[locus]) if sized else None}
            | {"motif_sureness": genotypes.unit_sureness.get(name)}
            | {"missing": _missing(genotypes, genes[locus], ploidy)}
            | _diversity(_one_locus(pooled, locus), sized)[0]
            | _entries(("fst", "rst"), own, sized)[0]
        )
    linked = genotypes.has_individuals and genotypes.ploidy.max() == 1
    populations = [
        {"name": name, "individuals": int(size)}
        | means
        | {"haplotypes": int(haplotypes) if linked else None, "loci": list(each)}
        for name, size, means, haplotypes, each in zip(
            genotypes.populations,
            np.diff(genotypes.edges),
            _entries((*_DIVERSITY, "m_ratio_of_sums"), summary, sized),
            summary.haplotypes,
            zip(*by_population, strict=True),
            strict=True,
        )
    ]
    between = _entries(("pairwise_fst", "pairwise_rst", "delta_mu_squared"), summary, sized)
    pairs = combinations(genotypes.populations, 2)
    return {
        "format": genotypes.format,
        "individuals": len(genotypes.individuals),
        "has_sizes": sized,
        "missing": _missing(genotypes, genes, int(genotypes.ploidy.sum())),
        "populations": populations,
        "loci": loci,
        **_entries(("fst", "rst"), summary, sized)[0],
        "pairs": [
            {"populations": list(pair)} | entry for pair, entry in zip(pairs, between, strict=True)
        ],
        **({"statistics": _named(genotypes, summaries)} if summaries else {}),
        "notes": genotypes.notes,
        "warnings": genotypes.warnings,
    }
