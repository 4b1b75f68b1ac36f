"""The clones and the families of a whole data set."""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Flags, Ints
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.duplicates import Match, duplicates
from forebear.markers.microsatellites.kin.genes import connected, diploid_genes
from forebear.markers.microsatellites.kin.relatives import Kinship, close_kin


class Kin(NamedTuple):
    """The duplicates and close kin of a data set, by the individuals' positions in it."""

    matches: list[Match]
    clones: list[list[int]]  # groups of duplicates
    by_population: dict[str, Kinship]  # with one of each clone

    @property
    def families(self) -> list[list[int]]:
        return [family for each in self.by_population.values() for family in each.families]


def one_of_each_group(genes: Ints, groups: list[list[int]]) -> Flags:
    """Flags every individual but those that a better typed, or earlier, member stands for."""
    kept = np.ones(genes.shape[1], dtype=bool)
    typed = (genes[..., 0] >= 0).sum(axis=0)
    for group in groups:
        kept[group] = np.arange(len(group)) == typed[group].argmax()
    return kept


def find_kin(data: Genotypes) -> Kin:
    """Finds duplicates over all populations, and then close kin within each."""
    genes = diploid_genes(data)
    if not len(genes):
        return Kin([], [], {})
    matches = duplicates(genes)
    clones = connected((each.first, each.second) for each in matches)
    kept = one_of_each_group(genes, clones)
    by_population = {}
    for name, members in data.members().items():
        own = members[kept[members]].tolist()
        found = close_kin(genes[:, own])
        pairs = [(own[first], own[second]) for first, second in found.pairs]
        families = [[own[member] for member in family] for family in found.families]
        by_population[name] = Kinship(pairs, found.p, families)
    return Kin(matches, clones, by_population)
