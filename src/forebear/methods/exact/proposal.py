"""The importance sampler's proposal: Student t laws, with a share of the logistic prior."""

from typing import Self

import numpy as np
from scipy import special, stats

from forebear.arrays import Floats
from forebear.posterior.sample import effective_size

_FREEDOM = 5
_PRIOR_SHARE = 0.05
_MOST_COMPONENTS = 6
_DRAWS_PER_DIMENSION = 40  # effective ones, that each component needs
_ROUNDS = 8


def log_logistic(points: Floats) -> Floats:
    """Returns the prior's log density at points on the logit scale, (draw, free parameter)."""
    return stats.logistic.logpdf(points).sum(axis=1)


class DefensiveMixture:
    """A mixture of the prior and some Student t laws. With none, it is the prior itself."""

    def __init__(self, dimensions: int) -> None:
        self._dimensions = dimensions
        self._shares = np.ones(1)  # the prior's comes first
        self._components: list[tuple[Floats, Floats]] = []  # centre and Cholesky factor

    def _log_parts(self, points: Floats) -> Floats:
        """Returns the log of each part's share times its density: (part, draw), the prior first."""
        parts = [log_logistic(points)]
        if self._components:  # there are none without dimensions, which scipy refuses
            unit = stats.multivariate_t(np.zeros(self._dimensions), df=_FREEDOM)
        for centre, root in self._components:
            whitened = (points - centre) @ np.linalg.inv(root).T
            parts.append(unit.logpdf(whitened) - np.log(root.diagonal()).sum())
        return np.array(parts) + np.log(self._shares)[:, None]

    def log_density(self, points: Floats) -> Floats:
        return special.logsumexp(self._log_parts(points), axis=0)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        from_prior, *sizes = rng.multinomial(size, self._shares)
        points = [rng.logistic(size=(from_prior, self._dimensions))]
        for count, (centre, root) in zip(sizes, self._components, strict=True):
            spread = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
            points.append(centre + spread * rng.normal(size=(count, self._dimensions)) @ root.T)
        return np.concatenate(points)

    @classmethod
    def fitted(cls, points: Floats, weights: Floats, rng: np.random.Generator) -> Self:
        """Fits a mixture to points whose weights sum to 1.

        That takes a few rounds of expectation-maximisation, from a split along a random line.
        """
        proposal = cls(points.shape[1])
        size = effective_size(weights)
        count = int(np.clip(size / (_DRAWS_PER_DIMENSION * points.shape[1]), 1, _MOST_COMPONENTS))
        centre, whole = _moments(points, weights)
        order = np.argsort((points - centre) @ rng.normal(size=points.shape[1]))
        group = np.empty(len(points), dtype=np.int64)
        group[order] = np.minimum(weights[order].cumsum() * count, count - 1)
        membership = (group == np.arange(count)[:, None]).astype(np.float64)
        for _ in range(_ROUNDS):
            portions = [row for row in membership * weights if row.sum() > 1e-3]
            proposal._components = []
            for portion in portions:
                centre, spread = _moments(points, portion / portion.sum())
                # Lean on the whole sample's spread where a component rests on few points.
                lean = 1 / (1 + size * portion.sum() / 2)
                spread += lean * (whole - spread) + np.diag(1e-9 * whole.diagonal() + 1e-24)
                proposal._components.append((centre, np.linalg.cholesky(spread).astype(np.float64)))
            shares = np.array([portion.sum() for portion in portions])
            proposal._shares = np.append(_PRIOR_SHARE, (1 - _PRIOR_SHARE) * shares / shares.sum())
            membership = special.softmax(proposal._log_parts(points)[1:], axis=0)
        return proposal


def _moments(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Returns the mean and covariance of points whose weights sum to 1."""
    centre = weights @ points
    return centre, (points - centre).T * weights @ (points - centre)
