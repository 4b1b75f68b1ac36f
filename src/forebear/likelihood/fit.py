"""From estimated points to the maximum, its profile intervals, and what the figures need."""

import itertools
import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.likelihood.design import Evaluation, in_order, next_places, surface_of
from forebear.likelihood.estimate import Estimate
from forebear.likelihood.evaluation import Problem
from forebear.likelihood.search import Profile, climb, maximum
from forebear.likelihood.space import Space
from forebear.likelihood.surface import Surface
from forebear.random.streams import numpy_generator

Entry = dict[str, Any]
FINAL_HISTORIES = 4  # times those of the last round
_AT_BOUND = 0.005
_MISFIT = 1.0  # log-likelihood units
_MOST_PAIRS = 6
_GRID = 25


def _bound_warnings(space: Space, axis: int, share: float, profile: Profile) -> Iterator[str]:
    for edge, side in enumerate(("lower", "upper")):
        bound, end = space.along(axis, np.array([edge, profile.interval[edge]]))
        if abs(share - edge) < _AT_BOUND:
            yield f"the estimate is at the {side} bound of its range ({bound:g})"
        elif abs(profile.interval[edge] - edge) < 1e-9:
            yield f"the interval is cut off by the {side} bound of its range ({bound:g})"
        elif profile.constrained[edge]:
            yield f"the interval is cut off by a constraint at its {side} end ({end:.4g})"


def _wandering_tops(
    surface: Surface,
    space: Space,
    profiles: Sequence[Profile],
    top: Floats,
    rng: np.random.Generator,
) -> Floats:
    """(replicate, axis): where the maximum falls when the points' noise is drawn again."""
    ridges = np.vstack([each.places[each.heights > each.peak - 2] for each in profiles])
    cloud = top + rng.random((2000, 1)) * (rng.choice(ridges, 2000) - top)
    cloud = np.vstack([top, cloud[space.allows(cloud)]])
    return cloud[surface.replicates(cloud, rng).argmax(axis=0)]


def _pair_surfaces(
    surface: Surface, space: Space, profiles: Sequence[Profile], rng: np.random.Generator
) -> Iterator[Entry]:
    for pair in itertools.islice(itertools.combinations(range(len(profiles)), 2), _MOST_PAIRS):
        x, y = (
            np.linspace(profiles[axis].grid[0], profiles[axis].grid[-1], _GRID) for axis in pair
        )
        _, heights = climb(
            surface, space, pair, np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), rng
        )
        drops = np.minimum(profiles[0].peak - heights, 1e3).reshape(_GRID, _GRID)
        yield {
            "parameters": [space.names[axis] for axis in pair],
            "x": space.along(pair[0], x).tolist(),
            "y": space.along(pair[1], y).tolist(),
            "drop": drops.tolist(),
        }


def _point_row(space: Space, evaluation: Evaluation) -> Entry:
    values = space.point(np.array(evaluation["place"]))
    return (
        {key: evaluation[key] for key in ("round", "number")}
        | {name: values[name] for name in space.names}
        | {key: evaluation[key] for key in ("histories", *Estimate._fields)}
    )


def summarise(
    problem: Problem, evaluations: Sequence[Evaluation], *, figures: bool = True
) -> Entry:
    """With nothing to fit there are no evaluations, and the fixed values are the maximum."""
    space = problem.space
    rng = numpy_generator(problem.seed, "fit")
    fit: Entry = {"parameters": {}, "profiles": {}, "surfaces": []}
    top = np.empty(0)
    peak = None
    if space.names:
        surface = surface_of(evaluations)
        top, peak = maximum(surface, space, rng)
        profiles = [Profile(surface, space, axis, top, rng) for axis in range(len(space.names))]
        tops = _wandering_tops(surface, space, profiles, top, rng)
        for axis, (name, profile) in enumerate(zip(space.names, profiles, strict=True)):
            shares = np.array([top[axis], *profile.interval])
            value, lower, upper = space.along(axis, shares).tolist()
            fit["parameters"][name] = {
                "estimate": value,
                "lower": lower,
                "upper": upper,
                "mc_error": float(space.along(axis, tops[:, axis]).std()),
                "warnings": list(_bound_warnings(space, axis, top[axis], profile)),
            }
            drops = np.minimum(peak - profile.heights, 1e3)
            fit["profiles"][name] = {
                "values": space.along(axis, profile.grid).tolist(),
                "drop": drops.tolist(),
            }
        fit["surfaces"] = list(_pair_surfaces(surface, space, profiles, rng)) if figures else []
    # Afresh at the maximum, since the surface's own value there was chosen for being high.
    histories = FINAL_HISTORIES * problem.analysis.histories
    final = problem.at(space.point(top), histories, "maximum")
    final = final._replace(stopped=final.stopped + sum(each["stopped"] for each in evaluations))
    warnings = [*problem.warnings, *final.warnings()]
    if peak is not None and abs(peak - final.log_likelihood) > _MISFIT + 3 * final.standard_error:
        warnings.append(
            f"the surface is {abs(peak - final.log_likelihood):.1f} off a direct estimate at "
            "its maximum; raise rounds and histories"
        )
    points = [_point_row(space, each) for each in in_order(evaluations)]
    return {
        **final._asdict(),
        "histories": histories,
        **fit,
        "points": points,
        "warnings": warnings,
    }


def fit_in_process(problem: Problem, cores: int | None = None, *, figures: bool = True) -> Entry:
    """The same rounds that the workflow runs as jobs, on threads."""
    evaluations: list[Evaluation] = []
    with ThreadPoolExecutor(cores or os.cpu_count()) as pool:
        for round_ in range(1, problem.analysis.rounds + 1) if problem.space.names else ():
            places = next_places(
                problem.space, problem.analysis, evaluations, round_, problem.seed
            ).tolist()
            evaluations += pool.map(
                problem.evaluate, itertools.repeat(round_), itertools.count(), places
            )
    return summarise(problem, evaluations, figures=figures)


def timed_fit(problem: Problem) -> Entry:
    """On one core, with its processor time, leaving compilation aside."""
    for place in next_places(problem.space, problem.analysis, [], 1, problem.seed)[:1]:
        problem.at(problem.space.point(place), 2, "compile")
    began = time.process_time()
    return fit_in_process(problem, 1, figures=False) | {"seconds": time.process_time() - began}
