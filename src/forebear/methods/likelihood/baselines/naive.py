"""The baseline: P(data | genealogy), averaged over genealogies from the prior.

The probability is found by pruning. Every mutation model is a random walk on a circle of alleles,
made too wide for a stepwise walk to go round, so a branch is a product of Fourier transforms.

Pruning is Felsenstein's (1981): each node holds the probability of the alleles below it, given
its own. Shapes: `parents` and `times` are (tree, node), and `below` (tree, node, allele).
"""

import math
from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.likelihoods.mutation import MutationLaw
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.shared.coalescent import Coalescent
from forebear.random.streams import Key
from forebear.settings.base import VALIDATING

_MOST_GENES = 50  # beyond this no genealogy from the prior fits the data
_NUMBERS_AT_A_TIME = 2_000_000
_NUMBERS_PER_GENE = 100  # roughly the numbers that a tree needs for each gene


def _prune(mutation: MutationLaw, alleles: Ints, parents: Ints, times: Floats) -> Floats:
    """Returns each tree's log probability of the alleles at its tips, of which −1 is unknown.

    With φ the transform of one mutation, that of a branch of t generations is exp(μ t (φ − 1)).
    """
    if mutation.alleles:
        size = mutation.alleles
        transform = np.where(np.arange(size // 2 + 1), -1 / (size - 1), 1.0)
    else:
        p = mutation.p
        reach = math.sqrt(2 * mutation.rate * times.max() * (1 + p)) / (1 - p) + 3 / (1 - p)
        size = int(np.ptp(alleles) + 6 * reach)
        cosine = np.cos(2 * np.pi * np.arange(size // 2 + 1) / size)
        transform = (1 - p) * (cosine - p) / (1 - 2 * p * cosine + p * p)
    trees, nodes = parents.shape
    below = np.ones((trees, nodes, size))
    logs = np.zeros(trees)
    every = np.arange(trees)
    below[:, : alleles.size] = np.where(alleles[:, None] < 0, 1, np.eye(size)[alleles])
    for node in range(nodes - 1):
        length = times[every, parents[:, node]] - times[:, node]
        fading = np.exp(np.outer(mutation.rate * length, transform - 1))
        passed = np.fft.irfft(np.fft.rfft(below[:, node]) * fading, size).clip(1e-100)
        peak = passed.max(axis=1)
        below[every, parents[:, node]] *= passed / peak[:, None]
        logs += np.log(peak)
    return logs + np.log(below[:, -1].sum(axis=1) / max(mutation.alleles, 1))


def naive_log_weights(
    model: Coalescent,
    values: Mapping[str, float],
    mutation: MutationLaw,
    genes: Ints,
    count: int,
    key: Key,
) -> Floats:
    """Returns the log probability of the genes on each of `count` genealogies from the prior.

    `genes` has a row (population, allele) for each gene, grouped by population.
    """
    if len(genes) > _MOST_GENES:
        raise ForebearError(
            f"the naive average takes {_MOST_GENES} genes at most; use the default proposal"
        )
    sizes = np.bincount(genes[:, 0], minlength=len(model.populations))
    # Diploid samples come in pairs, so an odd gene gets a partner whose allele is left unknown.
    individuals = -(-sizes // model.ploidy)
    samples = [
        {"deme": each.deme, "name": each.name, "individuals": int(n)}
        for each, n in zip(model.populations, individuals, strict=True)
        if n
    ]
    design = {"samples": samples, "loci": 1, "untyped": [], "summaries": ["alleles"]}
    with VALIDATING:
        settings = model.model_dump() | design | {"algorithm": "hudson" if model.graph else "auto"}
        simulator = MicrosatelliteSimulator(Coalescent.model_validate(settings))
    padded = [
        np.pad(genes[genes[:, 0] == p, 1], (0, n * model.ploidy - sizes[p]), constant_values=-1)
        for p, n in enumerate(individuals)
    ]
    alleles = np.concatenate(padded)
    draws = (key[1] % 2**30 << 32) + np.arange(count)  # a range of draws for this key alone
    columns = {name: np.full(count, value) for name, value in values.items()}
    batch = max(1, _NUMBERS_AT_A_TIME // (_NUMBERS_PER_GENE * alleles.size))
    parts = []
    for chunk in simulator.chunks(columns, key[0], draws, trees=True):
        if (chunk.mutations < 0).any():
            raise ForebearError(f"a genealogy {simulator.limit}; narrow the parameters' ranges")
        for first in range(0, len(chunk.parents), batch):
            rows = slice(first, first + batch)
            parts.append(_prune(mutation, alleles, chunk.parents[rows], chunk.times[rows]))
    return np.concatenate(parts)
