"""Seconds per simulated data set, measured while the workflow runs."""

import time
from collections.abc import Iterator

from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import SpeedSpec
from forebear.methods.shared.replicates import replicates

_LONG_ENOUGH = 0.5  # seconds of processor time


def tabulate(spec: SpeedSpec) -> Iterator[Row]:
    """Yields each scenario's time, from ever more simulations until they take long enough."""
    for scenario, setup in spec.setups.items():
        list(replicates(setup, scenario, spec.seed, 1))  # compile first
        count = 1
        seconds = 0.0
        while seconds < _LONG_ENOUGH:
            count *= 4
            began = time.process_time()
            for _ in replicates(setup, scenario, spec.seed, count):
                pass
            seconds = time.process_time() - began
        yield {
            "scenario": scenario,
            "simulations": count,
            "microseconds_each": 1e6 * seconds / count,
        }
