"""Differentiation against distance, simulated and in theory.

With Q the chance that two different genes are the same allele, Fst / (1 − Fst) at distance r is
(Q_0 − Q_r) / (1 − Q_0). For one diploid per node that is Rousset's a. With c gene copies in a deme
and low mutation it tends to 1 / (2cm) on many islands. Its slope tends to 1 / (2cσ²) on distance
in one dimension, and to 1 / (2πcσ²) on log distance in two.
"""

import math
from collections.abc import Iterator

import numpy as np

from forebear.arrays import Floats
from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import DifferentiationSpec
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import fixed_value, standard_error, tallies
from forebear.models.ancestry.demography.presets import Island, Lattice, SteppingStone
from forebear.scenarios.setup import Setup

Habitat = Island | SteppingStone | Lattice


def _homozygosity(shared: Floats, size: int) -> Floats:
    """Returns Q as (draw, sample, sample), averaged over loci. Each sample has `size` genes."""
    own = size * np.eye(shared.shape[-1])
    return (shared.mean(axis=1) - own) / (size**2 - own)


def _dispersal(setup: Setup, habitat: SteppingStone | Lattice) -> Floats:
    """Returns the chance of moving 1, 2, ... steps along an axis in one generation."""
    migration = fixed_value(setup, habitat.migration)
    if isinstance(habitat, SteppingStone):
        return np.array([migration / len(habitat.shape)])
    weights = habitat.weights * fixed_value(setup, habitat.decay) ** np.arange(len(habitat.weights))
    return migration * weights / weights.sum()


def _exact(setup: Setup, habitat: Habitat, copies: float) -> Floats:
    """Returns Fst / (1 − Fst) by offset on a ring or torus, for demes of `copies` gene copies.

    This is Malécot's solution under infinite alleles. One generation multiplies each Fourier mode
    of Q by (1 − μ)² and the squared transform of dispersal, after coalescence has added (1 − Q_0) /
    c at offset 0.
    """
    if isinstance(habitat, Island):
        migration = fixed_value(setup, habitat.migration)
        transform = np.full(habitat.demes, 1 - migration * habitat.demes / (habitat.demes - 1))
        transform[0] = 1
    else:
        chances = _dispersal(setup, habitat)
        steps = np.arange(1, chances.size + 1)
        angles = [2 * np.pi * np.arange(length) / length for length in habitat.shape]
        losses = np.ix_(*((1 - np.cos(np.outer(each, steps))) @ chances for each in angles))
        if isinstance(habitat, SteppingStone):  # it moves along one axis at a time
            transform = np.asarray(1 - sum(losses))
        else:
            transform = np.asarray(math.prod(1 - loss for loss in losses))
    kept = math.exp(-2 * fixed_value(setup, coalescent_of(setup).mutation.rate)) * transform**2
    response = np.fft.ifftn(kept / (1 - kept)).real
    return (response.flat[0] - response) / copies


def _limit(setup: Setup, habitat: Habitat, copies: float) -> Row:
    """Returns the habitat's dimensions, and the limit that the module's docstring gives for it."""
    if isinstance(habitat, Island):
        return {"dimensions": 0, "limit": 1 / (2 * copies * fixed_value(setup, habitat.migration))}
    chances = _dispersal(setup, habitat)
    dimensions = len(habitat.shape)
    variance = chances @ np.arange(1, chances.size + 1) ** 2
    slope = 1 / (2 * copies * variance * np.pi ** (dimensions - 1))
    return {"dimensions": dimensions, "limit": slope}


def tabulate(spec: DifferentiationSpec) -> Iterator[Row]:
    """Yields a row for each scenario and each distance between its samples, in steps."""
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        habitat = model.demography
        assert isinstance(habitat, Habitat)
        shape = np.array([habitat.demes] if isinstance(habitat, Island) else habitat.shape)
        wraps = getattr(habitat, "wrap", True)
        nodes = np.array([each.deme[1:].split("_") for each in model.populations], dtype=np.int64)
        offsets = abs(nodes[:, None] - nodes)
        if wraps:
            offsets = np.minimum(offsets, shape - offsets)
        distances = np.sqrt((offsets**2).sum(-1))
        copies = model.copies_each * fixed_value(setup, habitat.size)
        exact = np.full(distances.shape, np.nan)
        if wraps and model.mutation.model == "iam" and model.mutation.rate_shape is None:
            exact = _exact(setup, habitat, copies)[tuple(np.moveaxis(offsets, -1, 0))]
        classes = np.unique(distances)
        counted = tallies(setup, scenario, spec.seed, spec.analysis.replicates)
        pairs = (_homozygosity(each.shared, model.genes // len(nodes)) for each in counted)
        alike = np.hstack(
            [[q[:, distances == each].mean(axis=1) for each in classes] for q in pairs]
        )
        differing = 1 - alike[0]
        for distance, apart in zip(classes[1:], alike[1:], strict=True):
            ratio = (alike[0] - apart).mean() / differing.mean()
            yield {
                "scenario": scenario,
                "distance": distance,
                "simulated": ratio,
                "mc_error": standard_error(alike[0] - apart - ratio * differing) / differing.mean(),
                "exact": exact[distances == distance].mean(),
                **_limit(setup, habitat, copies),
            }
