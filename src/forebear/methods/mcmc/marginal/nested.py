"""Tests of nested models, by the peak of the estimated likelihood under each.

A survey (`survey.py`) finds the peak over all the parameters that a model leaves free. The
likelihood is then estimated afresh there, so that the emulator's luck is not counted.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from forebear.arrays import Floats
from forebear.files.tsv import Row
from forebear.jobs.job import Job
from forebear.meter import METER
from forebear.methods.mcmc.deviance import Nested, doubt_about, p_value
from forebear.methods.mcmc.marginal.emulator import wander
from forebear.methods.mcmc.marginal.likelihood import LOG_MEAN, VARIATION, Likelihood
from forebear.methods.mcmc.marginal.survey import NothingFitsError, survey
from forebear.methods.mcmc.program import coordinates_of, values_of
from forebear.methods.mcmc.steps import PeaksSpec
from forebear.models.coalescent.loci import Locus, prepare
from forebear.models.setup import Setup
from forebear.posterior.warning_cells import join_warnings
from forebear.random.streams import stream_key

_POWERS = (0.3, 0.45, 0.6, 0.8, 1, 1.5, 2, 4)
_CLIMB, _STEPS = (16, 64, 256), 100
_REPEATS = 100
_ROUGH = 1.5  # in log-likelihood


class Peak(NamedTuple):
    values: dict[str, float]
    height: float
    error: float
    effective_histories: float  # at the worst locus
    expected: float  # by the emulator


def find_peak(setup: Setup, loci: Sequence[Locus], nested: Nested, seed: int, points: int) -> Peak:
    likelihood, names = Likelihood(setup, loci, stream_key(seed, "peak")), setup.estimated
    program, key = likelihood.program, stream_key(seed, "climb")

    def restricted(coordinates: Floats) -> Floats:
        free = dict(zip(names, values_of(program, coordinates), strict=True))
        free |= {name: free[x] if isinstance(x, str) else x for name, x in nested.items()}
        return coordinates_of(program, np.array(list(free.values())))

    try:
        emulator, pool, _ = survey(setup, likelihood, seed, 0, points, _POWERS, restricted)
    except NothingFitsError:
        if not nested:
            raise
        return Peak({}, -math.inf, 0.0, 0.0, -math.inf)
    for draw, power in enumerate(_CLIMB):
        pool, heights = wander(key, draw, program, emulator, pool, power, _STEPS, pool)
    best, estimates = restricted(pool[heights.argmax()]), []
    for draw in range(points, points + _REPEATS):
        if (estimate := likelihood(best, draw)) is None or estimate[:, LOG_MEAN].min() == -math.inf:
            return Peak({}, -math.inf, 0.0, 0.0, 0.0)
        estimates.append(estimate)
        METER.advance(1)
    logs, histories = np.array(estimates)[..., LOG_MEAN], likelihood.effort.histories
    means = special.logsumexp(logs, axis=0) - math.log(_REPEATS)
    shares = np.exp(logs - means)
    variation = (shares**2 * (1 + np.array(estimates)[..., VARIATION])).mean(axis=0)
    return Peak(
        dict(zip(names, values_of(program, best).tolist(), strict=True)),
        float(means.sum()),
        math.sqrt(shares.var(axis=0, ddof=1).sum() / _REPEATS),
        float((_REPEATS * histories / variation).min()),
        float(emulator.level[1] + heights.max()),
    )


def nested_rows(
    setup: Setup, loci: Sequence[Locus], models: Mapping[str, Nested], seed: int, points: int
) -> Iterator[Row]:
    METER.expect((1 + len(models)) * (points + _REPEATS))
    full = find_peak(setup, loci, {}, seed, points)
    for name, nested in [("full", {}), *models.items()]:
        peak = find_peak(setup, loci, nested, seed, points) if nested else full
        deviance = max(2 * (full.height - peak.height), 0.0)
        p = p_value(deviance, nested)
        test = {
            "deviance": deviance,
            "mc_error": 2 * math.hypot(full.error, peak.error),
            "degrees_of_freedom": len(nested),
            "p": p,
        }
        missed = max(peak.height, full.expected) - full.height, peak.expected - peak.height
        doubt = doubt_about(p, nested)
        if any(each > _ROUGH for each in missed):
            doubt = "the peak of the likelihood was found only roughly; raise warm_up"
        yield {
            "model": name,
            **(test if nested else dict.fromkeys(test, "")),
            "effective_genealogies": peak.effective_histories,
            **dict.fromkeys(setup.estimated, "") | peak.values,
            "warning": join_warnings([f"for {name}, {doubt}"] * bool(doubt)),
        }


def compare_peaks(spec: PeaksSpec, job: Job) -> None:
    loci, _ = prepare(spec.frequencies.read(), spec.setup.model)
    job.write_table(0, nested_rows(spec.setup, loci, spec.nested, spec.seed, spec.points))
