"""From estimated points to the maximum, its profile intervals, and what the figures need.

The maximum is that of the kriged surface (Rousset and Leblois 2007). A parameter's profile is the
highest log-likelihood at each of its values, with the others free, and its 95 % interval is where
that is within 1.92 of the maximum. The Monte Carlo error is the spread of the maximum when the
points' noise is drawn again. The likelihood is then estimated afresh at the maximum.

Shapes: a position is (parameter,), and a pair's surface is (y, x) on a grid of 25 × 25.
"""

import itertools
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.markers.sequences.gene_tree import GeneTree
from forebear.meter import METER
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.infinite_sites.ages import dated_trees
from forebear.methods.likelihood.infinite_sites.weights import missed_history_warnings
from forebear.methods.likelihood.maximising.constant_size import best_constant_size
from forebear.methods.likelihood.maximising.design import in_order, next_positions, surface_of
from forebear.methods.likelihood.maximising.search import DROP, Profile, climb, farthest, maximum
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.maximising.surface import Surface
from forebear.methods.likelihood.result import Evaluation, Fit, PairSurface, ProfileCurve
from forebear.methods.likelihood.step_check import long_step_warnings
from forebear.posterior.point_estimates import Interval
from forebear.random.streams import numpy_generator
from forebear.settings.expressions import evaluate, names

_FINAL_HISTORIES = 4  # times those of the last round
_AT_BOUND = 0.005
_MISFIT = 1.0  # log-likelihood units
_MISSED_PEAK = 0.5
_MOST_PAIRS = 6
_GRID = 25
_REPEATED_CLIMBS = 3
_DEEPEST_DROP = 1e3  # that is stored, in log-likelihood
_NEAR_THE_TOP = 2000  # positions among which a resampled maximum is sought
_UNDATED = Caution(
    Code.LITTLE_INFORMATION, "a constant size fits about as well, so the data cannot date a change"
)


def _interval_warnings(
    space: ParameterSpace, axis: int, share: float, profile: Profile
) -> Iterator[Caution]:
    """Warns of what limits one parameter's interval. `share` is its estimate, along its axis."""
    for edge, side in enumerate(("lower", "upper")):
        bound, end = space.along(axis, np.array([edge, profile.interval[edge]]))
        the_bound = f"the {side} bound of its range ({bound:g})"
        if abs(share - edge) < _AT_BOUND:
            yield Caution(Code.AT_A_BOUND, f"the estimate is at {the_bound}")
        elif abs(profile.interval[edge] - edge) < 1e-9:
            yield Caution(Code.CUT_OFF, f"the interval is cut off by {the_bound}")
        elif profile.constrained[edge]:
            message = f"the interval is cut off by a constraint at its {side} end ({end:.4g})"
            yield Caution(Code.CUT_OFF, message)
    if profile.allows_no_change:
        yield _UNDATED


