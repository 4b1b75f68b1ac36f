"""The statistics that ABC compares, of real sequences. `simulation/counting.py`
is their compiled twin.

Each is a mean over the loci at which its populations have two sequences or more. As in DIYABC, one
that is undefined for want of variation counts as 0, and Fst is a ratio of sums over loci.
"""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from forebear.arrays import Bases
from forebear.markers.sequences.container import Alignment
from forebear.markers.sequences.statistics import formulas as of
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.linkage import linkage

FARTHEST_FS = 500.0  # beyond it, double precision cannot hold the odds


def _of_one(bases: Bases, others: Sequence[Bases]) -> dict[str, float]:
    genes, sites, copies = len(bases), of.segregating(bases), of.haplotypes(bases)[1]
    pairs, differences = of.mismatch_distribution(bases), of.pairwise_differences(bases)
    squares = pairs @ (np.arange(pairs.size) - differences) ** 2
    rarest = of.rarest_bases(bases) if sites.size else np.zeros(1)
    elsewhere = {site for each in others for site in of.segregating(each)}
    return {
        "haplotypes": copies.size,
        "segregating_sites": sites.size,
        "pairwise_differences": differences,
        "pairwise_variance": squares / max(pairs.sum() - 1, 1),
        "tajima_d": of.tajima_d(genes, sites.size, differences) or 0.0,
        "private_sites": len(set(sites) - elsewhere),
        "rarest_base_mean": rarest.mean(),
        "rarest_base_variance": rarest.var(),
        "singletons": np.count_nonzero(rarest == 1),
        "haplotype_diversity": of.haplotype_diversity(bases),
        "commonest_haplotype": copies.max() / genes,
        "fu_fs": np.clip(
            of.fu_fs(genes, copies.size, differences) or 0.0, -FARTHEST_FS, FARTHEST_FS
        ),
    }


def _of_pair(*samples: Bases) -> dict[str, float]:
    both, pairs = np.concatenate(samples), [math.comb(len(each), 2) for each in samples]
    return {
        "pair_haplotypes": of.haplotypes(both)[1].size,
        "pair_segregating_sites": of.segregating(both).size,
        "differences_within": fmean(map(of.pairwise_differences, samples), pairs),
        "differences_between": of.differences_between(*samples),
    }


Found = dict[tuple[int, ...], list[dict[str, float]]]  # by population or pair, and then locus


def _mean(name: str, own: tuple[int, ...], found: Found) -> float:
    if not name.endswith("_fst"):
        return fmean(each[name] for each in found[own]) if found[own] else math.nan
    within = _mean("differences_within", own, found)  # each population counts by its pairs
    if name == "hudson_fst":
        within = fmean(_mean("pairwise_differences", (each,), found) for each in own)
    between = _mean("differences_between", own, found)
    return 1 - within / between if between else 0.0


def summarise(wanted: Sequence[str], loci: Sequence[Alignment]) -> list[float]:
    """In the order of `statistic_names`. NaN where no locus has the sequences for it."""
    groups = [
        (name, own) for name in wanted for own in listed.members(name, loci[0].edges.size - 1)
    ]
    found: Found = {own: [] for _, own in groups}
    found |= {(n,): [] for name, own in groups if name == "hudson_fst" for n in own}
    for locus in loci:
        variable = locus.variable_sites()
        samples = [each[:, variable] for each in locus.samples()]
        for own, by_locus in found.items():
            if min(map(len, chosen := [samples[n] for n in own])) > 1:
                others = [each for n, each in enumerate(samples) if n not in own]
                by_locus.append(_of_pair(*chosen) if own[1:] else _of_one(chosen[0], others))
                if not own[1:] and {*wanted} & {*listed.OF_LINKAGE}:
                    by_locus[-1] |= linkage(chosen[0])
    return [_mean(name, own, found) for name, own in groups]
