"""Statistics that recombination moves. They use the sites at which a sample has two bases."""

import numpy as np

from forebear.arrays import Bases
from forebear.markers.sequences.gametes import four_gametes, two_base_sites


def linkage(bases: Bases) -> dict[str, float]:
    """Returns each statistic in `names.OF_LINKAGE`, for one sample's (sequence, site)."""
    bases = bases[:, two_base_sites(bases)]
    found = four_gametes(bases)
    marks = (bases == bases[:1]).astype(float)
    scaled = (marks - marks.mean(0)) / marks.std(0) / np.sqrt(len(marks))
    # All squared correlations add up to the same either way round, and sequences may be fewer.
    small = scaled if scaled.shape[0] < scaled.shape[1] else scaled.T
    squares = (((small @ small.T) ** 2).sum() - bases.shape[1]) / 2
    pairs = max(found.pairs_compared, 1)
    neighbours = (scaled[:, 1:] * scaled[:, :-1]).sum(0) ** 2
    return {
        "minimum_recombinations": len(found.intervals),
        "four_gamete_share": found.incompatible_pairs / pairs,
        "mean_r2": squares / pairs if found.pairs_compared else 0.0,
        "neighbour_r2": neighbours.sum() / max(neighbours.size, 1),
    }
