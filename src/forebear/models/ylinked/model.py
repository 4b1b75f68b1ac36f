"""The branching process behind the interface of `models/simulator.py`."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.counts import KINDS, NEW_MUTANTS
from forebear.models.interface import Observed
from forebear.models.simulator import LogLikelihood, Measure, Simulator, Values
from forebear.models.ylinked import paths
from forebear.models.ylinked import settings as ylinked
from forebear.models.ylinked.distances import path_distances
from forebear.models.ylinked.likelihood import log_likelihoods
from forebear.models.ylinked.options import DistanceOptions, LikelihoodOptions
from forebear.random.streams import stream_key
from forebear.settings.base import Section


def _law(law: ylinked.AnyLaw) -> paths.CompiledLaw:
    match law:
        case ylinked.NegativeBinomialLaw():
            return paths.CompiledLaw(paths.NEGATIVE_BINOMIAL, float(law.dispersion), np.empty(0))
        case ylinked.BinomialLaw():
            return paths.CompiledLaw(paths.BINOMIAL, float(law.trials), np.empty(0))
        case ylinked.TableLaw():
            table = np.trim_zeros(np.array(law.probabilities), "b")
            hazards = table / table[::-1].cumsum()[::-1]
            return paths.CompiledLaw(paths.TABLE, table.size - 1.0, hazards)
    return paths.CompiledLaw(paths.POISSON, 0.0, np.empty(0))


def _parameter_rows(values: Values) -> Floats:
    unused = np.zeros(len(values["alpha"]))  # a table of probabilities needs no mean
    rows = [values.get(name, unused) for name in ("m_R", "m_r", "alpha", "beta")]
    return np.array(rows, dtype=np.float64)


class BranchingSimulator(Simulator):
    """The simulator of the Y-linked model, whose statistics are the counts along a path."""

    limit = f"passed the ceiling of {paths.CEILING:.0e} individuals"

    def __init__(self, model: ylinked.YLinked) -> None:
        self.statistics = model.statistics()
        self.block = max(64, 2**17 // len(self.statistics))
        self._laws = _law(model.offspring.R), _law(model.offspring.r)
        if first := model.first_counts:
            self._start = paths.Start(True, first.F, first.MR, first.Mr)
        elif model.start:
            self._start = paths.Start(False, 0, model.start.ZR, model.start.Zr)

    def _run(self, values: Values, seed: int, draws: Ints, couples: Floats) -> Floats:
        counts = np.zeros((draws.size, len(self.statistics)))
        key, rows = stream_key(seed, "paths"), _parameter_rows(values)
        paths.simulate_paths(key, np.array(draws), rows, *self._laws, self._start, counts, couples)
        return counts

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        return self._run(values, seed, draws, np.zeros((0, 0, 0)))

    def couples(self, values: Values, seed: int, draws: Ints) -> Floats:
        """Returns (ZR, Zr) with shape (draws, generations, 2), and NaN past the ceiling."""
        couples = np.zeros((draws.size, len(self.statistics) // 3, 2))
        females = self._run(values, seed, draws, couples)[:, :-1:3]
        couples[np.isinf(females)] = np.nan
        return couples

    def measure(self, distance: str, options: Section, observed: Observed) -> Measure:
        row = np.array([observed.get(name, np.nan) for name in self.statistics])
        columns = np.flatnonzero(~np.isnan(row[:-1]))
        standardize = distance != "hellinger"
        roots = np.sqrt(row[columns] / (max(row[columns].sum(), 1) if standardize else 1))
        assert isinstance(options, DistanceOptions)
        gamma = 1.0 if options.gamma is None else options.gamma

        def distances(counts: Floats) -> Floats:
            out = np.empty(len(counts))
            path_distances(counts, row, columns, roots, standardize, gamma, out)
            return out

        return distances


simulator = BranchingSimulator


def log_likelihood(model: ylinked.YLinked, observed: Observed, options: Section) -> LogLikelihood:
    """Returns the exact log likelihood of the generations that `options` chooses."""
    assert isinstance(options, LikelihoodOptions)
    seen = ylinked.generations_of(observed)
    first, last = options.generations or (seen[0], seen[-1])
    kinds = (*KINDS, NEW_MUTANTS)
    rows = [[observed.get(f"{kind}_{n}", -1) for kind in kinds] for n in range(first, last + 1)]
    counts = np.array(rows, dtype=np.int64)
    if not options.new_mutants:
        counts[:, kinds.index(NEW_MUTANTS)] = -1

    def evaluate(values: Values) -> Floats:
        out = np.empty(len(values["alpha"]))
        log_likelihoods(counts, _parameter_rows(values), out)
        return out

    return evaluate
