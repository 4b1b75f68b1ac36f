"""How many of the simulations nearest to a point came from each scenario, with ties shared fairly.

Data with little variation give few distinct statistics, so thousands of simulations may lie at one
point. Taking the first k of those would count only whichever scenario comes first. So simulations
are gathered into heaps of equal points. Nearer heaps count whole, and the heap that completes the k
counts in proportion. If the very nearest heap has more than k, it counts whole too.

Shapes: points are (simulation, axis), origins (simulation,), and counts (query, scenario).
"""

import numpy as np
from scipy.spatial import KDTree

from forebear.arrays import Floats, Ints

_DECIMALS = 8  # BLAS rounds a row by its place in the batch, and equal rows must stay equal
_QUERIES_AT_ONCE = 1000


class Neighbours:
    """An index of simulated points, each labelled by the scenario that it came from."""

    def __init__(self, points: Floats, origins: Ints, scenarios: int) -> None:
        heaps, heap_of = np.unique(points.round(_DECIMALS), axis=0, return_inverse=True)
        self._tree = KDTree(heaps)
        self._members = np.zeros((len(heaps), scenarios))
        np.add.at(self._members, (heap_of.ravel(), origins), 1)
        self._sizes = self._members.sum(axis=1)

    def counts(self, queries: Floats, k: int) -> Floats:
        """Returns how many of each query's `k` nearest simulations came from each scenario."""
        ranks = list(range(1, min(k, len(self._sizes)) + 1))
        counts = []
        for part in np.array_split(queries, -(-len(queries) // _QUERIES_AT_ONCE)):
            nearest = self._tree.query(part.round(_DECIMALS), ranks)[1]
            sizes = self._sizes[nearest]
            still_wanted = k - (sizes.cumsum(axis=1) - sizes)
            shares = np.clip(still_wanted / sizes, 0, 1)
            shares[:, 0] = 1
            counts.append(np.einsum("qh,qhs->qs", shares, self._members[nearest]))
        return np.concatenate(counts)
