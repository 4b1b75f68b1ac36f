"""Mutation rates that vary between loci.

A locus's rate is the model's times a relative rate, which is gamma with mean 1. The data fix a
rate only together with its tree's ages, so a relative rate is moved in two ways: on a fixed tree,
and with the ages scaled so that every branch keeps its expected mutations.

Shapes: one locus's `Tree`, or all of them for the prior.
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.demography import Demography, oldest_time, rate_of, steps_of
from forebear.methods.mcmc.nodes import FIRST_COALESCENCE, FIRST_GENE, ROOT, Tree, move_to
from forebear.methods.mcmc.rescale import KEEP_MUTATIONS, log_likelihood, log_prior
from forebear.methods.shared.moves import accepts
from forebear.models.coalescent.mutations import RATE
from forebear.random.continuous import normal
from forebear.random.jit import inline, routine
from forebear.random.streams import Stream, uniform

_STEP_ON_A_FIXED_TREE = 0.4  # in the logarithm; a tree has some tens of mutations


@inline
def shape_of(demography: Demography) -> float:
    """0 if every locus has the same rate."""
    return demography.numbers[RATE + 1]


@inline
def _log_density(shape: float, relative: float) -> float:
    """Of its logarithm."""
    return shape * (math.log(shape * relative) - relative) - math.lgamma(shape)


@inline
def log_prior_of_rates(trees: Tree, demography: Demography, factor: float) -> float:
    """With each relative rate times `factor`."""
    total, shape = 0.0, shape_of(demography)
    for locus in range(len(trees.indices) if shape else 0):
        total += _log_density(shape, factor * trees.relative_rate[locus, 0])
    return total


@routine
def move_rate(
    rng: Stream, tree: Tree, model: Demography, alleles: int, lineages: Ints, intensities: Floats
) -> None:
    shape, mean, steps, own = shape_of(model), rate_of(model), steps_of(model), tree.relative_rate
    oldest, narrowing = oldest_time(model), 1 / math.sqrt(1 + shape / 25)
    prior = log_prior(tree, model, model, KEEP_MUTATIONS, 1.0, math.inf, lineages, intensities)

    new = own[0] * math.exp(_STEP_ON_A_FIXED_TREE * narrowing * normal(rng))
    if tree.nodes[tree.indices[ROOT]].time * new <= oldest:
        ratio = _log_density(shape, new) + log_likelihood(tree, alleles, steps, mean * new)
        ratio -= _log_density(shape, own[0]) + log_likelihood(tree, alleles, steps, mean * own[0])
        own[0] = new if accepts(ratio, uniform(rng)) else own[0]

    genes = tree.indices[FIRST_COALESCENCE] - tree.indices[FIRST_GENE]
    new = own[0] * math.exp(2.4 * normal(rng) / math.sqrt(genes + shape))
    ratio = _log_density(shape, new) - _log_density(shape, own[0]) - prior
    ratio += log_prior(
        tree, model, model, KEEP_MUTATIONS, own[0] / new, math.inf, lineages, intensities
    )
    if accepts(ratio, uniform(rng)):
        own[0] = new
        move_to(tree, model)
