"""Simulated stand-in data: their statistics, and for genotypes their allele counts."""

from dataclasses import replace

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.frequencies import NO_LOCI, Frequencies, frequencies
from forebear.errors import ForebearError
from forebear.models.coalescent.sequences.fitting import by_tree
from forebear.models.coalescent.settings import Coalescent
from forebear.models.simulator import simulator
from forebear.models.steps import StandInSpec


def _draw(spec: StandInSpec) -> tuple[dict[str, Floats], int, Ints]:
    values = {name: np.array([value]) for name, value in spec.values.items()}
    # No analysis uses this draw, so the data are independent of it even at the same seed.
    return values, spec.seed, np.array([-1])


def genotypes(spec: StandInSpec) -> Genotypes:
    return next(simulator(spec.model).genotypes(*_draw(spec)))


def simulate(spec: StandInSpec) -> tuple[dict[str, float], Frequencies]:
    """The stand-in's statistics, and its allele counts or sequences."""
    model, draw = simulator(spec.model), _draw(spec)
    (row,) = model.simulate(*draw)
    if np.isinf(row).any():
        raise ForebearError(f"at these parameters the simulation {model.limit}; choose others")
    if not np.isfinite(row).all():
        raise ForebearError("these parameters give undefined statistics; choose others")
    statistics = dict(zip(model.statistics, row.tolist(), strict=True))
    linked = getattr(spec.model, "is_on_one_tree", False)
    counts = (
        frequencies(next(model.genotypes(*draw)), linked) if spec.model.has_alleles else NO_LOCI
    )
    parts = next(model.alignments(*draw))
    alignments = by_tree(spec.model, parts) if isinstance(spec.model, Coalescent) else []
    return statistics, replace(counts, alignments=alignments)
