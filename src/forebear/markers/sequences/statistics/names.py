"""The names of the statistics of sequences that ABC can compare."""

from collections.abc import Iterable, Sequence
from itertools import combinations

PER_POPULATION = (
    "haplotypes",
    "segregating_sites",
    "pairwise_differences",
    "pairwise_variance",
    "tajima_d",
    "private_sites",
    "rarest_base_mean",
    "rarest_base_variance",
    "singletons",
    "haplotype_diversity",
    "commonest_haplotype",
    "fu_fs",
)
PER_PAIR = (
    "pair_haplotypes",
    "pair_segregating_sites",
    "differences_within",
    "differences_between",
    "hudson_fst",
    "size_weighted_fst",
)
OF_LINKAGE = ("minimum_recombinations", "four_gamete_share", "mean_r2", "neighbour_r2")
ON_ONE_TREE = PER_POPULATION + PER_PAIR  # the others need a model with recombination
KNOWN = ON_ONE_TREE + OF_LINKAGE
_CODES = "NHA NSS MPD VPD DTA PSS MNS VNS NH2 NS2 MP2 MPB HST"
DIYABC = dict(
    zip(_CODES.split(), (*PER_POPULATION[:8], *PER_PAIR[:4], "size_weighted_fst"), strict=True)
)
SETS = {
    "all": tuple(x for x in KNOWN if x != "size_weighted_fst"),
    "diyabc": tuple(DIYABC.values()),
}
USUAL = ("haplotypes", "segregating_sites", "pairwise_differences", "tajima_d", "hudson_fst")


def samples_needed(name: str) -> int:
    """Returns the fewest sampled populations for which a statistic is defined."""
    return 2 if name in (*PER_PAIR, "private_sites") else 1


def members(name: str, count: int) -> list[tuple[int, ...]]:
    """Returns the population, or the pair, of each of a statistic's columns among `count`."""
    return list(combinations(range(count), 2 if name in PER_PAIR else 1))


def statistic_names(wanted: Iterable[str], populations: Sequence[str]) -> list[str]:
    """Names each column: `tajima_d` for one population, and `tajima_d.a` for several."""
    return [
        ".".join([name, *(populations[member] for member in own if populations[1:])])
        for name in wanted
        for own in members(name, len(populations))
    ]


def expand(names: Sequence[str] | None, populations: int, recombines: bool = False) -> list[str]:
    """Replaces each set in `names` by its statistics that such data have. None gives the usual."""
    listed = [x for name in names or () for x in SETS.get(name, ())]
    if names is None:
        listed = [*USUAL, *OF_LINKAGE]
    listed = [name for name in listed if recombines or name not in OF_LINKAGE]
    of_sets = [name for name in listed if samples_needed(name) <= populations]
    return list(dict.fromkeys(of_sets + [name for name in names or () if name not in SETS]))
