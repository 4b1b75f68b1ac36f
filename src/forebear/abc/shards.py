"""The pilot, prior shards and simulation shards.

A shard keeps only its nearest rows, and records the radius within which it kept every one.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from forebear.abc.distances import measure, spreads
from forebear.abc.nearest import Nearest
from forebear.abc.pool import DRAW, Pool, as_columns, as_matrix
from forebear.arrays import Floats, Ints
from forebear.durations import duration
from forebear.files import parquet
from forebear.models import Simulator, simulator
from forebear.study.prior_draws import draw_batches, draw_prior

_PILOT_STAGES = (0, 10, 30, 100, 300, 2000)
_SLOW_SECONDS = 10


def prior_batches(pool: Pool, start: int, stop: int) -> Iterator[parquet.Columns]:
    for draws in draw_batches(start, stop):
        yield {DRAW: draws} | draw_prior(
            pool.setup.priors, pool.setup.constraints, pool.seed, draws
        )


def _simulate(
    pool: Pool, model: Simulator, priors: Iterable[parquet.Columns]
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Blocks of draws, parameters and statistics."""
    for batch in priors:
        parameters = as_matrix(batch, list(pool.setup.priors))
        for first in range(0, len(parameters), model.block):
            block = slice(first, first + model.block)
            values = {name: batch[name][block] for name in pool.setup.priors}
            draws = batch[DRAW][block]
            yield draws, parameters[block], model.simulate(values, pool.seed, draws)


def run_pilot(pool: Pool, say: Callable[[str], None]) -> dict[str, Any]:
    """Compile the kernels once before the fan-out, time them, and find each statistic's spread."""
    model = simulator(pool.setup.model)
    list(_simulate(pool, model, prior_batches(pool, 0, 1)))
    began = time.perf_counter()
    blocks: list[tuple[Ints, Floats, Floats]] = []
    said = False
    for start, stop in pairwise(_PILOT_STAGES):
        blocks += _simulate(pool, model, prior_batches(pool, start, stop))
        if not said and (spent := time.perf_counter() - began) > _SLOW_SECONDS:
            said = True
            say(
                f"simulations are slow: a million would take about {duration(1e6 * spent / stop)} "
                "of one core; if that is unexpected, look for extreme values in the priors"
            )
    seconds = (time.perf_counter() - began) / _PILOT_STAGES[-1]
    scales = spreads(np.concatenate([statistics for _, _, statistics in blocks]))
    return {
        "seconds_per_simulation": seconds,
        "scales": dict(zip(model.statistics, scales, strict=True)),
    }


def write_shard(
    pool: Pool, prior: Path, path: Path, scales: Mapping[str, float], about: Mapping[str, Any]
) -> None:
    model = simulator(pool.setup.model)
    names = [*pool.setup.priors, *model.statistics]
    blocks = _simulate(pool, model, parquet.read_batches(prior))
    first, stop = parquet.read_about(prior)["draws"]
    about = {**about, "simulations": stop - first}
    if pool.keep == "all":
        rows = (as_columns(draws, np.hstack(parts), names) for draws, *parts in blocks)
        parquet.write_batches(path, rows, {**about, "kept": None})
        return
    measures = {
        key: measure(model, each.distance, each.observed, scales)
        for key, each in pool.targets.items()
    }
    nearest = {key: Nearest(pool.keep, len(names)) for key in measures}
    kept: dict[str, dict[str, float]] = {key: {"eligible": 0, "stopped": 0} for key in measures}
    for draws, parameters, statistics in blocks:
        for key, distances_of in measures.items():
            distances = distances_of(statistics)
            nearest[key].offer(draws, distances, parameters, statistics)
            for name, count in tally(distances).items():
                kept[key][name] += count
    parts = [each.take() for each in nearest.values()]
    for key, each in nearest.items():
        kept[key]["radius"] = min(each.radius, float(np.finfo(float).max))  # JSON has no infinity
    draws, unique = np.unique(np.concatenate([part[0] for part in parts]), return_index=True)
    union = np.concatenate([part[2] for part in parts])[unique]
    parquet.write_batches(path, [as_columns(draws, union, names)], {**about, "kept": kept})


def tally(distances: Floats) -> dict[str, int]:
    """How many draws were eligible, and how many of those were stopped at a model's limit."""
    return {
        "eligible": distances.size - int(np.count_nonzero(np.isnan(distances))),
        "stopped": int(np.count_nonzero(distances == np.inf)),
    }
