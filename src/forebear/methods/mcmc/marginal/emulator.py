"""A quick stand-in for the log-likelihood: a Gaussian process through noisy estimates of it.

A likelihood falls by thousands far from its top, where only the last few units matter. So the
process is fitted to 10 asinh(drop / 10), which also gives the stand-in heavier tails than the
truth. Each parameter is taken as the log of itself plus its prior's 5 % point, since a rate near 0
acts like 0. Distances are measured after a fitted linear map, which lets the process follow
slanting ridges, such as that of sizes and times that shrink together.

Shapes: `points` is (point, parameter), in the coordinates of `program.py`, and `nodes` (parameter,
point), after that map.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from forebear.arrays import Floats
from forebear.methods.mcmc.parameters.program import Program, log_prior
from forebear.methods.shared.moves import accepts
from forebear.random.continuous import normal
from forebear.random.jit import inline, kernel
from forebear.random.streams import Key, below, new_stream, seek, uniform

_SOFTNESS = 10.0
_POINTS_FOR_MAP, _ITERATIONS_FOR_MAP = 400, 25
_USUAL_LENGTH = 3.0  # over which the process changes, in standard deviations of the prior
_SHORTEST_JUMP, _JITTER = 0.05, 0.02
_LEAST_NOISE, _RELATIVE_ERROR = 0.02, 0.06  # a variance, and a share of the height


class Levels(NamedTuple):
    """How the process's heights relate to the log-likelihood."""

    baseline: float  # the height that is predicted far from every point
    top: float  # the log-likelihood at a height of 0
    scale: float  # the process's standard deviation


class Emulator(NamedTuple):
    """A fitted process. It predicts a *height*: the softened log-likelihood, with its top at 0."""

    floors: Floats  # by parameter: the log of what is added to it, or minus infinity
    mapping: Floats  # (parameter, parameter)
    nodes: Floats
    weights: Floats  # by point
    level: Levels


class WalkTarget(NamedTuple):
    """The density that walkers sample: the prior times exp(power × the emulator's height)."""

    program: Program
    emulator: Emulator
    pool: Floats  # (point, parameter): coordinates whose differences are the walkers' jumps
    power: float


def softened(drops: Floats) -> Floats:
    """Returns the heights, 0 at the top and negative below it, of drops in log-likelihood."""
    return -_SOFTNESS * np.arcsinh(drops / _SOFTNESS)


def _covariance(scaled: Floats, height: float) -> tuple[Floats, Floats]:
    """Returns the covariance height² (1 + r²)⁻⁴ of all pairs of points, and their 1 / (1 + r²).

    This rational quadratic in the distance r needs no exponential.
    """
    squares = (scaled**2).sum(axis=1)
    near = 1 / (1 + np.maximum(squares[:, None] + squares - 2 * scaled @ scaled.T, 0))
    return height**2 * np.square(np.square(near)), near


def _misfit(shape: Floats, features: Floats, values: Floats, noise: Floats) -> tuple[float, Floats]:
    """Returns minus the log posterior of `shape`, and its gradient.

    `shape` is the flattened map, and then the log of the process's relative scale. Each of its
    entries has a standard normal prior.
    """
    scaled = features @ shape[:-1].reshape(features.shape[1], -1)
    covariance, near = _covariance(scaled, _SOFTNESS * math.exp(shape[-1]))
    factor = linalg.cho_factor(covariance + np.diag(noise))
    inverse = linalg.cho_solve(factor, np.eye(values.size))
    weights = inverse @ values
    slopes = (inverse - np.outer(weights, weights)) * covariance
    by_pair = slopes * near
    by_map = 8 * features.T @ (by_pair @ scaled - by_pair.sum(axis=1)[:, None] * scaled)
    misfit = values @ weights / 2 + np.log(np.diag(factor[0])).sum() + shape @ shape / 2
    return float(misfit), np.append(by_map, slopes.sum()) + shape


class Estimates(NamedTuple):
    """Noisy estimates of the log-likelihood, with their variances."""

    places: Floats  # (point, parameter)
    values: Floats
    variances: Floats


