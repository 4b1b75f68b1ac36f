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
from forebear.methods.exact.proposal import Proposal, log_logistic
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


def _next_heat(heat: float, log_ratio: Floats, log_likelihood: Floats) -> float:
    """The most heat that keeps a third of the present effective sample size."""

    def size(value: float) -> float:
        return effective_size(_normalised(log_ratio + value * log_likelihood))

    floor = max(size(heat) / 3, 50)
    if size(1) >= floor:
        return 1.0
    if size(heat) <= floor:
        return heat
    lowest = math.log(max(heat, 1e-300))
    # Any heat is valid, so a root that is not found to full precision will do.
    return math.exp(optimize.brentq(lambda x: size(math.exp(x)) - floor, lowest, 0, disp=False))


def _fit(
    target: Callable[[Floats], Floats], dimensions: int, rng: np.random.Generator
) -> tuple[Proposal, bool]:
    """Also whether it reached the whole likelihood, or found nothing to adapt to."""
    proposal = Proposal(dimensions)
    heat = 0.0
    polished = 0
    for _ in range(_MOST_ROUNDS if dimensions else 0):
        points = proposal.draw(_TRAINING_DRAWS, rng)
        log_likelihood = target(points)
        possible = np.isfinite(log_likelihood)
        if possible.sum() < 10 * dimensions:
            return proposal, heat in (0, 1)
        points, log_likelihood = points[possible], log_likelihood[possible]
        log_ratio = log_logistic(points) - proposal.log_density(points)
        heat = _next_heat(heat, log_ratio, log_likelihood)
        proposal = Proposal.fitted(points, _normalised(log_ratio + heat * log_likelihood), rng)
        polished += heat == 1
        if polished == _POLISHING_ROUNDS:
            break
    return proposal, heat == 1 or not dimensions


def _piece(
    setup: Setup,
    log_likelihood: LogLikelihood,
    pinned: dict[str, float],
    draws: int,
    rng: np.random.Generator,
) -> tuple[dict[str, Floats], bool]:
    """Draws with the `pinned` parameters on their masses, and log weights that sum to evidence.

    Also whether the proposal was fully adapted.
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

    proposal, adapted = _fit(target, len(free), rng)
    points = proposal.draw(draws, rng)
    log_weights = target(points) + log_logistic(points) - proposal.log_density(points)
    return values_at(points) | {WEIGHT: log_weights - math.log(draws)}, adapted


def exact_posterior(setup: Setup, log_likelihood: LogLikelihood, draws: int, seed: int) -> Sample:
    rng = numpy_generator(seed, "exact")
    masses = {name: prior.point_mass.at for name, prior in setup.priors.items() if prior.point_mass}
    pieces, all_adapted = [], True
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
