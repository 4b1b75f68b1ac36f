"""The wait for the last coalescence, binned, beside the geometric and exponential laws."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import WaitingTimesSpec
from forebear.methods.shared.replicates import (
    present_copies,
    replicates,
    standard_error,
    waiting_times,
)

_BINS = 25


def tabulate(spec: WaitingTimesSpec) -> Iterator[Row]:
    """Yields each scenario's share of waits in each bin of generations, simulated and in theory."""
    for scenario, setup in spec.setups.items():
        copies = present_copies(setup)
        chunks = replicates(setup, scenario, spec.seed, spec.analysis.replicates, trees=True)
        times = np.concatenate([waiting_times(chunk.times)[:, 0] for chunk in chunks])
        times = times[times > 0]  # a multiple merger can skip the stage with two lineages
        edges = np.arange(_BINS + 1) * math.ceil(5 * copies / _BINS)
        for first, last in pairwise(edges.tolist()):
            inside = ((times > first) & (times <= last)).astype(np.float64)
            yield {
                "scenario": scenario,
                "after": first,
                "until": last,
                "simulated": inside.mean(),
                "mc_error": standard_error(inside),
                "geometric": (1 - 1 / copies) ** first - (1 - 1 / copies) ** last,
                "exponential": math.exp(-first / copies) - math.exp(-last / copies),
            }
