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
from forebear.methods.abc.rejection import NOTHING_TO_COMPARE, rejected_warning
from forebear.methods.abc.rows import as_matrix
from forebear.methods.abc.smc import proposal
from forebear.methods.abc.smc.jobs import Component, PlannedRound, ProposeSpec, Round, WeighSpec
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
_TRIALS = 50_000  # proposals, to find the share that meets the constraints


def _weights(ratios: Floats, proposals: Ints, rounds: Ints) -> Floats:
    """Returns the draws' importance weights, which sum to the rate of acceptance under the prior.

    Args:
        ratios: The density of each round's proposal over the prior's, as (round, draw).
        proposals: The number of proposals in each round.
        rounds: The round that each draw came from.
    """
    if not rounds.size:
        return np.empty(0)
    rough = 1 / (proposals[:, None] * ratios).sum(axis=0)
    efficiencies = 1 / (rough / ratios).sum(axis=1)
    own = ratios[rounds, np.arange(rounds.size)]
    return efficiencies[rounds] / own / (efficiencies * proposals).sum()


class Particles:
    """The weighted draws of all earlier rounds that lie within the latest tolerance."""

    def __init__(self, earlier: Sequence[PlannedRound]) -> None:
        done = [(plan, each.shards) for each in earlier if (plan := each.plan.read()).proposals]
        self.plans = [plan for plan, _ in done]
        abouts = [[parquet.read_about(shard.path) for shard in shards] for _, shards in done]
        self.simulations = [sum(each["simulations"] for each in own) for own in abouts]
        self.stopped = sum(each["stopped"] for own in abouts for each in own)
        parts = [parquet.concatenate(parquet.read_columns(s.path) for s in own) for _, own in done]
        columns = parquet.concatenate(parts)
        last = self.plans[-1].tolerance
        within = columns[DISTANCE] <= (math.inf if last is None else last)
        self.rounds = np.arange(len(parts)).repeat([each[DISTANCE].size for each in parts])[within]
        self.columns = {k: v[within] for k, v in columns.items() if not k.startswith(SCORE)}
        self.distances = self.columns[DISTANCE]
        self.scores = as_matrix(columns, [k for k in columns if k.startswith(SCORE)])[within]
        ratios = np.array(
            [proposal.density_over_prior(plan.mixture, self.scores) for plan in self.plans]
        )
        proposals = np.array([plan.proposals for plan in self.plans])
        self.weights = _weights(ratios, proposals, self.rounds)
        self._in_last_round = (self.rounds == len(parts) - 1) / ratios[-1]

    def size_within(self, tolerance: float) -> float:
        """Returns the effective number of draws within a tolerance."""
        near = self.distances <= tolerance
        return effective_size(self.weights[near]) if near.any() else 0.0

    def least_tolerance(self, size: float) -> float | None:
        """Returns the least tolerance that leaves `size` effective draws, or else the latest."""
        order = np.argsort(self.distances, kind="stable")
        weights = self.weights[order]
        enough = weights.cumsum() ** 2 >= size * (weights**2).cumsum()
        if not enough.any():
            return self.plans[-1].tolerance
        return float(self.distances[order[enough.argmax()]])

    def yield_within(self, tolerance: float) -> float | None:
        """Returns the last round's effective draws per simulation; None if too few to say."""
        own = self._in_last_round * (self.distances <= tolerance)
        enough = np.count_nonzero(own) >= _FEW_TO_GO_BY
        return effective_size(own) / self.simulations[-1] if enough else None


def _fit_mixture(scores: Floats, weights: Floats, rng: np.random.Generator) -> list[Component]:
    """Returns the next proposal: the prior, one broad law, and some fitted to the near draws."""
    size = scores.shape[1]
    count = 0
    if weights.size:
        count = min(int(effective_size(weights) / (10 * (size + 2))), _MOST_COMPONENTS)
    if not count:
        return [proposal.prior_component(size)]
    even_quantiles = (np.arange(_RESAMPLED) + 0.5) / _RESAMPLED
    resampled = np.searchsorted(weights.cumsum() / weights.sum(), even_quantiles)
    start = int(rng.integers(2**32))
    fitted = GaussianMixture(count, reg_covar=_LEAST_VARIANCE, random_state=start)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # any proposal gives right weights
        fitted.fit(scores[resampled])
    shares = (fitted.weights_ * (1 - proposal.PRIOR_SHARE - _BROAD)).tolist()
    near = map(proposal.halfway_to_prior, shares, fitted.means_, fitted.covariances_)
    spread = np.atleast_2d(np.cov(scores[resampled].T)) + _LEAST_VARIANCE * np.eye(size)
    broad = proposal.halfway_to_prior(_BROAD, scores[resampled].mean(axis=0), 1.5 * spread)
    return [proposal.prior_component(size, proposal.PRIOR_SHARE), broad, *near]


