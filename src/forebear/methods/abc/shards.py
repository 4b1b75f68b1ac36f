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
from forebear.jobs.job import note
from forebear.meter import METER
from forebear.methods.abc.distances import measure, spreads
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.pools import Pilot, PilotSpec, PoolSpec, SimulateSpec
from forebear.methods.abc.rows import DRAW, as_columns, as_matrix
from forebear.models.simulator import Simulator, simulator
from forebear.priors.draws import draw_batches, draw_prior

_PILOT_STAGES = (0, 10, 30, 100, 300, 2000)
_SLOW_SECONDS = 10


def prior_batches(pool: PoolSpec, start: int, stop: int) -> Iterator[Columns]:
    """Yields the prior draws numbered from `start` up to `stop`, in batches of columns."""
    for draws in draw_batches(start, stop):
        values = draw_prior(pool.setup.priors, pool.setup.constraints, pool.seed, draws)
        yield {DRAW: draws} | values


def _simulate(
    pool: PoolSpec, model: Simulator, priors: Iterable[Columns]
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Yields blocks of draw numbers, their parameters, and the statistics simulated from them."""
    for batch in priors:
        parameters = as_matrix(batch, list(pool.setup.priors))
        for first in range(0, len(parameters), model.block):
            block = slice(first, first + model.block)
            values = {name: batch[name][block] for name in pool.setup.priors}
            draws = batch[DRAW][block]
            yield draws, parameters[block], model.simulate(values, pool.seed, draws)
            METER.advance(draws.size)


def run_pilot(spec: PilotSpec) -> Pilot:
    """Compiles the kernels before the fan-out, times them, and finds each statistic's spread."""
    model = simulator(spec.setup.model)
    list(_simulate(spec, model, prior_batches(spec, 0, 1)))
    began = time.perf_counter()
    blocks: list[tuple[Ints, Floats, Floats]] = []
    has_warned = False
    for start, stop in pairwise(_PILOT_STAGES):
        blocks += _simulate(spec, model, prior_batches(spec, start, stop))
        if not has_warned and (spent := time.perf_counter() - began) > _SLOW_SECONDS:
            has_warned = True
            note(
                f"simulations are slow: a million would take about {duration(1e6 * spent / stop)} "
                "of one core; if that is unexpected, look for extreme values in the priors"
            )
    seconds = (time.perf_counter() - began) / _PILOT_STAGES[-1]
    scales = spreads(np.concatenate([statistics for _, _, statistics in blocks]))
    return Pilot(seconds, dict(zip(model.statistics, scales, strict=True)))


def every_row(spec: SimulateSpec, priors: Iterable[Columns]) -> Iterator[Columns]:
    """Yields each prior draw with the statistics simulated from it, a block at a time."""
    model = simulator(spec.setup.model)
    names = [*spec.setup.priors, *model.statistics]
    for draws, *parts in _simulate(spec, model, priors):
        yield as_columns(draws, np.hstack(parts), names)


def nearest_rows(
    spec: SimulateSpec, priors: Iterable[Columns], keep: int
) -> tuple[Columns, dict[str, parquet.Kept]]:
    """Returns the `keep` rows nearest to each target, and a record of what was kept."""
    model = simulator(spec.setup.model)
    names = [*spec.setup.priors, *model.statistics]
    scales = spec.pilot.read().scales
    measures = {
        key: measure(model, each.distance, each.observed.read(), scales)
        for key, each in spec.targets.items()
    }
    nearest = {key: Nearest(keep, len(names)) for key in measures}
    kept = {key: parquet.Kept(eligible=0, stopped=0, radius=0) for key in measures}
    for draws, parameters, statistics in _simulate(spec, model, priors):
        for key, distances_of in measures.items():
            distances = distances_of(statistics)
            nearest[key].offer(draws, distances, parameters, statistics)
            eligible, stopped = count_eligible(distances)
            kept[key]["eligible"] += eligible
            kept[key]["stopped"] += stopped
    parts = [each.take() for each in nearest.values()]
    for key, each in nearest.items():
        kept[key]["radius"] = min(each.radius, float(np.finfo(float).max))  # JSON has no infinity
    draws, unique = np.unique(np.concatenate([part.draws for part in parts]), return_index=True)
    union = np.concatenate([part.rows for part in parts])[unique]
    return as_columns(draws, union, names), kept


def count_eligible(distances: Floats) -> tuple[int, int]:
    """Returns how many draws were eligible, and how many of those stopped at a model's limit."""
    eligible = distances.size - int(np.count_nonzero(np.isnan(distances)))
    return eligible, int(np.count_nonzero(distances == np.inf))


def about_pool(kind: str, pool: PoolSpec, code: str) -> parquet.About:
    """Returns the metadata that says where a table of prior draws or simulations came from."""
    return {"kind": kind, "code": code, "seed": pool.seed, "setup": pool.setup}
