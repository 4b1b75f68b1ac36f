"""A gene tree's histories, a batch at a time."""

from collections.abc import Iterator

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.likelihoods.histories.sampler import ModelPoint
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.meter import METER
from forebear.methods.likelihood.infinite_sites.ancestors import new_ancestors
from forebear.methods.likelihood.infinite_sites.sampler import log_weights, new_rates
from forebear.random.streams import Key

_BATCH_NUMBERS, _BATCH_HISTORIES = 2**20, 50_000  # the most of each
# The weights have a long tail, so below this a run has usually missed the largest of them.
_FEWEST_EFFECTIVE = 500


def missed_history_warnings(effective_size: float) -> Iterator[Caution]:
    """Warns if too few of a gene tree's histories are effective to trust their variance."""
    if effective_size < _FEWEST_EFFECTIVE:
        yield Caution(
            Code.FEW_HISTORIES,
            f"only {effective_size:.0f} histories are effective at one locus, so the "
            "likelihood is probably too low and every Monte Carlo error too small",
            f"raise histories until {_FEWEST_EFFECTIVE} are, or use MCMC",
        )


def batches(
    point: ModelPoint, tree: GeneTree, histories: int, key: Key, work: float = 0
) -> Iterator[tuple[Floats, Floats]]:
    """Yields the histories' log weights and ages, a batch at a time.

    Ages are in generations, by (history, the root and then each mutation). `work` is how far each
    history advances the meter of progress.
    """
    state = new_ancestors(tree, point.sample_demes, point.timeline.demes.shape[1])
    rates = new_rates(point)
    width = 1 + int(state.mutations.sum())
    size = max(min(_BATCH_NUMBERS // width, _BATCH_HISTORIES), 1)
    for first in range(0, histories, size):
        logs = np.empty(min(size, histories - first))
        ages = np.zeros((logs.size, width))
        log_weights(key, first, state, rates, logs, ages)
        METER.advance(work * logs.size)
        yield logs, ages
