"""The joint posterior of sizes and migration rates, and tests of nested models, as in IMa.

Given a genealogy G, each integrable parameter x has the likelihood g(x) = r^c exp(−f r), where r
is x or 1 / x (`exposures.py`). It can be integrated out against its prior, to give Z. The mean of
Π g(x) / Z over the sampled genealogies is then the likelihood of any set of those parameters, with
all the others integrated out (Hey and Nielsen 2007). Twice the log of its peak over its peak under
a nested model is the *deviance*, which is referred to a chi-square law.

That mean is bumpy, so a peak found on one half of the chains is measured on the other half.

Shapes: `counts`, `exposures` and `log_integrals` are (chain, draw) for each parameter.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.files.tsv import Row
from forebear.likelihoods.deviance import TEST_COLUMNS, Nested, NestedTest, at_peak
from forebear.methods.mcmc.nested.integrable import integrable
from forebear.methods.mcmc.stored import StoredChain, by_chain
from forebear.methods.shared.convergence import as_sample
from forebear.posterior.trust import verdict
from forebear.priors.laws import cdf, quantile
from forebear.priors.settings import AnyPrior
from forebear.scenarios.setup import Setup

Values = dict[str, float]
_MOST_DRAWS, _CELLS, _TAIL = 40_000, 128, 1e-9
_STARTS, _EM_ROUNDS = 8, 100
_FEW_GENEALOGIES, _LARGE_ERROR = 50, 1.0


class Term(NamedTuple):
    """One integrable parameter's factor g(x) / Z, in each sampled genealogy."""

    power: int  # r is the parameter to this power
    bounds: tuple[float, float]
    counts: Floats
    exposures: Floats
    log_integrals: Floats  # log Z

    def log_likelihood(self, value: float | Floats) -> Floats:
        """Returns log g at a value of the parameter, for each genealogy."""
        rate = np.power(value, self.power, dtype=float)
        return np.asarray(special.xlogy(self.counts, rate) - self.exposures * rate)


def log_integrals(term: Term, prior: AnyPrior, drawn: Floats) -> Floats:
    """Returns log Z for each genealogy: its g(x), integrated against the prior.

    The sum is over cells of equal ratio. They cover where g has weight, and the value that the
    chain had `drawn` with that genealogy.
    """
    least, most = quantile(prior, np.array([_TAIL, 1 - _TAIL]))
    with np.errstate(divide="ignore", invalid="ignore"):
        # In r, g is a gamma curve. These limits lie far out in both its tails.
        spread = 7 * np.sqrt(term.counts)
        low = np.maximum(term.counts - spread, 0) / term.exposures
        high = (term.counts + spread + 25) / term.exposures
        ends = np.sort(np.power([np.nan_to_num(low), high], term.power), axis=0)
    first = np.log(np.minimum(ends[0].clip(least, most), drawn / 1.01).clip(max(least, 1e-300)))
    last = np.log(np.maximum(ends[1].clip(least, most), drawn * 1.01).clip(max=most))
    width = (last - first) / _CELLS
    total = np.full(drawn.shape, -np.inf)
    below = cdf(prior, np.exp(first))
    for cell in range(_CELLS):
        above = cdf(prior, np.exp(first + (cell + 1) * width))
        with np.errstate(divide="ignore"):
            mass = np.log(np.maximum(above - below, 0))
        height = term.log_likelihood(np.exp(first + (cell + 0.5) * width))
        total, below = np.logaddexp(total, mass + height), above
    return total


def _terms_of(chains: Sequence[StoredChain], setup: Setup) -> dict[str, Term]:
    """Returns the term of each integrable parameter, from evenly thinned draws of the chains."""
    drawn, terms = by_chain(chains), {}
    stride = math.ceil(len(chains) * len(chains[0].exposures) / _MOST_DRAWS)
    recorded = np.array([chain.exposures[::stride] for chain in chains])
    for k, (name, power) in enumerate(integrable(setup).items()):
        prior = setup.priors[name]
        counts, exposures = np.moveaxis(recorded[:, :, k], -1, 0)
        term = Term(power, prior.bounds, counts, exposures, np.zeros(counts.shape))
        integrals = log_integrals(term, prior, drawn[name][:, ::stride])
        terms[name] = term._replace(log_integrals=integrals)
    return terms


def _log_weights(terms: Mapping[str, Term], values: Values) -> Floats:
    """Returns each genealogy's log of Π g(x) / Z, over the parameters that have `values`."""
    parts = (
        terms[name].log_likelihood(x) - terms[name].log_integrals for name, x in values.items()
    )
    return np.asarray(sum(parts))


def _best_given(terms: Mapping[str, Term], nested: Nested, weights: Floats) -> Values:
    """Returns EM's next values, given a weight for each genealogy.

    A rate is its events over their exposure, pooled where the nested model ties parameters.
    """
    values = {name: x for name, x in nested.items() if not isinstance(x, str)}
    for name in terms.keys() - nested.keys():
        tied = [name, *(other for other, equal in nested.items() if equal == name)]
        count = sum(np.vdot(weights, terms[each].counts) for each in tied)
        exposure = sum(np.vdot(weights, terms[each].exposures) for each in tied)
        rate = max(count, 1e-100) / max(exposure, 1e-100)
        low, high = zip(*(terms[each].bounds for each in tied), strict=True)
        best = np.clip(rate ** terms[name].power, max(low), min(high))
        values |= dict.fromkeys(tied, float(best))
    return {name: values[name] for name in terms}


