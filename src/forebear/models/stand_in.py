"""Simulated stand-in data: their statistics, and for genotypes their allele counts."""

from dataclasses import replace

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.frequencies import NO_LOCI, frequencies
from forebear.data.stored import FrequenciesFile, StatisticsFile
from forebear.errors import ForebearError
from forebear.jobs.job import Job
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


def simulate(spec: StandInSpec, job: Job) -> None:
    model, draw = simulator(spec.model), _draw(spec)
    (row,) = model.simulate(*draw)
    if np.isinf(row).any():
        raise ForebearError(f"at these parameters the simulation {model.limit}; choose others")
    if not np.isfinite(row).all():
        raise ForebearError("these parameters give undefined statistics; choose others")
    StatisticsFile(job.outputs[0]).write(dict(zip(model.statistics, row.tolist(), strict=True)))
    linked = getattr(spec.model, "is_on_one_tree", False)
    counts = (
        frequencies(next(model.genotypes(*draw)), linked) if spec.model.has_alleles else NO_LOCI
    )
    parts = next(model.alignments(*draw))
    alignments = by_tree(spec.model, parts) if isinstance(spec.model, Coalescent) else []
    FrequenciesFile(job.outputs[1]).write(replace(counts, alignments=alignments))
