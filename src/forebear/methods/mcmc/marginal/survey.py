"""Learning the likelihood's shape, in rounds of points from the prior towards the posterior.

Each round fits the emulator to all estimates so far, lets a pool of walkers settle on it, and
estimates the likelihood where some of them stand. The emulator's power rises from round to round,
but a third of the walkers keep the first, so the points also cover the posterior's tails. The
histories that a locus needs are learnt on the way.

Shapes: `pool` is (walker, parameter), in the coordinates of `program.py`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.meter import METER
from forebear.methods.mcmc.marginal.emulator import (
    Emulator,
    EmulatorFitter,
    Estimates,
    WalkTarget,
    walk_on_emulator,
)
from forebear.methods.mcmc.marginal.estimator import LOG_MEAN, LikelihoodEstimator
from forebear.methods.mcmc.parameters.program import coordinates_of
from forebear.priors.draws import draw_prior
from forebear.random.streams import stream_key
from forebear.scenarios.setup import Setup

_WALKERS, _SETTLINGS, _STEPS = 200, 3, 100
_ONE_WIDE_IN = 3
_NEAR_THE_TOP = 8.0


class NothingFitsError(ForebearError):
    """No point of the first round has a likelihood above 0."""


class Survey(NamedTuple):
    """What a survey learnt: the emulator, the walkers' last places, and all the estimates."""

    emulator: Emulator
    pool: Floats
    found: Estimates


def survey(
    setup: Setup,
    likelihood: LikelihoodEstimator,
    seed: int,
    number: int,
    points: int,
    powers: Sequence[float],
    restricted: Callable[[Floats], Floats] = lambda coordinates: coordinates,
) -> Survey:
    """Learns an emulator of the likelihood, and adapts the estimator's effort on the way.

    Args:
        number: the chain's, which with the seed picks the random numbers.
        points: how many estimates to make. They use the estimator's draws below this number.
        powers: for each round, the power of the emulator on which the walkers then settle.
        restricted: maps a walker's coordinates to those at which the likelihood is estimated.
    """
    rounds, program = np.array_split(np.arange(points), len(powers)), likelihood.program
    walkers = max(_WALKERS, rounds[0].size)
    prior = draw_prior(setup.priors, setup.constraints, seed, number * walkers + np.arange(walkers))
    pool = coordinates_of(program, np.column_stack([prior[name] for name in setup.estimated]))
    fitter, key = EmulatorFitter(program, pool), stream_key(seed, f"survey {number}")
    places = np.zeros((points, pool.shape[1]))
    values, variances = np.full(points, -np.inf), np.zeros(points)
    is_wide = np.arange(walkers) % _ONE_WIDE_IN == 0
    for stage, (draws, power) in enumerate(zip(rounds, powers, strict=True)):
        places[draws] = pool[: draws.size]
        found = {}
        for draw in draws.tolist():
            if (estimate := likelihood(restricted(places[draw]), draw)) is not None:
                values[draw], found[draw] = estimate[:, LOG_MEAN].sum(), estimate
                variances[draw] = likelihood.variance(estimate)
            METER.advance(1)
        done = slice(draws[-1] + 1)
        if (top := values[done].max()) == -np.inf:
            raise NothingFitsError(
                f"no history fits at {draws.size} draws from the priors; keep the mutation rate "
                "above 0, lower the priors of sizes, and let the demes share ancestors"
            )
        if near := [each for draw, each in found.items() if values[draw] > top - _NEAR_THE_TOP]:
            likelihood.adapt(np.array(near))
        emulator = fitter.fit(places[done], values[done], variances[done])
        for draw in range(2 * stage * _SETTLINGS, 2 * (stage + 1) * _SETTLINGS):
            some, own = (is_wide, powers[0]) if draw % 2 else (~is_wide, power)
            target = WalkTarget(program, emulator, pool, own)
            pool[some], _ = walk_on_emulator(key, draw, target, _STEPS, pool[some])
    return Survey(emulator, pool, Estimates(places, values, variances))
