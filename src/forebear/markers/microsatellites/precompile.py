"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.markers.shared.simulator import CoalescentSimulator
from forebear.markers.shared.smallest import smallest_model


def simulator() -> None:
    CoalescentSimulator(smallest_model("smm")).simulate({"N": np.array([100.0])}, 1, np.arange(1))
