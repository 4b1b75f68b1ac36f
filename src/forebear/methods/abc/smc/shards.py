"""One shard of a round: its proposals are simulated, and those within the tolerance are kept."""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Columns
from forebear.files import parquet
from forebear.meter import METER
from forebear.methods.abc.distances import measure
from forebear.methods.abc.rows import as_columns
from forebear.methods.abc.smc.jobs import ShardSpec
from forebear.methods.abc.smc.proposal import draw_scores, values_at
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_batches
from forebear.settings.expressions import satisfied

SCORE = "score."  # with its dimension, the name of a column
DISTANCE = "distance"
_FIRST_DRAW = 1 << 44  # beyond any reference table, so the two are independent


class Shard(NamedTuple):
    accepted: Columns
    simulations: int
    stopped: int  # at a limit of the model, and so rejected


def simulate_shard(spec: ShardSpec) -> Shard:
    """Simulates this shard's part of a round's proposals, and returns the near ones."""
    plan = spec.plan.read()
    setup, shards = spec.setup, spec.analysis.shards
    start, stop = (
        _FIRST_DRAW + plan.first + plan.proposals * k // shards
        for k in (spec.shard, spec.shard + 1)
    )
    model = simulator(setup.model)
    scales = spec.pilot.read().scales
    distances_of = measure(model, spec.analysis.metric, spec.observed.read(), scales)
    score_names = [f"{SCORE}{axis}" for axis in range(len(plan.mixture[0].mean))]
    names = [*setup.priors, *model.statistics, DISTANCE, *score_names]
    parts = [as_columns(np.empty(0, np.int64), np.empty((0, len(names))), names)]
    tolerance = math.inf if plan.tolerance is None else plan.tolerance
    simulations = stopped = 0
    METER.expect(stop - start)
    for proposed in draw_batches(start, stop, model.block):
        METER.advance(proposed.size)
        scores = draw_scores(plan.mixture, spec.seed, proposed)
        values = values_at(setup, scores)
        allowed = satisfied(setup.constraints, values, proposed.size)
        if not allowed.any():
            continue
        draws, values = proposed[allowed], {name: each[allowed] for name, each in values.items()}
        statistics = model.simulate(values, spec.seed, draws)
        distances = distances_of(statistics)
        near = np.isfinite(distances) & (distances <= tolerance)
        rows = np.column_stack([*values.values(), statistics, distances, scores[allowed]])
        parts.append(as_columns(draws[near], rows[near], names))
        simulations += draws.size
        stopped += int(np.isinf(distances).sum())
    return Shard(parquet.concatenate(parts), simulations, stopped)
