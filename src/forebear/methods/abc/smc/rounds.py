"""Sequential Monte Carlo ABC (Sisson, Fan and Tanaka 2007; Beaumont and others 2009).

The first round simulates from the prior. Each later one proposes parameters around the simulations
that have come nearest so far (`proposal.py`), so that few are wasted. The tolerance adapts: it is
the least that leaves enough draws to fit the next proposal, and never below the one asked for.

No round is thrown away. A draw's weight is the prior's density over that of its own round's
proposal, and rounds count by their efficiency. The draws within the last tolerance, so weighted,
have the posterior that rejection has there. Weighing by the mixture of all proposals would be
steadier, but thins the tails, since later proposals were fitted to those very draws.
Shapes: scores are (draw, dimension); distances and weights are (draw,).
"""

import math
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.files.tsv import Row
from forebear.methods.abc.cloud import NEIGHBOURS, cloud_warnings
from forebear.methods.abc.rows import as_matrix
from forebear.methods.abc.smc import proposal
from forebear.methods.abc.smc.jobs import Component, Done, ProposeSpec, Round, WeighSpec
from forebear.methods.abc.smc.shards import DISTANCE, SCORE
from forebear.models.simulator import Simulator
from forebear.posterior.sample import WEIGHT, Diagnostics, Sample, effective_size
from forebear.random.streams import numpy_generator
from forebear.settings.expressions import satisfied

_FIRST_ROUND = 4000
_TO_FIT = 50  # effective draws for each dimension, and as many again for two more
_MOST_COMPONENTS = 8
_BROAD = 0.2  # the share of one law around them all, for tails that the others miss
_RESAMPLED = 3000
_LEAST_VARIANCE = 1e-3
_GROWTH = 2.5  # of all simulations so far, in one round
_FEW_TO_GO_BY = 20
_TRIALS = 50_000


def _weights(ratios: Floats, proposals: Ints, rounds: Ints) -> Floats:
    """`ratios` is (round, draw): each proposal over the prior. They sum to the acceptance rate."""
    if not rounds.size:
        return np.empty(0)
    rough = 1 / (proposals[:, None] * ratios).sum(axis=0)
    efficiencies = 1 / (rough / ratios).sum(axis=1)
    own = ratios[rounds, np.arange(rounds.size)]
    return efficiencies[rounds] / own / (efficiencies * proposals).sum()


class Particles:
    """All that earlier rounds kept within their last tolerance."""

    def __init__(self, earlier: Sequence[Done]) -> None:
        done = [(plan, each.shards) for each in earlier if (plan := each.plan.read()).proposals]
        self.plans = [plan for plan, _ in done]
        abouts = [[parquet.read_about(shard.path) for shard in shards] for _, shards in done]
        self.simulations = [sum(each["simulations"] for each in own) for own in abouts]
        self.stopped = sum(each["stopped"] for own in abouts for each in own)
        parts = [parquet.concatenate(parquet.read_columns(s.path) for s in own) for _, own in done]
        columns, last = parquet.concatenate(parts), self.plans[-1].tolerance
        within = columns[DISTANCE] <= (math.inf if last is None else last)
        self.rounds = np.arange(len(parts)).repeat([each[DISTANCE].size for each in parts])[within]
        self.columns = {k: v[within] for k, v in columns.items() if not k.startswith(SCORE)}
        self.distances = self.columns[DISTANCE]
        self.scores = as_matrix(columns, [k for k in columns if k.startswith(SCORE)])[within]
        ratios = np.array(
            [proposal.over_the_prior(plan.mixture, self.scores) for plan in self.plans]
        )
        proposals = np.array([plan.proposals for plan in self.plans])
        self.weights = _weights(ratios, proposals, self.rounds)
        self._in_last_round = (self.rounds == len(parts) - 1) / ratios[-1]

    def size_within(self, tolerance: float) -> float:
        near = self.distances <= tolerance
        return effective_size(self.weights[near]) if near.any() else 0.0

    def least_tolerance(self, size: float) -> float | None:
        """That leaves this many effective draws, or else the last one."""
        order = np.argsort(self.distances, kind="stable")
        weights = self.weights[order]
        enough = weights.cumsum() ** 2 >= size * (weights**2).cumsum()
        return (
            float(self.distances[order[enough.argmax()]])
            if enough.any()
            else self.plans[-1].tolerance
        )

    def yield_within(self, tolerance: float) -> float | None:
        """Effective draws for each simulation of the last round, if there are enough to say."""
        own = self._in_last_round * (self.distances <= tolerance)
        enough = np.count_nonzero(own) >= _FEW_TO_GO_BY
        return effective_size(own) / self.simulations[-1] if enough else None


