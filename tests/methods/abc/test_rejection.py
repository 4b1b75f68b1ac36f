import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.abc_jobs import reference_table, statistics_file
from support.stats import SIGMAS
from support.studies import pattern, write_study

from forebear.errors import ForebearError
from forebear.methods.abc.jobs import RejectSpec
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.rejection import reject
from forebear.methods.abc.settings import Abc
from forebear.methods.exact.importance import exact_posterior
from forebear.methods.exact.settings import Exact
from forebear.models.simulator import log_likelihood_of, simulator
from forebear.posterior.summaries import mean_with_error
from forebear.study.load import load_study


def abc(**rule):
    return Abc(method="abc", distance="hellinger", **rule)


def rejector(folder, edges, keep, **changes):
    study = load_study(write_study(folder, **changes))
    setup, observed = study.setups["main"], statistics_file(folder, study.observed)
    table = reference_table(folder, setup, 3, edges, keep, abc(quantile=1).metric, observed)
    return study, lambda **rule: reject(
        RejectSpec(analysis=abc(**rule), setup=setup, seed=3, observed=observed, table=table)
    )


@given(st.lists(st.lists(st.sampled_from([0, 1, 2, 3.5, np.inf, np.nan]))), st.integers(1, 6))
def test_nearest_is_a_stable_sort_of_the_whole_stream(batches, size):
    nearest, seen = Nearest(size, 1), np.empty(0)
    for batch in batches:
        draws = np.arange(seen.size, seen.size + len(batch))
        nearest.offer(draws, np.array(batch, dtype=float), draws[:, None] * 2.0)
        seen = np.append(seen, batch)
    draws, _, rows = nearest.take()
    best = np.argsort(seen, kind="stable")[: min(size, np.isfinite(seen).sum())]
    assert draws.tolist() == sorted(best)
    assert (rows[:, 0] == 2 * draws).all()
    assert set(np.flatnonzero(seen < nearest.radius)) <= set(draws)


@pytest.mark.parametrize("rule", [{"quantile": 0.01}, {"tolerance": 2.0}])
def test_pruned_shards_give_the_answer_of_the_whole_table(tmp_path, rule):
    whole = rejector(tmp_path / "a", [0, 30_000], "all")[1](**rule)
    pruned = rejector(tmp_path / "b", [0, 7001, 22_000, 30_000], 400)[1](**rule)
    assert whole.diagnostics == pruned.diagnostics
    assert whole.diagnostics["accepted"] > 20
    for name, values in whole.columns.items():
        assert (values == pruned.columns[name]).all()


def test_an_accepted_draw_can_be_replayed(tmp_path):
    study, accept = rejector(tmp_path, [0, 5000], 100)
    columns, model = accept(quantile=0.01).columns, simulator(study.setups["main"].model)
    replayed = model.simulate(columns, 3, columns["draw"])
    assert ([columns[name] for name in model.statistics] == replayed.T).all()


@pytest.mark.parametrize(
    ("rule", "words", "cures"),
    [
        (
            {"tolerance": 0.001},
            "nearest simulation is at … raise it, run more simulations, or give a quantile",
            [{"tolerance": 2, "keep": "all"}, {"tolerance": None, "quantile": 0.01}],
        ),
        (
            {"quantile": 1e-4},
            "accepts nothing; raise it, or run more",
            [{"quantile": 0.01}, {"count": 50_000}],
        ),
        (
            {"quantile": 0.5},
            "tighten it, or raise simulations.keep",
            [{"quantile": 0.01}, {"keep": 5000}],
        ),
        (
            {"tolerance": 50},
            "tighten it, or raise simulations.keep",
            [{"tolerance": 2}, {"keep": 5000}],
        ),
    ],
)
def test_a_rule_that_cannot_be_met_has_cures(tmp_path, rule, words, cures):
    def accepted(count=5000, keep=100, **rule):
        return rejector(tmp_path, [0, count], keep)[1](**rule).diagnostics["accepted"]

    with pytest.raises(ForebearError, match=pattern(words)):
        accepted(**rule)
    assert all(accepted(**rule | cure) for cure in cures)


def test_rejection_at_tolerance_zero_is_the_exact_posterior(tmp_path):
    counts = "generation,F,MR,Mr\n1,2,2,1\n2,2,1,1\n"
    study, accept = rejector(tmp_path, [0, 600_000], 20_000, counts=counts)
    setup, ours = study.setups["main"], accept(tolerance=0)
    log_likelihood = log_likelihood_of(setup.model, study.observed, Exact(method="exact"))
    exact = exact_posterior(setup, log_likelihood, 50_000, 1)
    for name in setup.estimated:
        (a, error_a), (b, error_b) = (
            mean_with_error(s.columns[name], s.weights) for s in (ours, exact)
        )
        assert abs(a - b) < SIGMAS * np.hypot(error_a, error_b)
