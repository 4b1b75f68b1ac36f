"""How much the data taught about a quantity, beyond its prior."""

import numpy as np

from forebear.posterior.result import Result

_BINS = 10


def prior_overlap(result: Result, name: str) -> float:
    """Returns the probability that a quantity's prior and posterior share: 1 if they are the same.

    It is summed over tenths of the prior, and so is the same on any scale, log or linear.
    """
    prior, (values, weights) = result.prior_draws(name), result.draws(name)
    edges = np.unique(np.quantile(prior, np.arange(1, _BINS) / _BINS))

    def bins(draws: np.ndarray) -> np.ndarray:
        # A value on an edge, as a point mass is, has a bin of its own.
        return np.searchsorted(edges, draws, "left") + np.searchsorted(edges, draws, "right")

    count = 2 * edges.size + 1
    before = np.bincount(bins(prior), minlength=count) / prior.size
    return float(np.minimum(before, np.bincount(bins(values), weights, count)).sum())
