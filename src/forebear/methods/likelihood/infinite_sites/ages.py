"""The ages of a gene tree's root and mutations: means over histories, by their weights."""

from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.likelihoods.histories.sampler import ModelPoint
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.infinite_sites.weights import batches
from forebear.methods.likelihood.point import model_at
from forebear.methods.likelihood.result import Age, DatedTree
from forebear.random.streams import Key, stream_key

_HISTORIES = 2  # times those of the last round


def _moments(point: ModelPoint, tree: GeneTree, histories: int, key: Key) -> Floats:
    """Returns Σ weight^a × age^b over histories, by (a − 1, b, the root or a mutation).

    Here a is 1 or 2, and b is 0, 1 or 2. Weights are relative to the largest.
    """
    sums, peak = np.zeros(1), -np.finfo(float).max
    for logs, ages in batches(point, tree, histories, key):
        finished = np.isfinite(logs)
        earlier_peak, peak = peak, logs[finished].max(initial=peak)
        fading = np.exp(earlier_peak - peak)
        weights = np.exp(logs[finished] - peak) ** [[1], [2]]
        own = np.stack([weights @ ages[finished] ** power for power in range(3)], axis=1)
        sums = sums * (fading ** np.array([1, 2]))[:, None, None] + own
    return sums


def _age(sums: Floats) -> Age:
    """Returns the age of one mutation picked from several, given their columns of `_moments`.

    Each mean has an error of √(Σ w² (age − mean)²) / Σ w, and the mean of those bounds its own.
    """
    (total, first, second), squared = sums
    means = first / total
    errors = np.sqrt((squared[2] - 2 * means * squared[1] + means**2 * squared[0]).clip(0)) / total
    spread = np.sqrt(max((second / total).mean() - means.mean() ** 2, 0))
    return {"mean": float(means.mean()), "sd": float(spread), "mc_error": float(errors.mean())}


def dated_trees(likelihood: Likelihood, values: Mapping[str, float]) -> list[DatedTree]:
    """Returns each gene tree with its ages, leaving out any that no history fits."""
    histories = _HISTORIES * likelihood.analysis.histories
    found: list[DatedTree] = []
    for tree in (each for each in likelihood.loci if isinstance(each, GeneTree)):
        key = stream_key(likelihood.seed, f"ages {tree.name}")
        sums = _moments(model_at(likelihood.space.model, values), tree, histories, key)
        if not sums[0, 0, 0]:
            continue
        root, *parts, _ = np.split(sums, 1 + np.cumsum([0, *map(len, tree.sites)]), axis=2)
        found.append(
            {
                "locus": tree.name,
                "is_rooted": tree.is_rooted,
                "parents": tree.parents.tolist(),
                "sites": tree.sites,
                "copies": tree.copies.tolist(),
                "root": _age(root),
                "branches": [_age(each) if each.size else None for each in parts],
                "heights": [(each[0, 1] / each[0, 0]).tolist() for each in parts],
            }
        )
    return found
