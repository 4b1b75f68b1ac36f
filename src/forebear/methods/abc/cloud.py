"""Whether any simulation comes near the data, on all the statistics at once.

Rejection always accepts the nearest simulations, however far they are. So the accepted ones are
whitened, to give every direction the same spread, and the data's distance to the nearest of them
is set against their own distances to their nearest neighbours. Data that the model can give lie
among them. This also finds data that are usual in each statistic but not in their combination.

Shapes: the accepted statistics are (draw, statistic).
"""

from collections.abc import Mapping, Sequence

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.data.options import some

NEIGHBOURS = 500
_LEAST_ACCEPTED = 20
_ROUNDING = 0.02  # of an observed value: less is no gap, however tight the cloud
_RIDGE = 0.02  # keeps a direction in which the cloud is flat from counting without bound
_USUAL = 0.98  # the quantile of the simulations' own gaps to their nearest neighbours
_MARGIN = 1.5  # the data's gap must be this many times as wide
_LEAST_GAP = 2.5  # and this many standard deviations


def _is_outside(accepted: Floats, data: Floats) -> bool:
    """True if the data are farther from every accepted simulation than those are from others."""
    scale = np.maximum(accepted.std(0), _ROUNDING * np.abs(data))
    points = np.unique((accepted - data) / np.where(scale > 0, scale, 1), axis=0)
    if len(points) > 5 * points.shape[1]:  # enough to estimate the correlations
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(points.T)))
        points = points @ axes / np.sqrt(variances + _RIDGE)
    squares = (points**2).sum(1)
    apart = squares[:, None] + squares - 2 * points @ points.T
    np.fill_diagonal(apart, np.inf)
    usual = np.quantile(apart.min(1), _USUAL) if len(points) > 1 else 0
    return bool(squares.min() > max(_MARGIN**2 * usual, _LEAST_GAP**2))


def cloud_warnings(
    accepted: Floats, names: Sequence[str], observed: Mapping[str, float]
) -> list[Caution]:
    """Returns one warning if no simulation comes near the data, and otherwise none.

    Args:
        accepted: The statistics of the nearest simulations, at most NEIGHBOURS of them.
        names: The statistic in each of its columns.
    """
    usable = np.isfinite(accepted).all(0) & np.isfinite([observed[name] for name in names])
    names = [name for name, used in zip(names, usable, strict=True) if used]
    accepted, data = accepted[:, usable], np.array([observed[name] for name in names])
    if len(accepted) < _LEAST_ACCEPTED or not names or not _is_outside(accepted, data):
        return []
    ranges = zip(names, data, accepted.min(0), accepted.max(0), strict=True)
    beyond = [
        f"{name} is {value:.3g} against their {low:.3g} to {high:.3g}"
        for name, value, low, high in ranges
        if not low <= value <= high
    ]
    how = some(beyond, 3) or "the statistics are usual one by one, but not together"
    message = (
        f"no simulation comes near the data ({how}), so this result describes the least bad fit"
    )
    return [Caution(Code.MISFIT, message, "widen the priors, or change the model")]
