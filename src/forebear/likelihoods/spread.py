"""Where a copied allele ends up after a geometric number of mutations, x on average.

The law's Fourier transform is 1 / (1 + x (1 − φ)), where φ is that of one mutation. For KAM, SMM
and GSM alike that is a spike at the copied allele plus a two-sided geometric.
"""

import math
from typing import NamedTuple

from forebear.random.jit import inline


class Spread(NamedTuple):
    spike: float
    height: float  # at distance d it gives height · ratio^|d|
    ratio: float
    # The same after one more mutation.
    next_spike: float
    next_height: float


@inline
def spread(alleles: int, p: float, x: float) -> Spread:
    """`alleles` is K, or 0 for steps, whose lengths are geometric with that p."""
    if alleles:
        others = alleles - 1
        spike = 1 / (1 + x * alleles / others)
        height = spike * x / others
        return Spread(spike, height, 1.0, -spike / others, (1 - height) / others)
    y = max(x, 1e-9) * (1 + p)
    a, b = 1 + p * p + y, 2 * p + y
    root = (1 - p) * math.sqrt(a + b)
    return Spread(
        2 * p / b,
        y * (1 - p) ** 2 / (b * root),
        b / (a + root),
        (p - 1) / b,
        (1 - p) * (a / b - p) / root,
    )
