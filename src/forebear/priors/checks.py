"""Priors and constraints tried with plain NumPy, before any job starts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.priors.laws import quantile
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Problem
from forebear.settings.expressions import names, satisfied

RAREST_ORDER = 1e-3  # the least share of prior draws that must satisfy the constraints
_TRIALS = (1000, 50_000)  # the longer is made only if the shorter leaves doubt


def _draw(prior: AnyPrior, rng: np.random.Generator, size: int) -> Floats:
    values = quantile(prior, rng.random(size))
    if mass := prior.point_mass:
        return np.where(rng.random(size) < _draw(mass.weight, rng, size), mass.at, values)
    return values


def trial_draws(
    priors: Mapping[str, AnyPrior], constraints: Sequence[str], trials: int
) -> dict[str, Floats]:
    """Draws every parameter `trials` times, and returns the draws that satisfy the constraints."""
    rng = np.random.default_rng(0)
    values = {name: _draw(prior, rng, trials) for name, prior in priors.items()}
    allowed = satisfied(constraints, values, trials)
    return {name: draws[allowed] for name, draws in values.items()}


def constrained_draws(
    priors: Mapping[str, AnyPrior], constraints: Sequence[str], trials: int
) -> tuple[Any, dict[str, Floats]]:
    """Draws only the parameters that the constraints name, `trials` times.

    Returns:
        Whether each trial satisfies the constraints, and the values in the trials that do.
    """
    tied = sorted({name for constraint in constraints for name in names(constraint)})
    rng = np.random.default_rng(0)
    values = {name: _draw(priors[name], rng, trials) for name in tied}
    allowed = satisfied(constraints, values, trials)
    return allowed, {name: draws[allowed] for name, draws in values.items()}


def rare_constraints(priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> str | None:
    """Returns a refusal's words if too few prior draws satisfy the constraints, or else None."""
    for size in _TRIALS:
        share = constrained_draws(priors, constraints, size)[0].mean()
        if share >= RAREST_ORDER * _TRIALS[-1] / size:  # a short trial must be clearly above it
            return None
    return (
        f"only {share:.3%} of prior draws satisfy {' and '.join(constraints)}; "
        "move the priors to where the order holds"
    )


def check_priors(priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> None:
    """Refuses a prior that cannot be drawn from, and constraints that are too rarely met."""
    rng = np.random.default_rng(0)
    for name, prior in priors.items():
        try:
            _draw(prior, rng, 1)
        except ForebearError as fault:
            raise Problem(str(fault), "priors", name) from None
    if message := rare_constraints(priors, constraints):
        raise Problem(message, "constraints")
