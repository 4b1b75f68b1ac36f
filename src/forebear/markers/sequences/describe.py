"""Alignments and their statistics, as `forebear stats` reports them.

Within a locus, every population is described at the same sites: those typed in all sequences.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from forebear.arrays import Bases
from forebear.errors import ForebearError, suggest
from forebear.markers.sequences.container import Alignment, Sequences
from forebear.markers.sequences.gametes import four_gametes, recombination_p
from forebear.markers.sequences.statistics import formulas as of
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.summaries import summarise

Entry = dict[str, Any]
_SUMMED = ("sites", "segregating_sites", "pairwise_differences", "watterson_theta")


def _diversity(bases: Bases, ancestral: Bases | None, sites: int | None) -> Entry:
    """`bases` has only sites that vary in the whole sample, and `sites` counts all."""
    if (genes := len(bases)) < 2:
        return {"sequences": genes}
    segregating, differences = of.segregating(bases).size, of.pairwise_differences(bases)
    kinds, theta = len(of.haplotypes(bases)[1]), segregating / of.harmonic(genes)
    return {
        "sequences": genes,
        "segregating_sites": segregating,
        "haplotypes": kinds,
        "haplotype_diversity": of.haplotype_diversity(bases),
        "pairwise_differences": differences,
        "nucleotide_diversity": differences / sites if sites else None,
        "watterson_theta": theta,
        "watterson_theta_per_site": theta / sites if sites else None,
        "tajima_d": of.tajima_d(genes, segregating, differences),
        "fu_fs": of.fu_fs(genes, kinds, differences),
        "frequency_spectrum": of.frequency_spectrum(bases, ancestral).tolist(),
        "mismatch_distribution": of.mismatch_distribution(bases).tolist(),
    }


def _differentiation(samples: dict[str, Bases]) -> Entry:
    within = {name: of.pairwise_differences(x) for name, x in samples.items() if len(x) > 1}
    pairs = []
    for names in combinations(within, 2):
        between = of.differences_between(*(samples[name] for name in names))
        fst = of.hudson_fst(np.array([within[name] for name in names]), np.array(between))
        pairs.append({"populations": list(names), "differences_between": between, "fst": fst})
    every = np.array([pair["differences_between"] for pair in pairs])
    return {"fst": of.hudson_fst(np.array(list(within.values())), every), "pairs": pairs}


def _recombination(bases: Bases, places: Sequence[float]) -> Entry:
    found = four_gametes(bases)
    return {
        "site_pairs": found.pairs_compared,
        "four_gamete_pairs": found.incompatible_pairs,
        "minimum_recombinations": len(found.intervals),
        "recombination_intervals": [[places[a], places[b]] for a, b in found.intervals],
    }


def _locus(locus: Alignment, populations: list[str]) -> Entry:
    variable, complete = locus.variable_sites(), locus.complete_sites().size
    bases, sites = locus.bases[:, variable], complete if locus.has_every_site else None
    root = None if locus.ancestral is None else locus.ancestral[variable]
    samples = {x: own[:, variable] for x, own in zip(populations, locus.samples(), strict=True)}
    places = np.arange(locus.bases.shape[1]) + 1 if locus.positions is None else locus.positions
    return {
        "name": locus.name,
        "inheritance": locus.inheritance,
        "aligned_sites": locus.bases.shape[1],
        "sites": complete,
        "spectrum_is_folded": root is None,
        **_diversity(bases, root, sites),
        **_recombination(locus.bases, places.tolist()),
        "recombination_p": recombination_p(locus),
        "populations": [{"name": x} | _diversity(own, root, sites) for x, own in samples.items()],
        **_differentiation(samples),
    }


def describe(data: Sequences) -> Entry:
    """At the top are one locus's statistics; or for several, those that add up."""
    loci = [_locus(locus, data.populations) for locus in data.loci]
    whole = {key: value for key, value in loci[0].items() if key != "name"}
    if len(loci) > 1:
        whole = dict.fromkeys(whole) | {key: sum(each[key] for each in loci) for key in _SUMMED}
        whole["sequences"] = max(each["sequences"] for each in loci)
        whole["populations"], whole["pairs"] = [{"name": x} for x in data.populations], []
    return {
        "format": data.format,
        **whole,
        "loci": loci,
        "notes": data.notes,
        "warnings": data.warnings,
    }


def named_statistics(data: Sequences, summaries: Sequence[str]) -> dict[str, float | None]:
    """Statistics under ABC's names. Loci of unlike inheritance are groups, named after it."""
    known, count, found = (*listed.KNOWN, *listed.SETS), len(data.populations), {}
    for name in summaries:
        if name not in known:
            raise ForebearError(f"option --summaries: {name} is unknown; {suggest(name, known)}")
    wanted = listed.expand(summaries, count)
    kinds = dict.fromkeys(locus.inheritance for locus in data.loci)
    for kind in kinds:
        values = summarise(wanted, [locus for locus in data.loci if locus.inheritance == kind])
        for name, value in zip(
            listed.statistic_names(wanted, data.populations), values, strict=True
        ):
            found[f"{kind}.{name}" if len(kinds) > 1 else name] = (
                None if math.isnan(value) else value
            )
    return found
