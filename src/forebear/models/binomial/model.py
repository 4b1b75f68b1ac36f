"""The binomial model behind the interface of `models/simulator.py`."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.models.binomial.settings import Binomial
from forebear.models.interface import Observed
from forebear.models.simulator import LogLikelihood, Simulator, Values
from forebear.random.jit import kernel
from forebear.random.logpmf import log_binomial
from forebear.random.streams import Key, new_stream, seek, stream_key
from forebear.random.urns import binomial
from forebear.settings.base import Section


@kernel
def _draw(key: Key, draws: Ints, trials: int, chances: Floats, out: Floats) -> None:
    rng = new_stream()
    for i in range(draws.size):
        seek(rng, key, draws[i], 0)
        out[i, 0] = binomial(rng, trials, chances[i])


@kernel
def _log_likelihoods(successes: int, trials: int, chances: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = log_binomial(successes, trials, chances[i])


class BinomialSimulator(Simulator):
    def __init__(self, model: Binomial) -> None:
        self.statistics = model.statistics()
        self._trials = model.trials

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        out = np.empty((draws.size, 1))
        _draw(stream_key(seed, "trials"), np.array(draws), self._trials, np.array(values["p"]), out)
        return out


simulator = BinomialSimulator


def log_likelihood(model: Binomial, observed: Observed, options: Section) -> LogLikelihood:
    """Returns the log probability of the observed successes, as a function of p."""

    def evaluate(values: Values) -> Floats:
        out = np.empty(len(values["p"]))
        _log_likelihoods(int(observed["successes"]), model.trials, np.array(values["p"]), out)
        return out

    return evaluate
