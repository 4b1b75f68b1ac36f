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
from forebear.markers.sequences.statistics import formulas, names
from forebear.markers.sequences.statistics.summaries import summarise

Description = dict[str, Any]
_SUMMED = ("sites", "segregating_sites", "pairwise_differences", "watterson_theta")


def _diversity(bases: Bases, ancestral: Bases | None, sites: int | None) -> Description:
    """Returns the statistics of one sample.

    `bases` has only the sites that vary in the pooled sample. `sites` counts all that are typed,
    and is None if the file lists only variable ones.
    """
    if (genes := len(bases)) < 2:
        return {"sequences": genes}
    segregating = formulas.segregating(bases).size
    differences = formulas.pairwise_differences(bases)
    haplotypes = len(formulas.haplotypes(bases)[1])
    theta = segregating / formulas.harmonic(genes)
    return {
        "sequences": genes,
        "segregating_sites": segregating,
        "haplotypes": haplotypes,
        "haplotype_diversity": formulas.haplotype_diversity(bases),
        "pairwise_differences": differences,
        "nucleotide_diversity": differences / sites if sites else None,
        "watterson_theta": theta,
        "watterson_theta_per_site": theta / sites if sites else None,
        "tajima_d": formulas.tajima_d(genes, segregating, differences),
        "fu_fs": formulas.fu_fs(genes, haplotypes, differences),
        "frequency_spectrum": formulas.frequency_spectrum(bases, ancestral).tolist(),
        "mismatch_distribution": formulas.mismatch_distribution(bases).tolist(),
    }


def _differentiation(samples: dict[str, Bases]) -> Description:
    """Returns Hudson's Fst, overall and by pair, among the samples of two sequences or more."""
    within = {name: formulas.pairwise_differences(x) for name, x in samples.items() if len(x) > 1}
    pairs = []
    for pair in combinations(within, 2):
        between = formulas.differences_between(*(samples[name] for name in pair))
        fst = formulas.hudson_fst(np.array([within[name] for name in pair]), np.array(between))
        pairs.append({"populations": list(pair), "differences_between": between, "fst": fst})
    every = np.array([each["differences_between"] for each in pairs])
    return {"fst": formulas.hudson_fst(np.array(list(within.values())), every), "pairs": pairs}


def _recombination(bases: Bases, places: Sequence[float]) -> Description:
    found = four_gametes(bases)
    return {
        "site_pairs": found.pairs_compared,
        "four_gamete_pairs": found.incompatible_pairs,
        "minimum_recombinations": len(found.intervals),
        "recombination_intervals": [[places[a], places[b]] for a, b in found.intervals],
    }


def _locus(locus: Alignment, populations: list[str]) -> Description:
    variable, complete = locus.variable_sites(), locus.complete_sites().size
    sites = complete if locus.has_every_site else None
    root = None if locus.ancestral is None else locus.ancestral[variable]
    samples = {x: own[:, variable] for x, own in zip(populations, locus.samples(), strict=True)}
    places = np.arange(locus.bases.shape[1]) + 1 if locus.positions is None else locus.positions
    return {
        "name": locus.name,
        "inheritance": locus.inheritance,
        "aligned_sites": locus.bases.shape[1],
        "sites": complete,
        "spectrum_is_folded": root is None,
        **_diversity(locus.bases[:, variable], root, sites),
        **_recombination(locus.bases, places.tolist()),
        "recombination_p": recombination_p(locus),
        "populations": [{"name": x} | _diversity(own, root, sites) for x, own in samples.items()],
        **_differentiation(samples),
    }


def describe(data: Sequences) -> Description:
    """Returns the object of `stats --json`, with each locus's statistics under `loci`.

    Its top level repeats those of a single locus. For several, it has only those that add up.
    """
    loci = [_locus(locus, data.populations) for locus in data.loci]
    whole = {key: value for key, value in loci[0].items() if key != "name"}
    if len(loci) > 1:
        whole = dict.fromkeys(whole) | {key: sum(each[key] for each in loci) for key in _SUMMED}
        whole["sequences"] = max(each["sequences"] for each in loci)
        whole["populations"], whole["pairs"] = [{"name": x} for x in data.populations], []
    read = {"loci": loci, "notes": data.notes, "warnings": data.warnings}
    return {"format": data.format} | whole | read


def named_statistics(data: Sequences, summaries: Sequence[str]) -> dict[str, float | None]:
    """Returns the statistics under ABC's names, with None for any that is undefined.

    If loci differ in inheritance, each inheritance has its own, and its name comes first.
    """
    known = (*names.KNOWN, *names.SETS)
    for name in summaries:
        if name not in known:
            raise ForebearError(f"option --summaries: {name} is unknown; {suggest(name, known)}")
    wanted = names.expand(summaries, len(data.populations))
    inheritances = dict.fromkeys(locus.inheritance for locus in data.loci)
    found = {}
    for inheritance in inheritances:
        prefix = f"{inheritance}." if len(inheritances) > 1 else ""
        values = summarise(wanted, [x for x in data.loci if x.inheritance == inheritance])
        for name, value in zip(
            names.statistic_names(wanted, data.populations), values, strict=True
        ):
            found[prefix + name] = None if math.isnan(value) else value
    return found