def _resampled_maxima(
    surface: Surface,
    space: ParameterSpace,
    profiles: Sequence[Profile],
    top: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Returns where the maximum falls when the points' noise is drawn again: (replicate, axis)."""
    ridges = np.vstack([each.positions[each.heights > each.peak - 2] for each in profiles])
    cloud = top + rng.random((_NEAR_THE_TOP, 1)) * (rng.choice(ridges, _NEAR_THE_TOP) - top)
    cloud = np.vstack([top, cloud[space.allows(cloud)]])
    return cloud[surface.replicates(cloud, rng).argmax(axis=0)]


def _derived_interval(
    text: str,
    surface: Surface,
    space: ParameterSpace,
    profiles: Sequence[Profile],
    tops: Floats,
    rng: np.random.Generator,
) -> Interval:
    """Returns an expression's estimate, and its range within 1.92 of the surface's top.

    The first row of `tops` is the maximum, and the rest are resampled maxima.
    """

    def value(positions: Floats) -> Floats:
        return evaluate(text, space.values(positions))

    level = profiles[0].peak - DROP
    starts = np.vstack([tops[:1], *(each.positions[each.heights >= level] for each in profiles)])
    measures = (lambda positions: -value(positions)), value
    ends = np.array([farthest(surface, space, each, level, starts, rng) for each in measures])
    lower, upper = value(ends).tolist()
    at_bound = abs(ends - 0.5).max(axis=0) > 0.5 - _AT_BOUND
    return {
        "estimate": float(value(tops[:1])[0]),
        "lower": lower,
        "upper": upper,
        "mc_error": float(value(tops[1:]).std()),
        "warnings": [
            Caution(Code.CUT_OFF, f"the interval is cut off by the range of {name}")
            for name, cut in zip(space.names, at_bound, strict=True)
            if cut and name in names(text)
        ],
    }


def _pair_surfaces(
    surface: Surface, space: ParameterSpace, profiles: Sequence[Profile], rng: np.random.Generator
) -> Iterator[PairSurface]:
    """Yields the joint profile of each of the first few pairs of parameters."""
    for pair in itertools.islice(itertools.combinations(range(len(profiles)), 2), _MOST_PAIRS):
        grids = [profiles[axis].grid for axis in pair]
        x, y = (np.linspace(grid[0], grid[-1], _GRID) for grid in grids)
        held = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        _, heights = climb(surface, space, pair, held, rng)
        drops = np.minimum(profiles[0].peak - heights, _DEEPEST_DROP).reshape(_GRID, _GRID)
        yield {
            "parameters": [space.names[axis] for axis in pair],
            "x": space.along(pair[0], x).tolist(),
            "y": space.along(pair[1], y).tolist(),
            "drop": drops.tolist(),
        }


def _search_warnings(
    surface: Surface, peak: float, profiles: Sequence[Profile]
) -> Iterator[Caution]:
    if not surface.converged:
        message = "the fit of the surface to its points did not converge"
        yield Caution(Code.SEARCH_UNFINISHED, message, "raise points and histories")
    if (gain := max(each.heights.max() for each in profiles) - peak) > _MISSED_PEAK:
        yield Caution(
            Code.SEARCH_UNFINISHED,
            f"a profile rises {gain:.1f} above the maximum that was found, so the search "
            "stopped short of the top",
            "raise rounds, or narrow the ranges",
        )


def _point_row(space: ParameterSpace, evaluation: Evaluation) -> dict[str, float]:
    values = space.point(np.array(evaluation["position"]))
    return {
        "round": evaluation["round"],
        "number": evaluation["number"],
        **{name: values[name] for name in space.names},
        "histories": evaluation["histories"],
        "log_likelihood": evaluation["log_likelihood"],
        "standard_error": evaluation["standard_error"],
        "effective_size": evaluation["effective_size"],
        "stopped": evaluation["stopped"],
    }


def summarise(
    likelihood: Likelihood,
    evaluations: Sequence[Evaluation],
    *,
    figures: bool = True,
    test_steps: bool = True,
    derived: Mapping[str, str] | None = None,
) -> Fit:
    """Returns the maximum, intervals and warnings that a fit's evaluations give.

    With nothing to fit there are no evaluations, and the fixed values are the maximum.

    Args:
        figures: Whether to work out the surfaces of pairs, and the ages of gene trees.
        test_steps: Whether to check a model of single steps against longer ones.
        derived: Expressions of the parameters, by name, that get intervals too.
    """
    space = likelihood.space
    rng = numpy_generator(likelihood.seed, "fit")
    intervals: dict[str, Interval] = {}
    derived_intervals: dict[str, Interval] = {}
    curves: dict[str, ProfileCurve] = {}
    surfaces: list[PairSurface] = []
    unsettled: list[Caution] = []
    top = np.empty(0)
    peak = None
    if space.names:
        surface = surface_of(evaluations)
        top, peak = maximum(surface, space, rng)
        constant = best_constant_size(surface, space)
        profiles = [
            Profile(surface, space, axis, top, rng, _REPEATED_CLIMBS, constant)
            for axis in range(len(space.names))
        ]
        tops = _resampled_maxima(surface, space, profiles, top, rng)
        for axis, (name, profile) in enumerate(zip(space.names, profiles, strict=True)):
            shares = np.array([top[axis], *profile.interval])
            value, lower, upper = space.along(axis, shares).tolist()
            intervals[name] = {
                "estimate": value,
                "lower": lower,
                "upper": upper,
                "mc_error": float(space.along(axis, tops[:, axis]).std()),
                "warnings": list(_interval_warnings(space, axis, top[axis], profile)),
            }
            drops = np.minimum(peak - profile.heights, _DEEPEST_DROP).tolist()
            curves[name] = {"values": space.along(axis, profile.grid).tolist(), "drop": drops}
        unsettled = list(_search_warnings(surface, peak, profiles))
        surfaces = list(_pair_surfaces(surface, space, profiles, rng)) if figures else []
        tops = np.vstack([top, tops])
        for name, text in (derived or {}).items():
            derived_intervals[name] = _derived_interval(text, surface, space, profiles, tops, rng)
    # Afresh at the maximum, since the surface's own value there was chosen for being high.
    histories = _FINAL_HISTORIES * likelihood.analysis.histories
    final = likelihood.at(space.point(top), histories, "maximum")
    final = final._replace(stopped=final.stopped + sum(each["stopped"] for each in evaluations))
    noisy = list(final.warnings())
    if not noisy and isinstance(likelihood.loci[0], GeneTree):
        noisy += missed_history_warnings(final.effective_size)
    warnings = [*likelihood.warnings, *noisy, *unsettled]
    if test_steps and space.names:
        warnings += long_step_warnings(likelihood, space.point(top), final)
    misfit = 0.0 if peak is None else abs(peak - final.log_likelihood)
    if misfit > _MISFIT + 3 * final.standard_error:
        message = f"the surface is {misfit:.1f} off a direct estimate at its maximum"
        warnings.append(Caution(Code.SEARCH_UNFINISHED, message, "raise rounds and histories"))
    fit: Fit = {
        "log_likelihood": final.log_likelihood,
        "standard_error": final.standard_error,
        "effective_size": final.effective_size,
        "stopped": final.stopped,
        "histories": histories,
        "parameters": intervals,
        "profiles": curves,
        "surfaces": surfaces,
        "points": [_point_row(space, each) for each in in_order(evaluations)],
        "warnings": warnings,
    }
    if figures and (trees := dated_trees(likelihood, space.point(top))):
        fit["gene_trees"] = trees
    return fit | {"derived": derived_intervals} if derived_intervals else fit


def fit_in_process(
    likelihood: Likelihood,
    cores: int | None = None,
    *,
    figures: bool = True,
    test_steps: bool = True,
    derived: Mapping[str, str] | None = None,
) -> Fit:
    """Runs the workflow's rounds on `cores` threads (by default all), and then `summarise`."""
    space, analysis = likelihood.space, likelihood.analysis
    rounds = analysis.rounds if space.names else 0
    evaluations: list[Evaluation] = []
    METER.expect(at_the_end := _FINAL_HISTORIES * analysis.histories)
    with ThreadPoolExecutor(cores or os.cpu_count()) as pool:
        for round_ in range(1, rounds + 1):
            positions = next_positions(space, analysis, evaluations, round_, likelihood.seed)
            later = map(likelihood.histories_in, range(round_, rounds + 1))
            METER.expect(len(positions) * sum(later) + at_the_end)
            evaluate_point = partial(likelihood.evaluate, round_)
            evaluations += pool.map(evaluate_point, itertools.count(), positions.tolist())
    return summarise(
        likelihood, evaluations, figures=figures, test_steps=test_steps, derived=derived
    )


def timed_fit(likelihood: Likelihood, derived: Mapping[str, str]) -> Fit:
    """Fits on one core, and records the processor time, leaving compilation aside."""
    first_round = next_positions(likelihood.space, likelihood.analysis, [], 1, likelihood.seed)
    for position in first_round[:1]:
        likelihood.at(likelihood.space.point(position), 2, "compile")
    began = time.process_time()
    fit = fit_in_process(likelihood, 1, figures=False, test_steps=False, derived=derived)
    return fit | {"seconds": time.process_time() - began}
