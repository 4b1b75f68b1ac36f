"""The exact chance of an ordered sample of two-site haplotypes, in a population of constant size.

Each site flips between two bases at rate θ/2, the two recombine at ρ/2, and a pair coalesces at 1.
Let p and q be the frequencies of base 1 at each site, and x that of the haplotype 11. The moment
E[xᵏ pⁱ qʲ] is the chance that k whole lineages and i + j half ones all carry 1, and so obeys
Golding's (1984) recursion. Going back, no event raises k + i or k + j, and those that keep both
move k by one. So all moments follow from one tridiagonal system for each pair of these totals.

The other haplotypes have frequencies p − x, q − x and 1 less the three, so a sample's chance is a
repeated difference of moments. That cancels up to 4 bits for each sequence, hence the long numbers.

Shapes: chances are (configuration, ρ), for every sample size up to the largest.
"""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from forebear.arrays import Floats, Ints

Long = NDArray[Any]  # of Python's numbers, which have as many digits as are asked for


def _level(one: int, other: int, below: dict[tuple[int, int], Long], theta: Any, rho: Long) -> Long:
    """Returns the moments, by (k, ρ), that have k + i = `one` and k + j = `other`.

    Write M(k, i, j) for E[xᵏ pⁱ qʲ], and n for k + i + j. With θ and ρ halved already,

        (C(n, 2) + k ρ + 2 θ (2k + i + j)) M(k, i, j)
            = k ρ M(k − 1, i + 1, j + 1) + i j M(k + 1, i − 1, j − 1)
            + (C(i, 2) + i k + θ i) M(k, i − 1, j) + (C(j, 2) + j k + θ j) M(k, i, j − 1)
            + C(k, 2) M(k − 1, i, j) + θ k (M(k − 1, i, j + 1) + M(k − 1, i + 1, j)).

    The first line on the right is of this level, and the rest are known from those `below`. So the
    system is tridiagonal in k, and is solved by elimination and back substitution.
    """
    gains, values = list[Long](), list[Long]()
    for k in range(min(one, other) + 1):
        i, j = one - k, other - k
        sources = (
            (i * (i - 1) // 2 + i * k + theta * i, one - 1, other, k),
            (j * (j - 1) // 2 + j * k + theta * j, one, other - 1, k),
            (k * (k - 1) // 2, one - 1, other - 1, k - 1),
            (theta * k, one - 1, other, k - 1),
            (theta * k, one, other - 1, k - 1),
        )
        known = sum(rate * below[a, b][whole] for rate, a, b, whole in sources if rate)
        splitting = k * rho
        leaving = splitting + ((i + j + k) * (i + j + k - 1) // 2 + 2 * theta * (one + other))
        if k:
            leaving, known = leaving - splitting * gains[-1], known + splitting * values[-1]
        gains.append(i * j / leaving)
        values.append(known / leaving)
    for k in reversed(range(len(values) - 1)):
        values[k] = values[k] + gains[k] * values[k + 1]
    return np.array(values)


def _moments(powers: Ints, theta: float, rho: Floats, bits: int) -> Long:
    """Returns E[xᵏ pⁱ qʲ] for each row (k, i, j) of `powers`, by ρ, in whole units of 2^−bits."""
    size = int(powers.max())
    with localcontext(prec=bits // 3):
        half_theta, half_rho = Decimal(theta) / 2, np.array([Decimal(each) / 2 for each in rho])
        levels = {(0, 0): np.full((1, rho.size), Decimal(1))}
        for one, other in product(range(size + 1), repeat=2):
            if one <= other and other:
                level = _level(one, other, levels, half_theta, half_rho)
                levels[one, other] = levels[other, one] = level
        found = np.array([levels[k + i, k + j][k] for k, i, j in powers.tolist()])
        return np.asarray(np.frompyfunc(int, 1, 1)(found * Decimal(2**bits)))


class TwoLocusTable:
    """The chance of every sample of up to `size` sequences, at a θ per site and at each ρ.

    Attributes:
        log_chances: (configuration, ρ), of an ordered sample. `rows` finds a configuration.
        log_both_vary: (sample size, ρ): the log chance that both sites vary.
    """

    def __init__(self, size: int, theta: float, rho: Floats) -> None:
        grid = np.indices((size + 1,) * 3).reshape(3, -1).T
        self._ends = np.cumsum(np.bincount(grid.sum(1)))[: size + 1]  # by total power
        self._powers = grid[np.argsort(grid.sum(1), kind="stable")[: self._ends[-1]]]
        # Where each (k, i, j) is in `_powers`; and then where it is with k, i or j raised by one.
        self._place = np.zeros((size + 2,) * 3, dtype=np.int64)
        self._place[*self._powers.T] = np.arange(len(self._powers))
        self._raised = [self._place[*(self._powers + step).T] for step in np.eye(3, dtype=int)]
        self._starts = np.cumsum([0, *self._ends[:0:-1]])  # by the count of haplotype 00
        bits = 4 * size + 128
        moments = _moments(self._powers, theta, rho, bits)
        all_ones = moments[self._place[0, : size + 1, 0]]
        all_pairs = moments[self._place[: size + 1, 0, 0]]
        both_vary = 2**bits - 4 * all_ones + 4 * all_pairs
        self.log_both_vary = np.log(both_vary.astype(float).clip(1)) - bits * np.log(2)
        chances = np.concatenate(list(self._with_00(self._less_11(self._less_11(moments, 1), 2))))
        self.log_chances = np.log(chances) - bits * np.log(2)

    def _less_11(self, moments: Long, axis: int) -> Long:
        """Returns the moments with p − x in place of p (axis 1), or q − x for q (axis 2)."""
        found = moments.copy()
        for power, end in enumerate(self._ends[-2::-1], 1):
            moments = moments[self._raised[axis][:end]] - moments[self._raised[0][:end]]
            done = np.flatnonzero(self._powers[:end, axis] == 0)
            powers = self._powers[done]
            powers[:, axis] = power
            found[self._place[*powers.T]] = moments[done]
        return found

    def _with_00(self, chances: Long) -> Iterator[Floats]:
        """Yields the chances of the samples with no copy of haplotype 00, then one, and so on."""
        yield chances.astype(float)
        for end in self._ends[-2::-1]:
            a, b, c = (chances[raised[:end]] for raised in self._raised)
            chances = chances[:end] - a - b - c
            yield chances.astype(float)

    def rows(self, counts: Ints) -> Ints:
        """Returns rows of `log_chances`. `counts` is (4, pair), of haplotypes 00, 01, 10, 11."""
        return np.asarray(self._starts[counts[0]] + self._place[counts[3], counts[2], counts[1]])
