"""Going on until enough are accepted: after each round of shards, decide how far to go next."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from forebear.durations import duration
from forebear.files import parquet
from forebear.methods.abc.distances import measure
from forebear.methods.abc.pools import CountAcceptedSpec
from forebear.methods.abc.rows import as_matrix
from forebear.models.simulator import simulator

_FEW_TO_GO_BY = 10
_BLIND_GROWTH = 4


def forecast(accepted: int, wanted: int, done: int, seconds_each: float) -> str:
    """Returns a clause that says how many simulations, and how long, `wanted` draws would take."""
    needed = done * wanted / max(accepted, 1)
    return (
        f"{wanted:,} would take {'about' if accepted else 'more than'} {needed:,.0f} simulations, "
        f"another {duration((needed - done) * seconds_each)} of one core"
    )


def plan_next_round(spec: CountAcceptedSpec, shards: Sequence[Path]) -> tuple[int, list[str]]:
    """Returns how many simulations there should be in all, and notes on unfinished analyses."""
    model = simulator(spec.setup.model)
    pilot, cap = spec.pilot.read(), spec.cap
    analyses = {name: each.analysis for name, each in spec.waiting.items()}
    measures = {
        name: measure(model, each.metric, spec.waiting[name].observed.read(), pilot.scales)
        for name, each in analyses.items()
    }
    accepted = dict.fromkeys(analyses, 0)
    done = 0
    for shard in shards:
        done += parquet.read_about(shard)["simulations"]
        for batch in parquet.read_batches(shard, model.statistics):
            statistics = as_matrix(batch, model.statistics)
            for name, each in analyses.items():
                near = measures[name](statistics) <= (each.tolerance or 0)
                accepted[name] += int(np.count_nonzero(near))
    goal = done
    notes = []
    for name, each in analyses.items():
        got, wanted = accepted[name], each.accept or 0
        if got < wanted and done < cap:
            growth = wanted / max(got, 1)
            if got < _FEW_TO_GO_BY:  # a rate from a handful of draws could overshoot by far
                growth = min(growth, _BLIND_GROWTH)
            goal = max(goal, math.ceil(done * growth))
            outlook = forecast(got, wanted, done, pilot.seconds_per_simulation)
            notes.append(f"{name}: {got:,} accepted of {done:,}; {outlook} (the cap is {cap:,})")
    return min(goal, cap), notes
