"""A gene tree's histories, a batch at a time."""

from collections.abc import Iterator

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.meter import METER
from forebear.methods.likelihood.infinite_sites.ancestors import new_ancestors
from forebear.methods.likelihood.infinite_sites.sampler import log_weights, new_given
from forebear.methods.likelihood.point import Point
from forebear.random.streams import Key

_BATCH_NUMBERS = 2**20
# The weights have a long tail, so below this a run has usually missed the largest of them.
_FEWEST_EFFECTIVE = 500


def missed_history_warnings(effective_size: float) -> Iterator[Caution]:
    if effective_size < _FEWEST_EFFECTIVE:
        yield Caution(
            Code.FEW_HISTORIES,
            f"only {effective_size:.0f} histories are effective at one locus, so the "
            "likelihood is probably too low and every Monte Carlo error too small",
            f"raise histories until {_FEWEST_EFFECTIVE} are, or use MCMC",
        )


def batches(
    point: Point, tree: GeneTree, histories: int, key: Key, work: float = 0
) -> Iterator[tuple[Floats, Floats]]:
    """Log weights, and ages in generations: (history, the root and then each mutation)."""
    state = new_ancestors(tree, point.sample_demes, point.demes)
    given = new_given(point.mutation.rate, point.structure, point.numbers, point.timeline)
    width = 1 + int(state.mutations.sum())
    size = max(min(_BATCH_NUMBERS // width, 50_000), 1)
    for first in range(0, histories, size):
        logs = np.empty(min(size, histories - first))
        ages = np.zeros((logs.size, width))
        log_weights(key, first, state, given, logs, ages)
        METER.advance(work * logs.size)
        yield logs, ages
