"""The statistics that ABC compares, of real sequences. `simulation/counting.py` is their twin.

Each is a mean over the loci at which its populations have two sequences or more. As in DIYABC, one
that is undefined for want of variation counts as 0, and Fst is a ratio of sums over loci.
"""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from forebear.arrays import Bases
from forebear.markers.sequences.container import Alignment
from forebear.markers.sequences.statistics import formulas
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.linkage import linkage

FARTHEST_FS = 500.0  # beyond it, double precision cannot hold the odds


def _of_one(bases: Bases, others: Sequence[Bases]) -> dict[str, float]:
    """Returns one sample's statistics at one locus. The other samples decide what is private."""
    genes, sites = len(bases), formulas.segregating(bases)
    _, copies = formulas.haplotypes(bases)
    pairs, differences = formulas.mismatch_distribution(bases), formulas.pairwise_differences(bases)
    squares = pairs @ (np.arange(pairs.size) - differences) ** 2
    rarest = formulas.rarest_bases(bases) if sites.size else np.zeros(1)
    fu_fs = formulas.fu_fs(genes, copies.size, differences) or 0.0
    elsewhere = {site for each in others for site in formulas.segregating(each)}
    return {
        "haplotypes": copies.size,
        "segregating_sites": sites.size,
        "pairwise_differences": differences,
        "pairwise_variance": squares / max(pairs.sum() - 1, 1),
        "tajima_d": formulas.tajima_d(genes, sites.size, differences) or 0.0,
        "private_sites": len(set(sites) - elsewhere),
        "rarest_base_mean": rarest.mean(),
        "rarest_base_variance": rarest.var(),
        "singletons": np.count_nonzero(rarest == 1),
        "haplotype_diversity": formulas.haplotype_diversity(bases),
        "commonest_haplotype": copies.max() / genes,
        "fu_fs": np.clip(fu_fs, -FARTHEST_FS, FARTHEST_FS),
    }


def _of_pair(*samples: Bases) -> dict[str, float]:
    """Returns two samples' statistics at one locus, apart from Fst."""
    both, pairs = np.concatenate(samples), [math.comb(len(each), 2) for each in samples]
    return {
        "pair_haplotypes": formulas.haplotypes(both)[1].size,
        "pair_segregating_sites": formulas.segregating(both).size,
        "differences_within": fmean(map(formulas.pairwise_differences, samples), pairs),
        "differences_between": formulas.differences_between(*samples),
    }


_ByLocus = dict[tuple[int, ...], list[dict[str, float]]]  # by population or pair, and then locus


def _mean(name: str, members: tuple[int, ...], found: _ByLocus) -> float:
    """Returns a statistic of one population or pair, over the loci."""
    if not name.endswith("_fst"):
        return fmean(each[name] for each in found[members]) if found[members] else math.nan
    within = _mean("differences_within", members, found)  # each population counts by its pairs
    if name == "hudson_fst":
        within = fmean(_mean("pairwise_differences", (each,), found) for each in members)
    between = _mean("differences_between", members, found)
    return 1 - within / between if between else 0.0


def summarise(wanted: Sequence[str], loci: Sequence[Alignment]) -> list[float]:
    """Returns the statistics, in the order of `statistic_names`.

    One is NaN if no locus has the sequences for it.
    """
    populations = loci[0].edges.size - 1
    groups = [(name, own) for name in wanted for own in listed.members(name, populations)]
    found: _ByLocus = {own: [] for _, own in groups}
    found |= {(n,): [] for name, own in groups if name == "hudson_fst" for n in own}
    for locus in loci:
        variable = locus.variable_sites()
        samples = [each[:, variable] for each in locus.samples()]
        for own, by_locus in found.items():
            chosen = [samples[n] for n in own]
            if min(map(len, chosen)) < 2:
                continue
            others = [each for n, each in enumerate(samples) if n not in own]
            by_locus.append(_of_pair(*chosen) if len(own) == 2 else _of_one(chosen[0], others))
            if len(own) == 1 and set(wanted) & set(listed.OF_LINKAGE):
                by_locus[-1] |= linkage(chosen[0])
    return [_mean(name, own, found) for name, own in groups]
