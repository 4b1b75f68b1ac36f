"""The user's function behind the interface of `models/simulator.py`."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.models.custom.settings import Custom
from forebear.models.simulator import Simulator, Values
from forebear.random.streams import stream_key


class CustomSimulator(Simulator):
    """Calls the user's `simulate` once for each draw, with a generator of that draw's own."""

    limit = "returned an infinite statistic"

    def __init__(self, model: Custom) -> None:
        self.statistics = model.statistics()
        self._names = model.takes
        self._simulate = model.function("simulate")

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        bits = np.random.Philox(key=np.array(stream_key(seed, "custom")).view(np.uint64))
        rng = np.random.Generator(bits)
        state = bits.state
        rows = np.empty((draws.size, len(self.statistics)))
        columns = [values[name].tolist() for name in self._names]
        for i, (draw, *parameters) in enumerate(zip(draws.tolist(), *columns, strict=True)):
            state["state"]["counter"][3] = draw % 2**64  # each draw has a stretch of its own
            bits.state = state
            rows[i] = self._simulate(dict(zip(self._names, parameters, strict=True)), rng)
        return rows


simulator = CustomSimulator
