"""The pilot, prior shards and simulation shards.

A shard keeps only its nearest rows, and records the radius within which it kept every one.
"""

import time
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from forebear.arrays import Columns, Floats, Ints
from forebear.durations import duration
from forebear.files import parquet
from forebear.jobs.job import Job, note
from forebear.meter import METER
from forebear.methods.abc.distances import measure, spreads
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.pools import (
    Pilot,
    PilotFile,
    PilotSpec,
    PoolSpec,
    SamplePriorSpec,
    SimulateSpec,
)
from forebear.methods.abc.rows import DRAW, as_columns, as_matrix
from forebear.models.simulator import Simulator, simulator
from forebear.priors.draws import draw_batches, draw_prior

_PILOT_STAGES = (0, 10, 30, 100, 300, 2000)
_SLOW_SECONDS = 10


def prior_batches(pool: PoolSpec, start: int, stop: int) -> Iterator[Columns]:
    for draws in draw_batches(start, stop):
        yield {DRAW: draws} | draw_prior(
            pool.setup.priors, pool.setup.constraints, pool.seed, draws
        )


def _simulate(
    pool: PoolSpec, model: Simulator, priors: Iterable[Columns]
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Blocks of draws, parameters and statistics."""
    for batch in priors:
        parameters = as_matrix(batch, list(pool.setup.priors))
        for first in range(0, len(parameters), model.block):
            block = slice(first, first + model.block)
            values = {name: batch[name][block] for name in pool.setup.priors}
            draws = batch[DRAW][block]
            yield draws, parameters[block], model.simulate(values, pool.seed, draws)
            METER.advance(draws.size)


def run_pilot(spec: PilotSpec, job: Job) -> None:
    """Compile the kernels once before the fan-out, time them, and find each statistic's spread."""
    model = simulator(spec.setup.model)
    list(_simulate(spec, model, prior_batches(spec, 0, 1)))
    began = time.perf_counter()
    blocks: list[tuple[Ints, Floats, Floats]] = []
    said = False
    for start, stop in pairwise(_PILOT_STAGES):
        blocks += _simulate(spec, model, prior_batches(spec, start, stop))
        if not said and (spent := time.perf_counter() - began) > _SLOW_SECONDS:
            said = True
            note(
                f"simulations are slow: a million would take about {duration(1e6 * spent / stop)} "
                "of one core; if that is unexpected, look for extreme values in the priors"
            )
    seconds = (time.perf_counter() - began) / _PILOT_STAGES[-1]
    scales = spreads(np.concatenate([statistics for _, _, statistics in blocks]))
    PilotFile(job.outputs[0]).write(
        Pilot(seconds, dict(zip(model.statistics, scales, strict=True)))
    )


def _about(kind: str, pool: PoolSpec, job: Job) -> parquet.About:
    return {"kind": kind, "code": job.code, "seed": pool.seed, "setup": pool.setup}


def sample_prior(spec: SamplePriorSpec, job: Job) -> None:
    about = _about("prior", spec, job) | {"draws": list(job.draws)}
    parquet.write_batches(job.outputs[0], prior_batches(spec, *job.draws), about, compress=False)


def simulate(spec: SimulateSpec, job: Job) -> None:
    (prior,), (path,) = job.inputs, job.outputs
    model = simulator(spec.setup.model)
    names = [*spec.setup.priors, *model.statistics]
    blocks = _simulate(spec, model, parquet.read_batches(prior))
    first, stop = parquet.read_about(prior)["draws"]
    METER.expect(stop - first)
    about = _about("shard", spec, job) | {"simulations": stop - first}
    if spec.keep == "all":
        rows = (as_columns(draws, np.hstack(parts), names) for draws, *parts in blocks)
        parquet.write_batches(path, rows, about | {"kept": None})
        return

    scales = spec.pilot.read().scales
    measures = {
        key: measure(model, each.distance, each.observed.read(), scales)
        for key, each in spec.targets.items()
    }
    nearest = {key: Nearest(spec.keep, len(names)) for key in measures}
    kept = {key: parquet.Kept(eligible=0, stopped=0, radius=0) for key in measures}
    for draws, parameters, statistics in blocks:
        for key, distances_of in measures.items():
            distances = distances_of(statistics)
            nearest[key].offer(draws, distances, parameters, statistics)
            eligible, stopped = count_eligible(distances)
            kept[key]["eligible"] += eligible
            kept[key]["stopped"] += stopped
    parts = [each.take() for each in nearest.values()]
    for key, each in nearest.items():
        kept[key]["radius"] = min(each.radius, float(np.finfo(float).max))  # JSON has no infinity
    draws, unique = np.unique(np.concatenate([part[0] for part in parts]), return_index=True)
    union = np.concatenate([part[2] for part in parts])[unique]
    parquet.write_batches(path, [as_columns(draws, union, names)], about | {"kept": kept})


def count_eligible(distances: Floats) -> tuple[int, int]:
    """How many draws were eligible, and how many of those were stopped at a model's limit."""
    eligible = distances.size - int(np.count_nonzero(np.isnan(distances)))
    return eligible, int(np.count_nonzero(distances == np.inf))