def _simulations_next(spec: ProposeSpec, particles: Particles) -> int:
    """Returns how many simulations the next round should run; 0 if the goal is reached.

    With no tolerance to reach, the total grows by a steady factor up to the cap. With one, the last
    round's yield says how many more are needed, and they are spread over some rounds so that the
    proposal can improve meanwhile.
    """
    analysis, done = spec.analysis, sum(particles.simulations)
    rounds_left = analysis.rounds - len(spec.earlier)
    steady = done * (max(spec.cap / done, 1) ** (1 / rounds_left) - 1)  # ends at the cap
    if analysis.tolerance is None:
        return round(steady)
    if (lacking := analysis.draws - particles.size_within(analysis.tolerance)) <= 0:
        return 0
    if not (rate := particles.yield_within(analysis.tolerance)):
        return round(max(steady, done * (_GROWTH - 1)))
    margin = 1.5 if rounds_left == 1 else 1.02  # nothing can make up for a short last round
    needed = max(lacking / rate * margin, 0.03 * done)
    steady = done * ((1 + needed / done) ** (1 / max(rounds_left - 2, 1)) - 1)
    return math.ceil(min(needed, max(steady, done * (_GROWTH - 1))))


def next_round(spec: ProposeSpec) -> Round:
    """Returns the plan of the next round, which has no proposals once the work is done."""
    size = proposal.dimensions(spec.setup)
    goal, draws = spec.analysis.tolerance, spec.analysis.draws
    mixture = [proposal.prior_component(size)]
    first = 0
    tolerance = None
    wanted = min(max(_FIRST_ROUND, 2 * draws), max(spec.cap // 4, draws))
    if spec.earlier:
        particles = Particles(spec.earlier)
        first = particles.plans[-1].first + particles.plans[-1].proposals
        wanted = min(_simulations_next(spec, particles), spec.cap - sum(particles.simulations))
        if wanted <= 0 or not spec.earlier[-1].plan.read().proposals:
            return Round(first, 0, None, mixture)
        to_fit = _TO_FIT * (size + 2)
        tolerance = particles.least_tolerance(max(to_fit, draws) if goal is None else to_fit)
        if tolerance is not None:
            tolerance = max(tolerance, goal or 0)
        near = particles.distances <= (math.inf if tolerance is None else tolerance)
        rng = numpy_generator(spec.seed, f"abc-smc {first}")
        mixture = _fit_mixture(particles.scores[near], particles.weights[near], rng)
    allowed = 1.0
    if spec.setup.constraints:
        trials = proposal.draw_scores(mixture, spec.seed, np.arange(_TRIALS))
        values = proposal.values_at(spec.setup, trials)
        allowed = satisfied(spec.setup.constraints, values, _TRIALS).mean()
    return Round(first, int(wanted / max(allowed, 1 / _TRIALS)), tolerance, mixture)


def _round_rows(particles: Particles, final: float) -> Iterator[Row]:
    """Yields a row for each round, with its number of draws within the `final` tolerance."""
    for number, (plan, simulations) in enumerate(
        zip(particles.plans, particles.simulations, strict=True)
    ):
        accepted = np.count_nonzero((particles.rounds == number) & (particles.distances <= final))
        yield {
            "round": number + 1,
            "tolerance": plan.tolerance,
            "simulations": simulations,
            "in_the_posterior": accepted,
        }


def weigh(spec: WeighSpec, observed: dict[str, float]) -> tuple[Sample, list[Row]]:
    """Returns the draws of all rounds as one weighted sample, and a row for each round."""
    particles, analysis = Particles(spec.earlier), spec.analysis
    if not particles.distances.size:
        raise ForebearError(NOTHING_TO_COMPARE)
    tolerance = analysis.tolerance
    simulations = sum(particles.simulations)
    cautions = []
    cure = "raise simulations" if simulations >= 0.95 * spec.cap else "raise rounds"
    if tolerance is None or particles.size_within(tolerance) < min(analysis.draws, 2 * _TO_FIT):
        least = particles.least_tolerance(analysis.draws if tolerance is None else 2 * _TO_FIT)
        tolerance = max(particles.distances.max() if least is None else least, tolerance or 0)
    near = particles.distances <= tolerance
    size = particles.size_within(tolerance)
    if analysis.tolerance is not None and tolerance > analysis.tolerance:
        message = f"the tolerance reached is {tolerance:.3g}, not {analysis.tolerance:g}"
        cautions.append(Caution(Code.TOLERANCE_MISSED, message, cure))
    elif size < 0.9 * analysis.draws:
        message = f"there are {size:.0f} effective draws, not {analysis.draws:,}"
        cautions.append(Caution(Code.STOPPED_SHORT, message, cure))
    if particles.stopped:
        cautions.append(rejected_warning(particles.stopped, simulations, Simulator.limit))
    columns = {name: values[near] for name, values in particles.columns.items()}
    compared = analysis.statistics or [name for name in columns if name in observed]
    closest = np.argsort(columns[DISTANCE], kind="stable")[:NEIGHBOURS]
    cautions += cloud_warnings(as_matrix(columns, compared)[closest], compared, observed)
    # The first round's share of proposals that met the constraints is the prior's.
    evidence = (
        particles.weights[near].sum() * particles.plans[0].proposals / particles.simulations[0]
    )
    diagnostics: Diagnostics = {
        "simulations": simulations,
        "accepted": int(near.sum()),
        "acceptance": evidence,
        "acceptance_mc_error": evidence / math.sqrt(size),
        "tolerance": tolerance,
        "rounds": len(particles.plans),
        "simulations_by_rejection": round(size / evidence),
    }
    weights = particles.weights[near] / particles.weights[near].sum()
    sample = Sample(columns | {WEIGHT: weights}, diagnostics, cautions)
    return sample, list(_round_rows(particles, tolerance))
