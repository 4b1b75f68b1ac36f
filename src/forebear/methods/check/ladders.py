"""Each locus's alleles along its ladder, for plots."""

from dataclasses import dataclass

import numpy as np

from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.ladder import are_off_ladder


@dataclass(frozen=True)
class Ladder:
    """One locus's alleles: the size of each, its gene copies, and whether it is off the ladder.

    The ladder is the sizes that lie whole repeat units (`motif`) apart.
    """

    locus: str
    motif: float | None  # None if the alleles are labels
    sizes: list[float]
    genes: list[int]
    off: list[bool]


def ladders(data: Genotypes) -> list[Ladder]:
    """Returns each locus's ladder, with the populations pooled."""
    found = []
    for name, alleles, motif in zip(data.loci, data.alleles, data.motifs.tolist(), strict=True):
        typed = alleles[~np.isnan(alleles)]
        sizes, first, genes = np.unique(typed, return_index=True, return_counts=True)
        off = are_off_ladder(typed, motif)[first] & data.has_sizes
        unit = motif if data.has_sizes else None
        found.append(Ladder(name, unit, sizes.tolist(), genes.tolist(), off.tolist()))
    return found
