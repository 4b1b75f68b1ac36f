"""Where a round looks: a mixture of normal laws over the parameters' normal scores.

A parameter is its prior's quantile at Φ(score), so the prior of all scores is standard normal, and
no proposal falls outside a bound. A point mass has a score of its own, and is taken when that is
low enough. A proposal that breaks a constraint is simply not simulated.

The proposal that gives the most effective draws per simulation is not the posterior but the
geometric mean of prior and posterior (Alsing, Wandelt and Feeney 2018), so each normal law that
is fitted to the near draws is moved half way to the prior. A twentieth of proposals come from the
prior itself, which bounds every weight. Shapes: scores are (draw, dimension).
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, special

from forebear.arrays import Floats, Ints
from forebear.methods.abc.smc.jobs import Component
from forebear.priors.laws import mass_probability, quantile
from forebear.random.streams import stream_key, uniforms
from forebear.scenarios.setup import Setup

PRIOR_SHARE = 0.05
_LARGEST_SCORE = 8.0  # Φ of a score beyond this would round to 1


def dimensions(setup: Setup) -> int:
    """Returns the number of scores: one for each estimated parameter and each point mass."""
    return len(setup.estimated) + len(setup.masses)


def prior_component(size: int, share: float = 1.0) -> Component:
    """Returns the prior of `size` scores, which is standard normal, as part of a mixture."""
    return Component(share, [0.0] * size, np.eye(size).tolist())


def halfway_to_prior(share: float, mean: Floats, covariance: Floats) -> Component:
    """Returns the geometric mean of this normal law and the standard one.

    From precision P and mean m, it has covariance W = ((P + I) / 2)⁻¹ and mean W P m / 2.
    """
    precision = linalg.inv(covariance)
    wider = linalg.inv((precision + np.eye(mean.size)) / 2)
    return Component(
        share, (wider @ precision @ mean / 2).tolist(), np.linalg.cholesky(wider).tolist()
    )


def draw_scores(mixture: Sequence[Component], seed: int, draws: Ints) -> Floats:
    """Draws scores from the mixture. Each row depends only on the seed and its draw number."""
    size, key = len(mixture[0].mean), stream_key(seed, "abc-smc")
    choice, *rest = np.vstack([uniforms(key, draws, part) for part in range(size // 3 + 1)])
    ends = np.cumsum([each.share for each in mixture])
    chosen = np.searchsorted(ends[:-1], choice * ends[-1])
    scores = np.array([each.mean for each in mixture])[chosen]
    roots = np.array([each.root for each in mixture])
    for axis in range(size):  # a product of matrices would round a row by its place in the batch
        scores += roots[chosen, :, axis] * special.ndtri(rest[axis])[:, None]
    return scores


def values_at(setup: Setup, scores: Floats) -> dict[str, Floats]:
    """Returns each parameter's values at these normal scores."""
    shares = iter(special.ndtr(scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE)).T)
    values = {}
    for name, prior in setup.priors.items():
        values[name] = quantile(prior, next(shares) if prior.varies else np.zeros(len(scores)))
        if mass := prior.point_mass:
            values[name] = np.where(next(shares) < mass_probability(prior), mass.at, values[name])
    return values


def density_over_prior(mixture: Sequence[Component], scores: Floats) -> Floats:
    """Returns the ratio of the mixture's density to the prior's, at each row of scores."""
    ratios = np.zeros(len(scores))
    prior_squares = (scores**2).sum(axis=1)
    for each in mixture:
        root = np.array(each.root)
        standard = linalg.solve_triangular(root, (scores - each.mean).T, lower=True)
        logs = (prior_squares - (standard**2).sum(axis=0)) / 2 - np.log(root.diagonal()).sum()
        ratios += each.share * np.exp(logs)
    return ratios
