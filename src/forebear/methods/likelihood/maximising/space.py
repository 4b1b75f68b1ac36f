"""The parameters to be fitted, as a unit cube. Each prior gives a range and a scale."""

import numpy as np

from forebear.arrays import Flags, Floats
from forebear.priors.laws import quantile
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import satisfied


class ParameterSpace:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.names = setup.estimated

    def values(self, positions: Floats) -> dict[str, Floats]:
        """Of every parameter, fixed ones too, at (position, axis)."""
        shares = dict(zip(self.names, positions.T, strict=True))
        return {
            name: quantile(prior, shares.get(name, np.zeros(len(positions))))
            for name, prior in self.setup.priors.items()
        }

    def point(self, position: Floats) -> dict[str, float]:
        return {name: float(value[0]) for name, value in self.values(position[None]).items()}

    def along(self, axis: int, shares: Floats) -> Floats:
        return quantile(self.setup.priors[self.names[axis]], shares)

    def allows(self, positions: Floats) -> Flags:
        if not self.setup.constraints:
            return np.ones(len(positions), dtype=np.bool_)
        return satisfied(self.setup.constraints, self.values(positions), len(positions))
