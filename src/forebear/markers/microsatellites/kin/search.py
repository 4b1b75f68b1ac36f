"""The clones and the families of a whole data set."""

from typing import NamedTuple

import numpy as np

from forebear.arrays import Flags, Ints
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.duplicates import Match, duplicates
from forebear.markers.microsatellites.kin.genes import connected, diploid_genes
from forebear.markers.microsatellites.kin.relatives import Kinship, close_kin


class Kin(NamedTuple):
    """Individuals are given by their positions in the data."""

    matches: list[Match]
    clones: list[list[int]]  # groups of duplicates
    by_population: dict[str, Kinship]  # with one of each clone

    @property
    def families(self) -> list[list[int]]:
        return [family for each in self.by_population.values() for family in each.families]


def one_of_each_group(genes: Ints, groups: list[list[int]]) -> Flags:
    """Flags every individual but those that a better typed, or earlier, member stands for."""
    kept, typed = np.ones(genes.shape[1], dtype=bool), (genes[..., 0] >= 0).sum(axis=0)
    for group in groups:
        kept[group] = np.arange(len(group)) == typed[group].argmax()
    return kept


def find_kin(data: Genotypes) -> Kin:
    genes = diploid_genes(data)
    matches = duplicates(genes)
    clones = connected((each.first, each.second) for each in matches)
    kept, by_population = one_of_each_group(genes, clones), {}
    for name, members in data.members().items() if len(genes) else ():
        own = members[kept[members]].tolist()
        pairs, p, families = close_kin(genes[:, own])
        by_population[name] = Kinship(
            [(own[a], own[b]) for a, b in pairs], p, [[own[n] for n in each] for each in families]
        )
    return Kin(matches, clones, by_population)
