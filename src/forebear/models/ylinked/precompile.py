"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.models.ylinked.model import log_likelihood, simulator
from forebear.models.ylinked.options import DistanceOptions, LikelihoodOptions
from forebear.models.ylinked.settings import YLinked


def paths() -> None:
    settings = {"kind": "ylinked", "start": {"ZR": 2, "Zr": 2}, "last_generation": 1}
    model = YLinked.model_validate(settings)
    values = {name: np.array([0.5]) for name in model.parameters()}
    branching = simulator(model)
    counts = branching.simulate(values, 1, np.arange(1))
    observed = dict(zip(branching.statistics, counts[0].tolist(), strict=True))
    branching.measure("hellinger", DistanceOptions(), observed)(counts)
    log_likelihood(model, observed, LikelihoodOptions())(values)
