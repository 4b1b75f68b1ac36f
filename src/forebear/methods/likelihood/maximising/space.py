"""The parameters to be fitted, as a unit cube. Each prior gives a range and a scale."""

import numpy as np

from forebear.arrays import Flags, Floats
from forebear.markers.shared.coalescent import Coalescent
from forebear.priors.laws import quantile
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import satisfied


class ParameterSpace:
    """A unit cube with an axis for each fitted parameter, along which its prior is uniform."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.names = setup.estimated

    @property
    def model(self) -> Coalescent:
        assert isinstance(self.setup.model, Coalescent)  # checked when the study was loaded
        return self.setup.model

    def values(self, positions: Floats) -> dict[str, Floats]:
        """Returns every parameter's values, fixed ones too, at positions that are (point, axis)."""
        shares = dict(zip(self.names, positions.T, strict=True))
        return {
            name: quantile(prior, shares.get(name, np.zeros(len(positions))))
            for name, prior in self.setup.priors.items()
        }

    def point(self, position: Floats) -> dict[str, float]:
        """Returns every parameter's value at one position."""
        return {name: float(value[0]) for name, value in self.values(position[None]).items()}

    def along(self, axis: int, shares: Floats) -> Floats:
        """Returns one parameter's values at shares of its axis, which run from 0 to 1."""
        return quantile(self.setup.priors[self.names[axis]], shares)

    def allows(self, positions: Floats) -> Flags:
        """True for each position that satisfies the study's constraints."""
        if not self.setup.constraints:
            return np.ones(len(positions), dtype=np.bool_)
        return satisfied(self.setup.constraints, self.values(positions), len(positions))
