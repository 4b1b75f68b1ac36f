"""The names of the statistics of genotypes."""

import itertools
import math
from collections.abc import Iterable, Sequence

SPREAD = "_sd"  # ends the name of a statistic's standard deviation over loci


def _with_spreads(*names: str) -> tuple[str, ...]:
    return (*names, *(name + SPREAD for name in names))


# These need each allele's count and size, and not only their sums.
OF_SHAPE = _with_spreads(
    "rare_alleles",
    "commonest_allele",
    "allele_entropy",
    "allele_evenness",
    "size_difference",
    "single_step_share",
    "double_step_share",
    "size_kurtosis",
    "off_ladder_share",
)
PER_POPULATION = (
    *_with_spreads("alleles", "gene_diversity", "size_variance", "m_ratio", "allelic_range"),
    *_with_spreads("imbalance", "plain_gene_diversity"),
    *OF_SHAPE,
    "haplotypes",
    "m_ratio_of_sums",
)
OVERALL = _with_spreads("fst", "rst")
PER_PAIR = _with_spreads(
    "pairwise_fst",
    "pairwise_rst",
    "delta_mu_squared",
    "pair_alleles",
    "pair_gene_diversity",
    "pair_size_variance",
    "shared_alleles",
)
PER_ORDERED_PAIR = _with_spreads("assignment_likelihood")
PER_TRIPLE = ("admixture",)
KNOWN = PER_POPULATION + OVERALL + PER_PAIR + PER_ORDERED_PAIR + PER_TRIPLE
BY_SIZE = (
    "m_ratio_of_sums",
    *_with_spreads("size_variance", "m_ratio", "allelic_range", "imbalance", "size_difference"),
    *_with_spreads("single_step_share", "double_step_share", "size_kurtosis", "off_ladder_share"),
    *_with_spreads("rst", "pairwise_rst", "delta_mu_squared", "pair_size_variance"),
)
DIYABC = {
    "NAL": "alleles",
    "HET": "gene_diversity",
    "VAR": "size_variance",
    "MGW": "m_ratio_of_sums",
    "N2P": "pair_alleles",
    "H2P": "pair_gene_diversity",
    "V2P": "pair_size_variance",
    "FST": "pairwise_fst",
    "LIK": "assignment_likelihood",
    "DAS": "shared_alleles",
    "DM2": "delta_mu_squared",
    "AML": "admixture",
}
SETS = {"all": KNOWN, "diyabc": tuple(DIYABC.values())}


def samples_needed(name: str) -> int:
    """Returns the fewest sampled populations for which a statistic is defined."""
    if name in PER_POPULATION:
        return 1
    return 3 if name in PER_TRIPLE else 2


def triples(count: int) -> list[tuple[int, int, int]]:
    """Returns every choice among `count` samples of an admixed one, and then its two parents."""
    pairs = list(itertools.combinations(range(count), 2))
    return [(own, *pair) for own in range(count) for pair in pairs if own not in pair]


def _members(name: str, count: int) -> Iterable[tuple[int, ...]]:
    """Returns, for each column of a statistic, the populations that its name mentions."""
    if name in PER_POPULATION:
        return itertools.combinations(range(count), 1 if count > 1 else 0)
    if name in PER_TRIPLE:
        return triples(count)
    choose = itertools.permutations if name in PER_ORDERED_PAIR else itertools.combinations
    return choose(range(count), 0 if name in OVERALL else 2)


def statistic_count(wanted: Iterable[str], populations: int) -> int:
    """Returns the number of columns that `statistic_names` would list."""
    pairs = math.comb(populations, 2)
    sizes = {PER_POPULATION: populations, OVERALL: 1, PER_PAIR: pairs, PER_ORDERED_PAIR: 2 * pairs}
    sizes[PER_TRIPLE] = pairs * (populations - 2)
    return sum(size for name in wanted for kind, size in sizes.items() if name in kind)


def statistic_names(wanted: Iterable[str], populations: list[str]) -> list[str]:
    """Names each column: `alleles` for one population; `alleles.a`, `pairwise_fst.a.b` for more."""
    return [
        ".".join([name, *(populations[member] for member in members)])
        for name in wanted
        for members in _members(name, len(populations))
    ]


def expand(
    names: Sequence[str], *, populations: int, loci: int, sizes: bool, indels: bool, linked: bool
) -> list[str]:
    """Replaces each set in `names` by its statistics that such data define, and that can vary.

    Args:
        names: Statistics, and sets of them such as `all`.
        populations: How many were sampled.
        loci: How many there are.
        sizes: True if alleles have sizes.
        indels: True if alleles can leave the ladder of whole repeats.
        linked: True if the loci are haploid and linked, and so make haplotypes.
    """
    of_sets = [
        name
        for name in dict.fromkeys(each for name in names for each in SETS.get(name, ()))
        if samples_needed(name) <= populations
        and (sizes or name not in BY_SIZE)
        and (loci > 1 or not name.endswith(SPREAD))
        and (indels or not name.startswith("off_ladder"))
        and (linked or name != "haplotypes")
        and (populations > 2 or name not in OVERALL)  # the one pair's is the same
        and not name.startswith("plain_")
    ]
    return list(dict.fromkeys(of_sets + [name for name in names if name not in SETS]))
