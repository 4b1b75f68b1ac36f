"""A log-likelihood surface kriged through noisy points of the unit cube.

A likelihood falls by thousands far from its top, where only the last few units matter. The Gaussian
process is therefore fitted to −log(1 + drop / 8), which is nearly linear near the top and gentle
far away. Each point's standard error is carried through that map as its noise.

The chains' emulator (`mcmc/marginal/emulator.py`) is a rougher process, which is 150 times as quick
at a single point. In its place here, the ends of profile intervals had twice the error.

Kriging a likelihood is from Rousset and Leblois (2007).
Shapes: `positions` is (point, parameter), and `values` and `errors` are (point,).
"""

import warnings
from typing import Any

import numpy as np
from scipy import optimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern

from forebear.arrays import Floats

_SOFTNESS = 8.0
_LEAST_ERROR = 0.01  # exact points too: the process is only an approximation
_REPLICATES = 60
_LEVEL_SLOPE = 0.1  # of the log evidence, for a unit of a log length scale


class _Optimiser:
    """scikit-learn's own search for the length scales, but one that keeps its status."""

    converged = False

    def __call__(self, objective: Any, start: Floats, bounds: Floats) -> tuple[Floats, float]:
        found = optimize.minimize(objective, start, method="L-BFGS-B", jac=True, bounds=bounds)
        # A line search also gives up at the optimum, when rounding hides any further gain.
        slope = np.clip(found.x - found.jac, *bounds.T) - found.x
        self.converged = bool(found.success or abs(slope).max() < _LEVEL_SLOPE)
        return found.x, found.fun


class Surface:
    """A smooth log-likelihood through noisy estimates. Call it with positions for its heights."""

    def __init__(self, positions: Floats, values: Floats, errors: Floats) -> None:
        finite = np.isfinite(values)
        self._top = values[finite].max()
        drops = self._top - np.where(finite, values, values[finite].min())
        # A large error is itself underestimated, and such a value is biased low.
        errors = np.where(finite, errors * (1 + errors), _SOFTNESS + drops)
        soft = -np.log1p(drops / _SOFTNESS)
        self._noise = np.hypot(
            np.maximum(errors, _LEAST_ERROR) / (_SOFTNESS + drops), 0.02 * soft**2 / (1 - soft)
        )
        self._mean = float(soft.mean())  # what is predicted far from every point
        self.positions = positions
        self._soft = soft - self._mean
        # Each axis has its own length scale, so a slanting ridge is also tried along its own axes.
        rotations = [np.eye(positions.shape[1])]
        if positions.shape[1] > 1:
            highest = positions[np.argsort(drops)[: max(len(positions) // 3, 3)]]
            rotations.append(np.linalg.eigh(np.cov(highest.T))[1])
        fits = [(self._fitted(rotation), rotation) for rotation in rotations]
        self._process, self._rotation = max(
            fits, key=lambda fit: fit[0].log_marginal_likelihood_value_
        )
        self.converged: bool = self._process.optimizer.converged

    def _fitted(self, rotation: Floats) -> Any:
        """Returns a Gaussian process through the points, with length scales along rotated axes."""
        matern = Matern(np.full(len(rotation), 0.4), (0.01, 30), nu=2.5)
        covariance = ConstantKernel(1.0, (1e-4, 1e3)) * matern
        process = GaussianProcessRegressor(covariance, alpha=self._noise**2, optimizer=_Optimiser())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # of a length at its bound
            return process.fit(self.positions @ rotation, self._soft)

    def _restored(self, soft: Floats) -> Floats:
        """Turns the process's values back into log-likelihoods."""
        return self._top - _SOFTNESS * np.expm1(-soft - self._mean)

    def __call__(self, positions: Floats) -> Floats:
        return self._restored(self._process.predict(positions @ self._rotation))

    def highest(self, count: int) -> Floats:
        """Returns the `count` estimated points at which the surface is highest, the best first."""
        return self.positions[np.argsort(-self(self.positions))[:count]]

    def upper_bound(self, positions: Floats) -> Floats:
        """Returns the surface one standard deviation up, which is far where little is known."""
        mean, sd = self._process.predict(positions @ self._rotation, return_std=True)
        return self._restored(mean + sd)

    def replicates(self, positions: Floats, rng: np.random.Generator) -> Floats:
        """Refits the process with its points' noise drawn again: (position, replicate).

        The values rise with the log-likelihood, but are on the process's own scale.
        """
        noise = self._noise[:, None] * rng.normal(size=(self._soft.size, _REPLICATES))
        refit = GaussianProcessRegressor(
            self._process.kernel_, alpha=self._noise**2, optimizer=None
        )
        refit.fit(self.positions @ self._rotation, self._soft[:, None] + noise)
        return refit.predict(positions @ self._rotation)
