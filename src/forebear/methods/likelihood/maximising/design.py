"""Where to estimate the likelihood: a Latin hypercube first, then rounds that refine the top.

Each estimate is costly and noisy, so as in Rousset and Leblois (2007) a smooth surface is put
through a few hundred of them. The first round covers the ranges evenly. Each later round takes the
surface's maximum and the ends of its profile intervals, then spreads the rest over where the
surface is, or could be, near its top.

Shapes: positions are (point, parameter), in the unit cube of `space.py`.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.methods.likelihood.maximising.search import DROP, Profile, maximum
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.maximising.surface import Surface
from forebear.methods.likelihood.result import Evaluation, stopped_warning
from forebear.methods.likelihood.settings import MaximumLikelihood
from forebear.random.streams import numpy_generator

_CANDIDATES = 3000
_POINTS_PER_PARAMETER = 12
_LOG_SCALES = -2.3, -0.3  # in base 10: of a candidate's distance from a good point


def in_order(evaluations: Sequence[Evaluation]) -> list[Evaluation]:
    """Sorts evaluations by round and number, so that their sharing among jobs does not matter."""
    return sorted(evaluations, key=lambda each: (each["round"], each["number"]))


def surface_of(evaluations: Sequence[Evaluation]) -> Surface:
    """Fits a surface through the evaluations, or refuses if none has a finite likelihood."""
    ordered = in_order(evaluations)
    if not any(math.isfinite(each["log_likelihood"]) for each in ordered):
        stopped = sum(each["stopped"] for each in ordered)
        raise ForebearError(
            str(stopped_warning(stopped))
            if stopped
            else "no history fitted the data at any point; check the ranges, or raise histories"
        )
    return Surface(
        np.array([each["position"] for each in ordered]),
        np.array([each["log_likelihood"] for each in ordered]),
        np.array([each["standard_error"] for each in ordered]),
    )


def _spread_out(candidates: Floats, chosen: list[Floats], count: int) -> Floats:
    """Returns `count` positions: those chosen, then each time the candidate farthest from them."""
    scale = candidates.std(axis=0) + 1e-9
    gaps = np.full(len(candidates), np.inf)
    for position in range(count):
        if position == len(chosen):
            chosen.append(candidates[gaps.argmax()])
        gaps = np.minimum(gaps, (((candidates - chosen[position]) / scale) ** 2).sum(axis=1))
    return np.array(chosen[:count])


def next_positions(
    space: ParameterSpace,
    analysis: MaximumLikelihood,
    evaluations: Sequence[Evaluation],
    round_: int,
    seed: int,
) -> Floats:
    """Returns the positions of a round, counted from 1, given all the earlier evaluations."""
    size = len(space.names)
    rng = numpy_generator(seed, f"design {round_}")
    count = analysis.points or _POINTS_PER_PARAMETER * size
    if not evaluations:
        cube = qmc.LatinHypercube(size, seed=rng)
        share = space.allows(cube.random(_CANDIDATES)).mean()
        if share < 0.01:
            raise ForebearError(
                "under 1 % of the ranges satisfies the constraints; narrow the priors to where "
                "they hold"
            )
        positions = cube.random(math.ceil(count / share))
        return positions[space.allows(positions)]
    surface = surface_of(evaluations)
    top, peak = maximum(surface, space, rng)
    chosen = [top]
    if round_ > 2:
        for axis in range(size):
            chosen.extend(Profile(surface, space, axis, top, rng).ends)
    # Candidates at every scale around the best points, so that a narrow top still gets some.
    centres = np.array([*chosen, *surface.highest(2 + size)])
    spreads = 10 ** rng.uniform(*_LOG_SCALES, (_CANDIDATES, 1)) * rng.normal(
        size=(_CANDIDATES, size)
    )
    anywhere = rng.random((_CANDIDATES, size))
    candidates = np.vstack([anywhere, (rng.choice(centres, _CANDIDATES) + spreads).clip(0, 1)])
    candidates = candidates[space.allows(candidates)]

    def above(heights: Floats, level: float, fewest: int) -> Floats:
        """Returns the candidates that reach the level, or else the `fewest` highest."""
        return candidates[heights >= min(level, np.sort(heights)[-min(fewest, heights.size)])]

    # Half go where little is known, and half where the surface is already known to be high.
    depth = 2 * DROP * 2 ** max(0, 3 - round_) + size
    promising = above(surface.upper_bound(candidates), peak - depth, 5 * count)
    chosen = list(_spread_out(promising, chosen, max(len(chosen), count // 2)))
    high = above(surface(candidates), peak - DROP - size / 2, count)
    return _spread_out(high, chosen, max(len(chosen), count))