def _targets(found: Estimates) -> tuple[float, Floats, Floats]:
    """Returns the top log-likelihood, each point's height, and the variance of that height."""
    finite = np.sort(found.values[found.values > -np.inf])
    top = finite[-1 - finite.size // 50]  # the very highest are lucky
    drops = top - np.maximum(found.values, finite[0] - _SOFTNESS)
    # A large variance is itself underestimated, and far from the top the shape matters little.
    noise = (found.variances + found.variances**2 / 2) / (1 + (drops / _SOFTNESS) ** 2)
    heights = softened(drops)
    return float(top), heights, noise + _LEAST_NOISE + (_RELATIVE_ERROR * heights) ** 2


def emulator_through(found: Estimates, floors: Floats, mapping: Floats, scale: float) -> Emulator:
    """Returns the process with these floors, map and scale, conditioned on the estimates."""
    top, soft, noise = _targets(found)
    scaled = np.logaddexp(found.places, floors) @ mapping
    covariance = _covariance(scaled - scaled.mean(axis=0), scale)[0] + np.diag(noise)
    weights = scale**2 * linalg.cho_solve(linalg.cho_factor(covariance), soft - soft.min())
    level = Levels(baseline=float(soft.min()), top=top, scale=scale)
    return Emulator(floors, mapping, np.ascontiguousarray(scaled.T), weights, level)


class EmulatorFitter:
    """Fits emulators to a growing set of estimates, given coordinates drawn from the prior.

    Each fit goes on towards the best map from where the last one stopped. It need not get there.
    """

    def __init__(self, program: Program, prior: Floats) -> None:
        self._floors = np.where(program.is_log, np.quantile(prior, 0.05, axis=0), -np.inf)
        self._lengths = _USUAL_LENGTH * np.logaddexp(prior, self._floors).std(axis=0)
        self._shape = np.append(np.eye(self._floors.size), 0.0)

    def fit(self, points: Floats, values: Floats, variances: Floats) -> Emulator:
        """Returns the emulator of these estimates of the log-likelihood at the points."""
        _, soft, noise = _targets(found := Estimates(points, values, variances))
        features = np.logaddexp(points, self._floors) / self._lengths
        some = slice(None, None, math.ceil(values.size / _POINTS_FOR_MAP))
        self._shape = optimize.minimize(
            _misfit,
            self._shape,
            ((features - features.mean(axis=0))[some], soft[some] - soft.min(), noise[some]),
            "L-BFGS-B",
            jac=True,
            bounds=[(-30, 30)] * (self._shape.size - 1) + [(-3, 3)],
            options={"maxiter": _ITERATIONS_FOR_MAP},
        ).x
        mapping = self._shape[:-1].reshape(self._floors.size, -1) / self._lengths[:, None]
        return emulator_through(found, self._floors, mapping, _SOFTNESS * math.exp(self._shape[-1]))


@inline
def _predict(emulator: Emulator, coordinates: Floats, features: Floats, distances: Floats) -> float:
    """Returns the emulator's height at the coordinates. `features` and `distances` are scratch."""
    for i in range(distances.size):
        distances[i] = 1.0
    for k in range(coordinates.size):
        x, floor = coordinates[k], emulator.floors[k]
        features[k] = max(x, floor) + math.log1p(math.exp(-abs(x - floor)))
    for k in range(coordinates.size):
        place, nodes = 0.0, emulator.nodes[k]
        for j in range(coordinates.size):
            place += features[j] * emulator.mapping[j, k]
        for i in range(distances.size):
            distances[i] += (nodes[i] - place) ** 2
    for i in range(distances.size):
        distances[i] = emulator.weights[i] / (distances[i] ** 2) ** 2
    total = emulator.level.baseline
    for term in distances:
        total += term
    return float(total)


@kernel
def _walk(
    key: Key,
    draw: int,
    target: WalkTarget,
    steps: int,
    walkers: Floats,
    heights: Floats,
    scratch: Floats,
) -> None:
    """Moves the walkers in place and sets their heights, as `walk_on_emulator` describes."""
    program, emulator, pool, power = target
    rng = new_stream()
    count = pool.shape[1]
    trial, features, distances = scratch[:count], scratch[count : 2 * count], scratch[2 * count :]
    for n in range(len(walkers)):
        seek(rng, key, draw, n)
        at = walkers[n]
        prior, height = log_prior(program, at), _predict(emulator, at, features, distances)
        for _ in range(steps):
            first, second = pool[below(rng, len(pool))], pool[below(rng, len(pool))]
            length = _SHORTEST_JUMP ** uniform(rng)
            share = 0.2 + 1.6 * uniform(rng) ** 2  # of the parameters: all, in some 3 jumps of 10
            for k in range(count):
                jump = first[k] - second[k] + _JITTER * normal(rng)
                trial[k] = at[k] + (length * jump if uniform(rng) < share else 0.0)
            new_prior = log_prior(program, trial)
            if new_prior == -math.inf:
                continue
            new = _predict(emulator, trial, features, distances)
            if accepts(new_prior - prior + power * (new - height), uniform(rng)):
                prior, height = new_prior, new
                for k in range(count):
                    at[k] = trial[k]
        heights[n] = height


def walk_on_emulator(
    key: Key, draw: int, target: WalkTarget, steps: int, starts: Floats
) -> tuple[Floats, Floats]:
    """Takes Metropolis's steps on the target, from each start.

    A jump is a share of the difference between two of the pool (ter Braak 2006), in some or all of
    the parameters. So it has the pool's shape, and is symmetric.

    Args:
        draw: with the key, picks the random numbers.
        starts: coordinates, as (point, parameter).

    Returns:
        Where the walkers end, and the emulator's heights there.
    """
    walkers, heights = starts.copy(), np.empty(len(starts))
    scratch = np.empty(2 * starts.shape[1] + target.emulator.weights.size)
    _walk(key, draw, target, steps, walkers, heights, scratch)
    return walkers, heights


def predictions(program: Program, emulator: Emulator, points: Floats) -> Floats:
    """Returns the emulator's height at each point."""
    return walk_on_emulator((0, 0), 0, WalkTarget(program, emulator, points, 1.0), 0, points)[1]
