"""Draws from the joint prior. Draw i depends only on the seed, the priors and i."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError
from forebear.priors.laws import quantile
from forebear.priors.settings import AnyPrior
from forebear.random.streams import stream_key, uniforms
from forebear.settings.expressions import names, satisfied

_MOST_ATTEMPTS = 100_000


def draw_batches(start: int, stop: int, size: int = 2**16) -> Iterator[Ints]:
    """Yields the draw numbers from `start` up to `stop`, in arrays of `size` at most."""
    for first in range(start, stop, size):
        yield np.arange(first, min(first + size, stop), dtype=np.int64)


def _draw(name: str, prior: AnyPrior, seed: int, draws: Ints, attempt: int) -> Floats:
    if not prior.varies:
        return np.full(draws.size, prior.bounds[0], dtype=np.float64)
    for_value, for_weight, for_choice = uniforms(stream_key(seed, f"prior {name}"), draws, attempt)
    values = quantile(prior, for_value)
    if mass := prior.point_mass:
        return np.where(for_choice < quantile(mass.weight, for_weight), mass.at, values)
    return values


def draw_prior(
    priors: Mapping[str, AnyPrior], constraints: Sequence[str], seed: int, draws: Ints
) -> dict[str, Floats]:
    """Returns each parameter's value in each of the numbered `draws`.

    Constraints cut the joint prior: in a draw that breaks one, the parameters that any of them
    names are drawn again.
    """
    values = {name: _draw(name, prior, seed, draws, 0) for name, prior in priors.items()}
    constrained = {name for constraint in constraints for name in names(constraint)}
    pending = np.flatnonzero(~satisfied(constraints, values, draws.size))
    for attempt in range(1, _MOST_ATTEMPTS):
        if not pending.size:
            return values
        fresh = {
            name: _draw(name, priors[name], seed, draws[pending], attempt) for name in constrained
        }
        for name in constrained:
            values[name][pending] = fresh[name]
        pending = pending[~satisfied(constraints, fresh, pending.size)]
    raise ForebearError("constraints: almost no prior draws satisfy them; loosen them")
