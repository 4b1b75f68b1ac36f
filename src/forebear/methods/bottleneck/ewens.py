"""Gene diversity under infinite alleles, given n genes and k alleles.

Given k, the sample's partition does not depend on θ: it is the cycle type of a random permutation
of n with k cycles. Those are counted by the unsigned Stirling numbers c(n, k).

That follows from Ewens' (1972) sampling formula.
Shapes: the table of log c is (genes + 1, alleles + 1), and draws are (replicate,).
"""

import numpy as np
from scipy.special import gammaln

from forebear.arrays import Floats


def _log_stirling(genes: int, alleles: int) -> Floats:
    """Returns the table of log c, from c(n, k) = c(n − 1, k − 1) + (n − 1) c(n − 1, k)."""
    table = np.full((genes + 1, alleles + 1), -np.inf)
    table[0, 0] = table[1, 1] = 0
    for n in range(2, genes + 1):
        table[n, 1:] = np.logaddexp(table[n - 1, :-1], np.log(n - 1) + table[n - 1, 1:])
    return table


def moments(genes: int, alleles: int) -> tuple[float, float]:
    """Returns the exact mean and standard deviation of gene diversity, for two alleles or more.

    They follow from the factorial moments of the numbers of cycles of each length.
    """
    table = _log_stirling(genes, alleles)
    j = np.arange(1, genes + 1)
    falling = gammaln(genes + 1) - gammaln(genes - j + 1) - table[genes, alleles]
    one, two = (np.exp(falling + table[genes - j, alleles - fewer]) for fewer in (1, 2))
    j = j.astype(np.float64)
    pairs = genes * (genes - 1)
    alike = one @ (j - 1)
    square = one @ (j * (j - 1) ** 2) + two @ ((j - 1) * (j - 2) * (j - 3) / 6)
    return float(1 - alike / pairs), float(np.sqrt(max(square - alike**2, 0)) / pairs)


def draw(genes: int, alleles: int, count: int, rng: np.random.Generator) -> Floats:
    """Draws `count` gene diversities exactly.

    Each gene in turn joins the open cycle or closes it (Feller's coupling).
    """
    table = _log_stirling(genes, alleles)
    left = np.full(count, alleles)
    length = np.zeros(count)
    alike = np.zeros(count)
    for n in range(genes, 0, -1):
        alike += 2 * length
        closes = rng.random(count) < np.exp(table[n - 1, left - 1] - table[n, left])
        left, length = left - closes, np.where(closes, 0, length + 1)
    return 1 - alike / (genes * (genes - 1))
