"""Judge each locus's repeat unit from its sizes, and from the other loci's.

Under a unit u, sizes with the same remainder lie on one ladder. Most loci have one ladder; an
insertion or deletion beside the repeat starts a second, shifted one. Along a ladder most rungs
are occupied, and neighbouring rungs have similar counts. That gives each locus a likelihood for
u = 1 to 6. Loci are not independent: a laboratory's panel is mostly of one unit, and a population
that has lost alleles has gaps at every locus. The posterior sums over a few such kinds of panel.
Arrays are (locus, unit), or (locus, unit, occupancy).
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.data.source import SHORTEST_FRAGMENT

UNITS = np.arange(1, 7)

# Each kind of panel: its prior weight among files of fragment sizes, and its share of each unit.
_COUNTS_OF_REPEATS = (0.995, 0.002, 0.001, 0.001, 0.0005, 0.0005)
_PANELS = (
    (0.25, (0.0002, 0.995, 0.001, 0.003, 0.0005, 0.0003)),
    (0.15, (0.001, 0.92, 0.025, 0.047, 0.005, 0.002)),
    (0.05, (0.001, 0.15, 0.72, 0.1, 0.019, 0.01)),
    (0.15, (0.001, 0.1, 0.07, 0.78, 0.039, 0.01)),
    (0.395, (0.005, 0.44, 0.2, 0.3, 0.04, 0.015)),
    (0.005, (0.4, 0.35, 0.1, 0.1, 0.03, 0.02)),
)
# The chance that the next rung is occupied; and how usual each is, in full and in gappy panels.
_OCCUPANCY = np.array([0.85, 0.6, 0.3])
_FULLNESS = np.array([[0.6, 0.33, 0.07], [0.1, 0.4, 0.5]])
_LONG_JUMP = 0.05  # the share of gaps between occupied rungs that follow a law with a long tail
_ANOTHER_LADDER = 0.15
_EVENLY_INTERLEAVED = 0.05  # after an old indel, a dinucleotide's two ladders look like one
_COUNT_STEP = 1.1  # the mean change in the logarithm of counts from rung to rung
_UNRELATED = 0.35  # the chance that a rung's count owes nothing to the one before
_ANY_COUNT = 1 / 6  # the density of the logarithm of a count, from one gene to a few hundred


class InferredUnits(NamedTuple):
    """For each locus, its likeliest repeat unit and the posterior probability of that."""

    units: list[int]
    sureness: list[float]
    rivals: list[int]  # the next likeliest


def _log_sum(values: Floats, axis: int) -> Floats:
    return np.logaddexp.reduce(values, axis=axis)


def _ladder_log_likelihood(rungs: Floats, counts: Floats) -> Floats:
    """Returns the log likelihood of one ladder's rungs and their counts, for each occupancy."""
    gaps = np.diff(rungs)[:, None]
    usual = _OCCUPANCY * (1 - _OCCUPANCY) ** (gaps - 1)
    spacing = np.log((1 - _LONG_JUMP) * usual + _LONG_JUMP / (gaps * (gaps + 1))).sum(0)
    # Across a gap one count says less about the next, and drift can make any allele rare.
    steps = np.abs(np.diff(np.log(counts)))
    scales = _COUNT_STEP * np.minimum(np.sqrt(gaps[:, 0]), 2)
    alike = np.exp(-steps / scales) / (2 * scales)
    smoothness = np.log((1 - _UNRELATED) * alike + _UNRELATED * _ANY_COUNT).sum()
    smoothness += math.log(_ANY_COUNT)
    return spacing + smoothness - math.log(rungs.size * (rungs.size + 1))


def _locus_log_likelihoods(alleles: Floats) -> Floats:
    """Returns the log likelihood of one locus's whole sizes, as (unit, occupancy)."""
    sizes, counts = np.unique(alleles[alleles % 1 == 0], return_counts=True)
    found = np.zeros((UNITS.size, _OCCUPANCY.size))
    if sizes.size < 2:
        return found
    for row, unit in zip(found, UNITS, strict=True):
        remainders = sizes % unit
        ladders = np.unique(remainders)
        for remainder in ladders:
            own = remainders == remainder
            row += _ladder_log_likelihood(sizes[own] // unit, counts[own].astype(float))
        if unit > 1:
            places = (np.ptp(sizes) + 2 * unit) * (unit - 1) / unit
            row += (ladders.size - 1) * math.log(_ANOTHER_LADDER / places)
    if np.count_nonzero(np.diff(sizes) == 1) > 3:
        found[1] = np.logaddexp(found[1], found[0] + math.log(_EVENLY_INTERLEAVED))
    return found


def judge_units(alleles: Floats) -> InferredUnits:
    """Infers the repeat unit of every locus. `alleles` is (locus, individual, copy)."""
    likelihoods = np.array([_locus_log_likelihoods(locus) for locus in alleles])
    largest = np.fmax.reduce(alleles.reshape(len(alleles), -1), axis=1)
    short = np.mean(largest[~np.isnan(largest)] < SHORTEST_FRAGMENT) >= 0.5
    counted = 0.995 if short else 0.05  # the prior chance that sizes are counts of repeats
    panels = [(counted, _COUNTS_OF_REPEATS), *(((1 - counted) * w, each) for w, each in _PANELS)]
    weights, posteriors = [], []
    for fullness in np.log(_FULLNESS):
        by_unit = _log_sum(likelihoods + fullness, 2)
        for weight, shares in panels:
            joint = by_unit + np.log(shares)
            evidence = _log_sum(joint, 1)
            weights.append(math.log(weight) + evidence.sum())
            posteriors.append(np.exp(joint - evidence[:, None]))
    chances = np.exp(weights - _log_sum(np.array(weights), 0))
    posterior = np.tensordot(chances, posteriors, 1)
    ranked = UNITS[np.argsort(-posterior, axis=1, kind="stable")]
    return InferredUnits(ranked[:, 0].tolist(), posterior.max(1).tolist(), ranked[:, 1].tolist())