def _peak(terms: Mapping[str, Term], nested: Nested, chains: slice) -> Values:
    """Returns the likeliest values under a nested model, by EM on some of the chains."""
    own = {
        name: Term(power, bounds, *(each[chains].ravel() for each in by_genealogy))
        for name, (power, bounds, *by_genealogy) in terms.items()
    }
    size, found = next(iter(own.values())).counts.size, []
    for part in np.array_split(np.arange(size), 4 * _STARTS)[::4]:
        weights = np.bincount(part, minlength=size) / max(part.size, 1)
        for _ in range(_EM_ROUNDS):
            logs = _log_weights(own, values := _best_given(own, nested, weights))
            if logs.max() == -np.inf:
                break
            weights = special.softmax(logs)
        found.append((special.logsumexp(logs), values))
    return max(found, key=lambda each: each[0])[1]


def _crossed(terms: Mapping[str, Term], nested: Nested) -> Floats:
    """Returns each chain's log weights, at the peak of the chains in the other half."""
    logs = np.empty(next(iter(terms.values())).counts.shape)
    for half in range(2):
        logs[half::2] = _log_weights(terms, _peak(terms, nested, slice(1 - half, None, 2)))[half::2]
    return logs


def _effective(logs: Floats) -> float:
    """Returns the effective number of genealogies with these log weights."""
    return float(1 / (special.softmax(logs) ** 2).sum())


def _without_migration(terms: Mapping[str, Term], nested: Nested, setup: Setup) -> Floats:
    """Returns the log weights that the genealogies would have, had they no event at a rate of 0."""
    emptied = dict(terms)
    for name in (name for name, x in nested.items() if x == 0):
        term, prior = terms[name], setup.priors[name]
        term = term._replace(counts=0 * term.counts)
        least = np.full(term.counts.shape, quantile(prior, np.array(0.01)))
        emptied[name] = term._replace(log_integrals=log_integrals(term, prior, least))
    return _crossed(emptied, nested)


def _compare(terms: Mapping[str, Term], nested: Nested, setup: Setup, effective: float) -> Row:
    """Returns the row that tests a nested model, given `effective` independent genealogies."""
    named = {*nested, *nested.values()}
    terms = {name: term for name, term in terms.items() if name in named}
    warnings = []
    full, reduced = _crossed(terms, {}), _crossed(terms, nested)
    if is_bound := reduced.max() == -np.inf:  # then their share is under 3 / n, at 95 %
        reduced = _without_migration(terms, nested, setup) + math.log(min(3 / effective, 1))
        bound = "every sampled genealogy has such migration, so the deviance is at least this"
        warnings.append(Caution(Code.ROUGH_TEST, bound))
    deviance = max(2 * (special.logsumexp(full) - special.logsumexp(reduced)), 0.0)
    batches = np.array_split(special.softmax(full) - special.softmax(reduced), 4, axis=1)
    parts = np.concatenate([batch.sum(axis=1) for batch in batches])
    error = 2 * float(parts.std(ddof=1)) * math.sqrt(parts.size)
    fewest = min(_effective(full), _effective(reduced))
    if not is_bound and (fewest < _FEW_GENEALOGIES or error > _LARGE_ERROR):
        rough = "few sampled genealogies fit it, so the deviance is rough"
        warnings.append(Caution(Code.ROUGH_TEST, rough, "run the chains longer"))
    test = NestedTest.of(nested, float(deviance), error)
    return {
        **test.columns(),
        "effective_genealogies": fewest,
        **at_peak(_peak(terms, nested, slice(None))),
        "warning": warnings or test.migration_warnings(),
    }


def nested_rows(
    chains: Sequence[StoredChain], setup: Setup, models: Mapping[str, Nested]
) -> Iterator[Row]:
    """Yields a row for the full model's peak, and then one that tests each nested model."""
    terms, sample = _terms_of(chains, setup), as_sample(by_chain(chains), {})
    highest = _peak(terms, {}, slice(None))
    carrying = _effective(_log_weights(terms, highest))
    rough = Caution(
        Code.ROUGH_TEST, "few sampled genealogies lie near the full model's peak, so it is rough"
    )
    tests = dict.fromkeys(TEST_COLUMNS, "")
    first: Row = tests | {"effective_genealogies": carrying} | at_peak(highest)
    yield {"model": "full", **first, "warning": [rough] if carrying < _FEW_GENEALOGIES else []}
    for name, nested in models.items():
        row = _compare(terms, nested, setup, sample.effective_draws())
        if verdict(sample) != "converged":
            row["warning"].append(Caution(Code.NOT_CONVERGED, "the chains have not converged"))
        warnings = [each.about(f"model {name}") for each in row["warning"]]
        yield {"model": name, **dict.fromkeys(first, ""), **row, "warning": warnings}
