"""Simulated stand-in data: their statistics, and for genotypes their allele counts."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.frequencies import NO_LOCI, Frequencies, combined
from forebear.errors import ForebearError
from forebear.markers import marker_kind
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.container import Genotypes, side_by_side
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.simulator import CoalescentSimulator, DataSet
from forebear.models.simulator import simulator
from forebear.scenarios.jobs import StandInSpec


def _draw(spec: StandInSpec) -> tuple[dict[str, Floats], int, Ints]:
    values = {name: np.array([value]) for name, value in spec.values.items()}
    # No analysis uses this draw, so the data are independent of it even at the same seed.
    return values, spec.seed, np.array([-1])


def _data_set(model: Coalescent, spec: StandInSpec) -> DataSet:
    return next(CoalescentSimulator(model).data_sets(*_draw(spec)))


def genotypes(spec: StandInSpec) -> Genotypes:
    assert isinstance(spec.model, Coalescent)  # checked when the study was loaded
    return side_by_side(_data_set(spec.model, spec)[MICROSATELLITES])


def simulate(spec: StandInSpec) -> tuple[dict[str, float], Frequencies]:
    """The stand-in's statistics, and its allele counts or sequences."""
    model, draw = simulator(spec.model), _draw(spec)
    (row,) = model.simulate(*draw)
    if np.isinf(row).any():
        raise ForebearError(f"at these parameters the simulation {model.limit}; choose others")
    if not np.isfinite(row).all():
        raise ForebearError("these parameters give undefined statistics; choose others")
    statistics = dict(zip(model.statistics, row.tolist(), strict=True))
    if not isinstance(spec.model, Coalescent):
        return statistics, NO_LOCI
    by_kind = _data_set(spec.model, spec).items()
    counted = (marker_kind(kind).files.frequencies(spec.model, own) for kind, own in by_kind)
    return statistics, combined(counted)
