"""Metropolis and Metropolis-Hastings for a model with a likelihood, one parameter at a time.

A chain moves in each parameter's prior quantile, where any prior is flat on (0, 1). A point mass
is the first stretch of that interval, so a chain crosses onto it with no special move. Chains
start from the prior, advance side by side, and tune their steps during warm-up only.

A proposal is accepted with probability min(1, posterior ratio × Hastings's ratio); the latter is 1
for a symmetric proposal (Metropolis and others 1953; Hastings 1970).
Shapes: each parameter's state is (chain,), and its kept draws are (chain, iteration).
"""

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.methods.metropolis.settings import Metropolis
from forebear.methods.shared import moves
from forebear.methods.shared.convergence import as_sample
from forebear.models.simulator import LogLikelihood
from forebear.posterior.sample import Sample
from forebear.priors.laws import mass_probability, quantile
from forebear.random.streams import numpy_generator
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import satisfied

_CANDIDATE_STARTS = 10_000
_FIRST_STEP, _LONGEST_STEP = 0.3, 10.0


def sample_chains(
    setup: Setup, log_likelihood: LogLikelihood, analysis: Metropolis, seed: int
) -> Sample:
    """Runs all the chains, and returns their draws after warm-up, with their diagnostics."""
    rng = numpy_generator(seed, analysis.method)
    free = setup.estimated
    move = moves.slide if analysis.method == "metropolis" else moves.scale_odds
    masses = {name: mass_probability(prior) for name, prior in setup.priors.items()}

    def value(name: str, shares: Floats) -> Floats:
        """Returns a parameter's values at quantiles of its prior, point mass first."""
        prior, mass = setup.priors[name], masses[name]
        values = quantile(prior, ((shares - mass) / (1 - mass)).clip(1e-300, 1 - 2.0**-53))
        return np.where(shares < mass, prior.point_mass.at, values) if prior.point_mass else values

    def log_target(values: dict[str, Floats], size: int) -> Floats:
        return np.where(satisfied(setup.constraints, values, size), log_likelihood(values), -np.inf)

    shares = {name: rng.random(_CANDIDATE_STARTS) for name in setup.priors}
    values = {name: value(name, shares[name]) for name in shares}
    current = log_target(values, _CANDIDATE_STARTS)
    starts = np.flatnonzero(np.isfinite(current))[: analysis.chains]
    if starts.size < analysis.chains:
        raise ForebearError("the data are impossible at almost every prior draw; check the priors")
    shares, values = ({name: each[name][starts] for name in each} for each in (shares, values))
    current = current[starts]
    count = analysis.chains

    steps = {name: np.full(count, _FIRST_STEP) for name in free}
    kept = {name: np.empty((count, analysis.iterations)) for name in free}
    moved = 0
    for iteration in range(-analysis.warm_up, analysis.iterations):
        for name in free:
            proposed, log_hastings = move(shares[name], steps[name], rng.normal(size=count))
            trial = values | {name: value(name, proposed)}
            target = np.where((proposed > 0) & (proposed < 1), log_target(trial, count), -np.inf)
            accepted = moves.accepts(target - current + log_hastings, 1 - rng.random(count))
            shares[name] = np.where(accepted, proposed, shares[name])
            values[name] = np.where(accepted, trial[name], values[name])
            current = np.where(accepted, target, current)
            if iteration < 0:
                step = moves.tuned(steps[name], accepted, analysis.warm_up + iteration)
                steps[name] = np.minimum(step, _LONGEST_STEP)
            else:
                kept[name][:, iteration] = values[name]
                moved += accepted.sum()
    return as_sample(kept, {"acceptance": float(moved / (count * analysis.iterations * len(free)))})
