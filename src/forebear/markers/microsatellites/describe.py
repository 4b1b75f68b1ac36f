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
    """Returns these statistics for each population, each pair or the whole, as they apply."""

    def shown(name: str, value: float) -> float | None:
        return value if math.isfinite(value) and (has_sizes or name not in listed.BY_SIZE) else None

    table = statistics(names, summary).reshape(len(names), -1).T
    rows = (zip(names, row, strict=True) for row in table.tolist())
    return [{_SHOWN_AS.get(name, name): shown(name, value) for name, value in row} for row in rows]


def _one_locus(summary: Summary, locus: int) -> Summary:
    """Returns the part of a summary that concerns one locus."""
    only = slice(locus, locus + 1)
    genes, individuals = (Tally(part.sums[:, only], part.shared[only]) for part in summary[:2])
    return Summary(genes, individuals, summary.haplotypes, summary.ploidy[only])


def _diversity(summary: Summary, has_sizes: bool) -> list[Entry]:
    """Returns the diversity in each population, from the summary of one locus."""
    sums = summary.genes.sums[:, 0]
    entries = _entries(_DIVERSITY, summary, has_sizes)
    return [
        {"genes": int(genes)} | entry | {"alleles": int(alleles)}
        for genes, alleles, entry in zip(
            sums[field.GENES], sums[field.ALLELES], entries, strict=True
        )
    ]


def _untyped_share(genotypes: Genotypes, genes: Floats, copies: int) -> float:
    """Returns the share of genes untyped, given the typed `genes` and an individual's `copies`."""
    return float(1 - genes.sum() / (copies * len(genotypes.individuals)))


def _requested_statistics(genotypes: Genotypes, summaries: Sequence[str]) -> Entry:
    """Returns the statistics that --summaries asks for, under the names that ABC gives them."""
    populations = genotypes.populations
    known = (*listed.KNOWN, *listed.SETS)
    for name in summaries:
        if name not in known:
            raise ForebearError(f"option --summaries: {name} is unknown; {suggest(name, known)}")
    wanted = listed.expand(
        summaries,
        populations=len(populations),
        loci=len(genotypes.loci),
        sizes=genotypes.has_sizes,
        indels=True,
        linked=genotypes.are_haplotypes,
    )
    for name in wanted:
        if (count := listed.samples_needed(name)) > len(populations):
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
    """Returns what `forebear stats` reports: by locus, by population, by pair and overall.

    `summaries` names further statistics, or sets of them, to give under `statistics`.
    """
    summary = summarise(genotypes)
    has_sizes = genotypes.has_sizes
    everyone = tally(genotypes.repeats(), genotypes.edges[[0, -1]])
    pooled = summary._replace(genes=everyone, individuals=everyone)
    genes = summary.genes.sums[field.GENES]
    loci, by_population = [], []
    for locus, name in enumerate(genotypes.loci):
        own = _one_locus(summary, locus)
        ploidy = int(genotypes.ploidy[locus])
        by_population.append([{"name": name} | entry for entry in _diversity(own, has_sizes)])
        loci.append(
            {"name": name, "ploidy": ploidy}
            | {"motif": float(genotypes.motifs[locus]) if has_sizes else None}
            | {"motif_sureness": genotypes.unit_sureness.get(name)}
            | {"missing": _untyped_share(genotypes, genes[locus], ploidy)}
            | _diversity(_one_locus(pooled, locus), has_sizes)[0]
            | _entries(("fst", "rst"), own, has_sizes)[0]
        )
    populations = [
        {"name": name, "individuals": int(size)}
        | means
        | {"haplotypes": int(haplotypes) if genotypes.are_haplotypes else None, "loci": list(each)}
        for name, size, means, haplotypes, each in zip(
            genotypes.populations,
            np.diff(genotypes.edges),
            _entries((*_DIVERSITY, "m_ratio_of_sums"), summary, has_sizes),
            summary.haplotypes,
            zip(*by_population, strict=True),
            strict=True,
        )
    ]
    between = _entries(("pairwise_fst", "pairwise_rst", "delta_mu_squared"), summary, has_sizes)
    pairs = combinations(genotypes.populations, 2)
    return {
        "format": genotypes.format,
        "individuals": len(genotypes.individuals),
        "has_sizes": has_sizes,
        "missing": _untyped_share(genotypes, genes, int(genotypes.ploidy.sum())),
        "populations": populations,
        "loci": loci,
        **_entries(("fst", "rst"), summary, has_sizes)[0],
        "pairs": [
            {"populations": list(pair)} | entry for pair, entry in zip(pairs, between, strict=True)
        ],
        **({"statistics": _requested_statistics(genotypes, summaries)} if summaries else {}),
        "notes": genotypes.notes,
        "warnings": genotypes.warnings,
    }
