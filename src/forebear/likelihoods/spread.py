"""Where a copied allele ends up after a geometric number of mutations, x on average.

The law's Fourier transform is 1 / (1 + x (1 − φ)), where φ is that of one mutation. For KAM, SMM
and GSM alike that is a spike at the copied allele plus a two-sided geometric.
"""

import math
from typing import NamedTuple

from forebear.random.jit import inline


class Spread(NamedTuple):
    """The law of a mutant's distance d from the allele that it copied.

    It is height · ratio^|d|, plus `spike` at d = 0.
    """

    spike: float
    height: float
    ratio: float
    # The law after one more mutation, which has the same ratio.
    next_spike: float
    next_height: float


@inline
def spread(alleles: int, p: float, x: float) -> Spread:
    """Returns the law of an allele after a geometric number of mutations, with mean x.

    Under KAM it is redrawn from all K alleles with probability 1 − spike, where spike = 1 / (1 + x
    K / (K − 1)). Under steps φ(t) = (1 − p) (cos t − p) / (1 + p² − 2p cos t), so the transform is

        (1 + p² − 2p cos t) / (a − b cos t),   with y = x (1 + p), a = 1 + p² + y, b = 2p + y.

    And 1 / (a − b cos t) is the transform of r^|d| / √(a² − b²), with r = b / (a + √(a² − b²)).

    Args:
        alleles: K, or 0 for steps.
        p: The chance that a step goes on by a further repeat.
    """
    if alleles:
        others = alleles - 1
        spike = 1 / (1 + x * alleles / others)
        height = spike * x / others
        return Spread(spike, height, 1.0, -spike / others, (1 - height) / others)
    y = max(x, 1e-9) * (1 + p)
    a, b = 1 + p * p + y, 2 * p + y
    root = (1 - p) * math.sqrt(a + b)  # √(a² − b²), since a − b = (1 − p)²
    return Spread(
        spike=2 * p / b,
        height=y * (1 - p) ** 2 / (b * root),
        ratio=b / (a + root),
        next_spike=(p - 1) / b,
        next_height=(1 - p) * (a / b - p) / root,
    )
