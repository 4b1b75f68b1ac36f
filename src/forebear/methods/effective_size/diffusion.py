"""Drift of one allele's frequency, as the Wright-Fisher diffusion on a grid.

The grid is even in arcsin √x, where drift and sampling are equally wide at every frequency. Jumps
between neighbours have the diffusion's mean, 0, and variance, x (1 − x) for each 2 Ne generations.
One eigendecomposition then serves every size and every span of time.
"""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from forebear.arrays import Floats

_ROUNDING = 1e-13  # of the largest value: anything smaller is lost in the sum over eigenvectors


class Diffusion:
    """The diffusion on `cells` + 1 `frequencies`, which run from 0 to 1."""

    def __init__(self, cells: int) -> None:
        self.frequencies = x = np.sin(np.linspace(0, np.pi / 2, cells + 1)) ** 2
        below, above = np.diff(x)[:-1], np.diff(x)[1:]
        variance = (x * (1 - x))[1:-1]
        self.widths = (below + above) / 2  # around each inner frequency
        up, down = (variance / (2 * self.widths * step) for step in (above, below))
        self._rates, vectors = eigh_tridiagonal(-(up + down), np.sqrt(up[:-1] * down[1:]))
        scale = np.sqrt(self.widths / variance)  # which makes the chain symmetric
        self._to_modes, self._from_modes = scale[:, None] * vectors, vectors.T / scale

    def expected(self, later: Floats, drift: float) -> Floats:
        """Returns the mean of functions of the frequency, given the frequency some time earlier.

        Args:
            later: (function, frequency), as is the result.
            drift: The time, in units of 2 Ne generations.
        """
        # A straight line keeps its mean, and the rest is zero where the allele is lost or fixed.
        result = later[:, :1] * (1 - self.frequencies) + later[:, -1:] * self.frequencies
        modes = (later - result)[:, 1:-1] @ self._to_modes
        result[:, 1:-1] += (modes * np.exp(self._rates * drift)) @ self._from_modes
        return np.maximum(result, _ROUNDING * result.max(1, keepdims=True))