def _fit_mixture(scores: Floats, weights: Floats, rng: np.random.Generator) -> list[Component]:
    size = scores.shape[1]
    count = (
        min(int(effective_size(weights) / (10 * (size + 2))), _MOST_COMPONENTS)
        if weights.size
        else 0
    )
    if not count:
        return [proposal.the_prior(size)]
    resampled = np.searchsorted(
        weights.cumsum() / weights.sum(), (np.arange(_RESAMPLED) + 0.5) / _RESAMPLED
    )
    fitted = GaussianMixture(
        count, reg_covar=_LEAST_VARIANCE, random_state=int(rng.integers(2**32))
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # any proposal gives right weights
        fitted.fit(scores[resampled])
    shares = (fitted.weights_ * (1 - proposal.FROM_THE_PRIOR - _BROAD)).tolist()
    near = map(proposal.towards_the_prior, shares, fitted.means_, fitted.covariances_)
    spread = np.atleast_2d(np.cov(scores[resampled].T)) + _LEAST_VARIANCE * np.eye(size)
    broad = proposal.towards_the_prior(_BROAD, scores[resampled].mean(axis=0), 1.5 * spread)
    return [proposal.the_prior(size, proposal.FROM_THE_PRIOR), broad, *near]


def _simulations_next(spec: ProposeSpec, found: Particles) -> int:
    analysis, done = spec.analysis, sum(found.simulations)
    rounds_left = analysis.rounds - len(spec.earlier)
    steady = done * (max(spec.cap / done, 1) ** (1 / rounds_left) - 1)  # ends at the cap
    if analysis.tolerance is None:
        return round(steady)
    if (short := analysis.draws - found.size_within(analysis.tolerance)) <= 0:
        return 0
    if not (rate := found.yield_within(analysis.tolerance)):
        return round(max(steady, done * (_GROWTH - 1)))
    needed = max(short / rate * (1.5 if rounds_left == 1 else 1.02), 0.03 * done)
    steady = done * ((1 + needed / done) ** (1 / max(rounds_left - 2, 1)) - 1)
    return math.ceil(min(needed, max(steady, done * (_GROWTH - 1))))


def next_round(spec: ProposeSpec) -> Round:
    size, goal = proposal.dimensions(spec.setup), spec.analysis.tolerance
    mixture, first, tolerance = [proposal.the_prior(size)], 0, None
    wanted = min(
        max(_FIRST_ROUND, 2 * spec.analysis.draws), max(spec.cap // 4, spec.analysis.draws)
    )
    if spec.earlier:
        found = Particles(spec.earlier)
        first = found.plans[-1].first + found.plans[-1].proposals
        wanted = min(_simulations_next(spec, found), spec.cap - sum(found.simulations))
        if wanted <= 0 or not spec.earlier[-1].plan.read().proposals:
            return Round(first, 0, None, mixture)
        to_fit = _TO_FIT * (size + 2)
        tolerance = found.least_tolerance(
            max(to_fit, spec.analysis.draws) if goal is None else to_fit
        )
        tolerance = tolerance if tolerance is None else max(tolerance, goal or 0)
        near = found.distances <= (math.inf if tolerance is None else tolerance)
        rng = numpy_generator(spec.seed, f"abc-smc {first}")
        mixture = _fit_mixture(found.scores[near], found.weights[near], rng)
    allowed = 1.0
    if spec.setup.constraints:
        trials = proposal.draw_scores(mixture, spec.seed, np.arange(_TRIALS))
        allowed = satisfied(
            spec.setup.constraints, proposal.values_at(spec.setup, trials), _TRIALS
        ).mean()
    return Round(first, int(wanted / max(allowed, 1 / _TRIALS)), tolerance, mixture)


def _round_rows(found: Particles, final: float) -> Iterator[Row]:
    for number, (plan, simulations) in enumerate(zip(found.plans, found.simulations, strict=True)):
        accepted = np.count_nonzero((found.rounds == number) & (found.distances <= final))
        yield {
            "round": number + 1,
            "tolerance": plan.tolerance,
            "simulations": simulations,
            "in_the_posterior": accepted,
        }


def weigh(spec: WeighSpec, observed: dict[str, float]) -> tuple[Sample, list[Row]]:
    """The draws of all rounds as one weighted sample, and a row that describes each round."""
    found, analysis = Particles(spec.earlier), spec.analysis
    if not found.distances.size:
        raise ForebearError(
            "no simulation could be compared with the data: all died out, had undefined statistics "
            "or were stopped; check the priors, or run more simulations"
        )
    tolerance, simulations, said = analysis.tolerance, sum(found.simulations), []
    cure = "raise simulations" if simulations >= 0.95 * spec.cap else "raise rounds"
    if tolerance is None or found.size_within(tolerance) < min(analysis.draws, 2 * _TO_FIT):
        least = found.least_tolerance(analysis.draws if tolerance is None else 2 * _TO_FIT)
        tolerance = max(found.distances.max() if least is None else least, tolerance or 0)
    near = found.distances <= tolerance
    size = found.size_within(tolerance)
    if analysis.tolerance is not None and tolerance > analysis.tolerance:
        said.append(
            Caution(
                Code.TOLERANCE_MISSED,
                f"the tolerance reached is {tolerance:.3g}, not {analysis.tolerance:g}",
                f"{cure}",
            )
        )
    elif size < 0.9 * analysis.draws:
        said.append(
            Caution(
                Code.STOPPED_SHORT,
                f"there are {size:.0f} effective draws, not {analysis.draws:,}",
                f"{cure}",
            )
        )
    if found.stopped:
        said.append(
            Caution(
                Code.SIMULATIONS_REJECTED,
                f"{found.stopped:,} of {simulations:,} simulations {Simulator.limit}; they were "
                "stopped and rejected",
            )
        )
    columns = {name: values[near] for name, values in found.columns.items()}
    compared = analysis.statistics or [name for name in columns if name in observed]
    closest = np.argsort(columns[DISTANCE], kind="stable")[:NEIGHBOURS]
    said += cloud_warnings(as_matrix(columns, compared)[closest], compared, observed)
    # The first round's share of proposals that met the constraints is the prior's.
    evidence = found.weights[near].sum() * found.plans[0].proposals / found.simulations[0]
    diagnostics: Diagnostics = {
        "simulations": simulations,
        "accepted": int(near.sum()),
        "acceptance": evidence,
        "acceptance_mc_error": evidence / math.sqrt(size),
        "tolerance": tolerance,
        "rounds": len(found.plans),
        "simulations_by_rejection": round(size / evidence),
    }
    sample = Sample(
        columns | {WEIGHT: found.weights[near] / found.weights[near].sum()}, diagnostics, said
    )
    return sample, list(_round_rows(found, tolerance))
