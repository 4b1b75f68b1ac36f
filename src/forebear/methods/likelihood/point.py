"""A model at one set of parameter values, as rates."""

import math
from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.likelihoods.compiled import compile_loci
from forebear.likelihoods.countable import allele_states
from forebear.likelihoods.histories.sampler import ModelPoint, fill_timeline
from forebear.likelihoods.mutation import MutationLaw
from forebear.markers.microsatellites.simulation import mutations
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.rates import RATE
from forebear.models.ancestry.demography.presets import Lattice
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.models.ancestry.genealogies.timeline import CHANGE, COPIES, LEAVING, LINEAR, Timeline

_SIZE_STEPS = 12  # steps that stand for a gradual change when looking ahead


def _size_steps(timeline: Timeline, segments: int) -> Floats:
    """Returns the first deme's history as rows of (start in generations, gene copies)."""
    rows = []
    for s in range(segments):
        start, end = timeline.boundaries[s], timeline.boundaries[s + 1]
        deme = timeline.demes[s, 0]
        if deme[CHANGE] == 0:
            rows.append((start, deme[COPIES]))
            continue
        for size_step in range(_SIZE_STEPS):
            first, middle = ((size_step + part) * (end - start) / _SIZE_STEPS for part in (0, 0.5))
            fallen = deme[CHANGE] * middle
            size = deme[COPIES] - fallen if deme[LINEAR] else deme[COPIES] * math.exp(-fallen)
            rows.append((start + first, size))
    return np.array(rows)


def _lattice_timeline(lattice: Lattice, copies: float, migration: float, decay: float) -> Timeline:
    """Returns a lattice of one axis as demes and a migration matrix. It wraps, or reflects."""
    (length,) = lattice.shape
    weights = lattice.weights * decay ** np.arange(len(lattice.weights))
    rates = np.zeros((length, length))
    nodes = np.arange(length)
    for step, weight in enumerate(weights / weights.sum(), 1):
        for target in (nodes - step, nodes + step):
            folded = np.minimum(target % (2 * length), (-1 - target) % (2 * length))
            rates[nodes, target % length if lattice.wrap else folded] += migration * weight / 2
    np.fill_diagonal(rates, 0)
    demes = np.zeros((1, length, 5))
    sources = rates.cumsum(axis=1)[None]
    demes[0, :, COPIES] = copies
    demes[0, :, LEAVING] = sources[0, :, -1]
    return Timeline(np.array([0, math.inf]), demes, sources, np.ones(1, dtype=np.int64))


def model_at(model: Coalescent, values: Mapping[str, float]) -> ModelPoint:
    """Returns the model at these values of its parameters, or refuses them if it is invalid."""
    compiled = compile_loci(model)
    arrays = {name: np.array([value], dtype=np.float64) for name, value in values.items()}
    (numbers,) = compiled.numbers(DemographyCheck(model)(arrays, 1), 1)
    mutation = MutationLaw(float(numbers[RATE]), allele_states(model), float(numbers[mutations.P]))
    if mutation.rate <= 0:
        raise ForebearError("the mutation rate is 0, so no variation is possible; keep it above 0")
    if isinstance(model.demography, Lattice):
        size, migration, decay = numbers[compiled.grid.columns]
        timeline = _lattice_timeline(model.demography, model.ploidy * size, migration, decay)
        segments = 1
        sample_demes = compiled.grid.sample_nodes[compiled.edges[:-1], 0]
    else:
        sample_demes = compiled.structure.samples[:, 0]
        timeline = compiled.timeline
        segments = fill_timeline(compiled.structure, numbers, timeline)
        if segments < 0:
            raise ForebearError("migration rates into one deme sum to over 1; lower them")
    size_steps = _size_steps(timeline, segments)
    sample_demes = np.array(sample_demes, dtype=np.int64)  # one layout, so one compiled kernel
    return ModelPoint(mutation, compiled.structure, numbers, timeline, size_steps, sample_demes)
