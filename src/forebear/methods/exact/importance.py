"""A posterior by adaptive importance sampling, for any prior and a likelihood in few dimensions.

Each parameter is mapped to the logit of its prior quantile. There the prior is a standard
logistic law whatever the study says, and bounds are out of the way. The proposal is a mixture
of Student t laws, fitted while the likelihood is turned on by degrees, with a share of the prior
mixed in so that no weight is unbounded.

Point masses split the posterior into pieces, one for each choice of the parameters that sit on
their mass. Each piece is integrated alone, and weighed by its prior probability and evidence.

The share of the prior is Hesterberg's (1995) defensive mixture. Shapes: `points` is (draw, free
parameter), on the logit scale, and weights are (draw,).
"""

import itertools
import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.errors import ForebearError
from forebear.methods.exact.proposal import DefensiveMixture, log_logistic
from forebear.models.simulator import LogLikelihood
from forebear.posterior.sample import WEIGHT, Sample, effective_size
from forebear.priors.laws import mass_probability, quantile
from forebear.random.streams import numpy_generator
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import satisfied

_TRAINING_DRAWS = 4000
_MOST_ROUNDS = 200
_POLISHING_ROUNDS = 4
_NOT_ADAPTED = Caution(
    Code.FEW_DRAWS,
    "the importance sampler did not finish adapting to the likelihood, so part of the posterior "
    "may be missed",
    "narrow the priors, or check with method: metropolis",
)


def _normalised(log_weights: Floats) -> Floats:
    return np.exp(log_weights - special.logsumexp(log_weights))


def _next_power(power: float, log_ratio: Floats, log_likelihood: Floats) -> float:
    """Returns the highest power of the likelihood, up to 1, that keeps a third of the draws.

    Draws are counted by their effective size, which is also kept from falling below 50. `log_ratio`
    is of the prior's density over the proposal's.
    """

    def size(value: float) -> float:
        return effective_size(_normalised(log_ratio + value * log_likelihood))

    floor = max(size(power) / 3, 50)
    if size(1) >= floor:
        return 1.0
    if size(power) <= floor:
        return power
    lowest = math.log(max(power, 1e-300))
    # Any power is valid, so a root that is not found to full precision will do.
    return math.exp(optimize.brentq(lambda x: size(math.exp(x)) - floor, lowest, 0, disp=False))


def _adapt(
    target: Callable[[Floats], Floats], dimensions: int, rng: np.random.Generator
) -> tuple[DefensiveMixture, bool]:
    """Fits a proposal to the prior times the likelihood, raised to a power that grows to 1.

    Returns:
        The proposal; and True if it reached the whole likelihood, or had nothing to adapt to.
    """
    proposal = DefensiveMixture(dimensions)
    if not dimensions:
        return proposal, True
    power = 0.0
    polished = 0
    for _ in range(_MOST_ROUNDS):
        points = proposal.draw(_TRAINING_DRAWS, rng)
        log_likelihood = target(points)
        possible = np.isfinite(log_likelihood)
        if possible.sum() < 10 * dimensions:
            return proposal, power in (0, 1)
        points, log_likelihood = points[possible], log_likelihood[possible]
        log_ratio = log_logistic(points) - proposal.log_density(points)
        power = _next_power(power, log_ratio, log_likelihood)
        proposal = DefensiveMixture.fitted(
            points, _normalised(log_ratio + power * log_likelihood), rng
        )
        if power == 1:
            polished += 1
        if polished == _POLISHING_ROUNDS:
            break
    return proposal, power == 1


def _piece(
    setup: Setup,
    log_likelihood: LogLikelihood,
    pinned: dict[str, float],
    draws: int,
    rng: np.random.Generator,
) -> tuple[dict[str, Floats], bool]:
    """Samples the piece of the posterior in which the `pinned` parameters sit on their masses.

    Returns:
        The draws, with the logs of weights that sum to the piece's evidence; and True if the
            proposal was fully adapted.
    """
    free = [name for name in setup.estimated if name not in pinned]

    def values_at(points: Floats) -> dict[str, Floats]:
        shares = special.expit(points).clip(1e-300, 1 - 2.0**-53)
        return {
            name: quantile(prior, shares[:, free.index(name)])
            if name in free
            else np.full(len(points), pinned.get(name, prior.bounds[0]))
            for name, prior in setup.priors.items()
        }

    def target(points: Floats) -> Floats:
        values = values_at(points)
        allowed = satisfied(setup.constraints, values, len(points))
        return np.where(allowed, log_likelihood(values), -np.inf)

    proposal, adapted = _adapt(target, len(free), rng)
    points = proposal.draw(draws, rng)
    log_weights = target(points) + log_logistic(points) - proposal.log_density(points)
    return values_at(points) | {WEIGHT: log_weights - math.log(draws)}, adapted


def exact_posterior(setup: Setup, log_likelihood: LogLikelihood, draws: int, seed: int) -> Sample:
    """Returns a weighted sample of the posterior, from `draws` draws shared among its pieces."""
    rng = numpy_generator(seed, "exact")
    masses = {name: prior.point_mass.at for name, prior in setup.priors.items() if prior.point_mass}
    pieces = []
    all_adapted = True
    for choice in itertools.product((False, True), repeat=len(masses)):
        pinned = dict(itertools.compress(masses.items(), choice))
        piece, adapted = _piece(setup, log_likelihood, pinned, draws // 2 ** len(masses), rng)
        all_adapted &= adapted
        for name in masses:
            probability = mass_probability(setup.priors[name])
            piece[WEIGHT] += math.log(probability if name in pinned else 1 - probability)
        pieces.append(piece)
    columns = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    if not np.isfinite(columns[WEIGHT]).any():
        raise ForebearError(
            "the data are impossible under this model and these priors; look for offspring "
            "that follow a generation with no couples of their kind"
        )
    columns[WEIGHT] = _normalised(columns[WEIGHT])
    weighty = columns[WEIGHT] > 1e-12 / draws
    kept = {name: values[weighty] for name, values in columns.items()}
    return Sample(kept, {"draws": draws}, [] if all_adapted else [_NOT_ADAPTED])
