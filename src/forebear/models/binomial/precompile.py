"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.models.binomial.model import log_likelihood, simulator
from forebear.models.binomial.settings import Binomial
from forebear.settings.base import Section


def trials() -> None:
    model, values = Binomial(kind="binomial", trials=2), {"p": np.array([0.5])}
    simulator(model).simulate(values, 1, np.arange(1))
    log_likelihood(model, {"successes": 1}, Section())(values)
