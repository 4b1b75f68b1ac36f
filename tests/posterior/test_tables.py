from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy import stats
from support.studies import YLINKED, uniform
from support.warned import text_of

from forebear.posterior import summaries, trust
from forebear.posterior.density import marginal, mode
from forebear.posterior.origin import Origin
from forebear.posterior.result import Result
from forebear.posterior.sample import Sample
from forebear.posterior.tables import estimate_rows, mse_rows
from forebear.priors.settings import Prior
from forebear.report.comparison import comparison_rows
from forebear.scenarios.setup import Setup
from forebear.study.published import Published

parse = TypeAdapter(Prior).validate_python


def even(size):
    return np.full(size, 1 / size)


def grid_of(law, size=20_000):
    return law.ppf((np.arange(size) + 0.5) / size)


def result(size=1000, m_R=(2, 4)):
    setup = Setup(model=YLINKED["model"], priors=YLINKED["priors"])
    columns = {
        "m_R": np.linspace(*m_R, size),
        "m_r": np.where(np.arange(size) < 0.8 * size, 0.0, 5.0),
        "alpha": np.linspace(0.4, 0.6, size),
    }
    return Result("a", "abc", Origin.ACCEPTED, "main", setup, Sample(columns))


def test_intervals_of_an_exponential():
    values = grid_of(stats.expon)
    interval = summaries.highest_density_interval(values, even(values.size))
    assert interval == pytest.approx((0, -np.log(0.05)), abs=0.003)


def test_monte_carlo_errors_are_the_spread_over_repeats():
    rng, means, uppers = np.random.default_rng(0), [], []
    for _ in range(400):
        values = rng.normal(0, 1.5, 2000)
        weights = stats.norm.pdf(values) / stats.norm.pdf(values, 0, 1.5)
        means.append(summaries.mean_with_error(values, weights / weights.sum()))
        uppers.append(summaries.quantile_with_error(values, weights / weights.sum(), 0.975))
    for estimates, errors in (np.transpose(means), np.transpose(uppers)):
        assert errors.mean() == pytest.approx(estimates.std(), rel=4 / np.sqrt(2 * 400))


def test_a_density_stays_inside_its_bounds_and_leaves_the_mass_out():
    values = np.append(np.zeros(5000), grid_of(stats.uniform, 15_000))
    prior = parse(uniform(0, 1) | {"point_mass": {"at": 0, "weight": 0.5}})
    shape = marginal(values, even(values.size), prior)
    assert shape.mass == pytest.approx(0.25)
    assert (shape.grid[0], shape.grid[-1]) == (0, 1)
    assert shape.height == pytest.approx(0.75, rel=0.01)


def test_mode():
    values = grid_of(stats.beta(3, 6))
    assert mode(values, even(values.size), parse(uniform(0, 1))) == pytest.approx(2 / 7, abs=0.01)


def test_estimates_mse_and_verdicts():
    rows = {row["parameter"]: row for row in estimate_rows([result()])}
    assert list(rows) == ["m_R", "m_r", "alpha", "p_sterile"]
    assert (rows["m_R"]["lower"], rows["m_R"]["upper"]) == pytest.approx((2.05, 3.95), abs=0.003)
    assert (rows["m_r"]["estimate"], rows["m_r"]["mode"]) == pytest.approx((1, 0))
    wilson = stats.binomtest(800, 1000).proportion_ci(method="wilson")
    assert (rows["p_sterile"]["lower"], rows["p_sterile"]["upper"]) == pytest.approx(
        wilson, abs=1e-4
    )
    assert not any(row["warnings"] for row in rows.values())
    truth = {"m_R": 2, "m_r": 3}
    known = replace(result(), truth=truth)
    averaged, apart = (list(mse_rows([known], truth, names))[1] for names in ([known.name], []))
    assert (averaged["mse"], apart["mse"]) == (pytest.approx(2.5), None)
    assert apart["relative_mse"] == pytest.approx(((1 / 2) ** 2 + (2 / 3) ** 2) / 2)
    values = [
        {"analysis": "a", "parameter": "m_R", "value": x, "tolerance": 0.1} for x in (3.05, 3.2)
    ]
    compared = comparison_rows({"estimates": rows.values()}, Published(source="", values=values))
    assert [row["verdict"] for row in compared] == ["agrees", "differs"]


def test_a_point_mass_is_compared_with_the_exact_one_on_its_own():
    def warned(abc_m_r, exact_m_r):
        found, exact = result(), replace(result(), origin=Origin.EXACT, name="exact")
        found.sample.columns["m_r"][:], exact.sample.columns["m_r"][:] = abc_m_r, exact_m_r
        rows = [row for row in estimate_rows([found, exact]) if row["analysis"] == found.name]
        return [row["parameter"] for row in rows if "exact" in text_of(row["warnings"])]

    assert warned(4.6, 3.9) == ["m_r"]  # both say that the mutant is not sterile
    assert warned(0, 3.9) == ["m_r", "p_sterile"]


def test_weak_results_say_so():
    assert "only 50 draws" in text_of(next(estimate_rows([result(size=50)]))["warnings"])
    assert "upper bound (6)" in text_of(next(estimate_rows([result(m_R=(5.5, 6))]))["warnings"])


@pytest.mark.parametrize("constraint", ["alpha * m_R < 2", "1 > 2 - alpha * m_R > 0"])
def test_a_posterior_against_a_constraint_says_so(constraint):
    setup = Setup(model=YLINKED["model"], priors=YLINKED["priors"], constraints=[constraint])

    def warned(m_R):
        found = replace(result(m_R=m_R), setup=setup)
        found.sample.columns["alpha"][:] = 0.5
        rows = estimate_rows([found])
        return [row["parameter"] for row in rows if constraint in text_of(row["warnings"])]

    assert warned((3.9, 4)) == ["m_R", "alpha"]
    assert warned((2.5, 3.5)) == []


def test_the_prior_is_drawn_once_for_all_the_parameters_of_a_result(monkeypatch):
    calls, draw = [], trust.constrained_draws
    monkeypatch.setattr(trust, "constrained_draws", lambda *terms: calls.append(1) or draw(*terms))
    setup = Setup(model=YLINKED["model"], priors=YLINKED["priors"], constraints=["alpha < m_R"])
    assert len(list(estimate_rows([replace(result(), setup=setup)]))) == 4
    assert len(calls) == 1
