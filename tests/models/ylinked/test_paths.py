import numpy as np
import pytest
from scipy import special, stats
from support.branching_twin import twin_path
from support.stats import assert_mean, same_law

from forebear.home import cases
from forebear.methods.abc.distance_settings import Distance
from forebear.methods.exact.settings import Exact
from forebear.models.simulator import log_likelihood_of, simulator
from forebear.models.ylinked.settings import YLinked
from forebear.study.load import load_study

THETA = {"m_R": 2.6, "m_r": 1.9, "alpha": 0.45, "beta": 0.2}
TABLE = [0.1, 0.2, 0, 0.4, 0.3]


def model(generations, ZR=4, Zr=3, **settings):
    start = {"ZR": ZR, "Zr": Zr}
    return YLinked(kind="ylinked", start=start, last_generation=generations, **settings)


def simulate(spec, size, theta=THETA):
    values = {name: np.full(size, float(value)) for name, value in theta.items()}
    return simulator(spec).simulate(values, 1, np.arange(size))


def log_likelihood(spec, observed, theta, **settings):
    function = log_likelihood_of(spec, observed, Exact(method="exact", **settings))
    return function({name: np.array([value]) for name, value in theta.items()})[0]


LAWS = {
    "poisson": ({}, lambda rng, m, n: rng.poisson(m, n)),
    "negative-binomial": (
        {"dispersion": 0.7},
        lambda rng, m, n: rng.negative_binomial(0.7, 0.7 / (0.7 + m), n),
    ),
    "binomial": ({"trials": 4}, lambda rng, m, n: rng.binomial(4, m / 4, n)),
    "table": ({"probabilities": TABLE}, lambda rng, m, n: rng.choice(5, n, p=TABLE)),
}


@pytest.mark.parametrize(
    ("R", "r"),
    [("poisson", "poisson"), ("negative-binomial", "table"), ("binomial", "poisson")],
)
def test_paths_match_the_couple_by_couple_twin(R, r):
    rng = np.random.default_rng(0)
    broods = (lambda n: LAWS[R][1](rng, 2.6, n), lambda n: LAWS[r][1](rng, 1.9, n))
    twin = np.array([twin_path(rng, *broods, 0.45, 0.2, 4, 3, 5) for _ in range(6000)])
    spec = model(5, offspring={"R": {"law": R, **LAWS[R][0]}, "r": {"law": r, **LAWS[r][0]}})
    assert same_law(simulate(spec, 50_000), twin)
    assert not same_law(simulate(spec, 50_000, THETA | {"beta": 0.25}), twin)


def test_mean_and_variance_at_a_hundred_billion():
    F, MR, Mr = 4 * 10**10, 7 * 10**10, 3 * 10**10
    first = {"generation": 1, "F": F, "MR": MR, "Mr": Mr}
    sons = simulate(YLinked(kind="ylinked", first_counts=first, last_generation=2), 200_000)[:, 4]
    rate = 0.55 * 0.8 * 2.6
    mean = rate * F * 0.7
    assert_mean(sons - mean, 0)
    assert_mean((sons - mean) ** 2, mean + rate**2 * F * 0.7 * 0.3 * 0.6)


def test_a_path_past_the_ceiling_is_stopped_and_infinitely_far():
    spec = model(60, ZR=50, Zr=50)
    counts = simulate(spec, 20, THETA | {"m_R": 9, "m_r": 9})
    assert np.isinf(counts[:, -4:-1]).all()
    assert 1e14 < counts[np.isfinite(counts)].max() <= 1e15
    observed = {"F_60": 5.0, "MR_60": 5.0, "Mr_60": 5.0}
    measure = simulator(spec).measure("standardized", Distance(distance="standardized"), observed)
    assert (measure(counts) == np.inf).all()


def test_distances_match_their_formulas_and_skip_what_is_missing():
    spec = model(3)
    counts = simulate(spec, 500)
    observed = {"F_1": 6, "MR_1": 4, "Mr_1": 0, "F_3": 9, "MR_3": 5, "Mr_3": 7, "new_mutants_3": 2}
    seen, ours = np.array([6, 4, 0, 9, 5, 7]), counts[:, [0, 1, 2, 6, 7, 8]]
    eligible = (counts[:, 6:9] > 0).all(axis=1)
    assert 0 < eligible.sum() < 500
    ours, last = ours[eligible], counts[eligible]
    shares = np.sqrt(ours / ours.sum(axis=1, keepdims=True)) - np.sqrt(seen / seen.sum())
    standardized = np.linalg.norm(shares, axis=1)
    mutants = abs(np.sqrt(last[:, 9] / (last[:, 9] + last[:, 7])) - np.sqrt(2 / 7))
    for settings, expected in [
        ({"distance": "hellinger"}, np.linalg.norm(np.sqrt(ours) - np.sqrt(seen), axis=1)),
        ({"distance": "standardized"}, standardized),
        ({"distance": "weighted", "gamma": 0.3}, 0.3 * standardized + 0.7 * mutants),
    ]:
        options = Distance(**settings)
        distances = simulator(spec).measure(options.distance, options, observed)(counts)
        assert distances[eligible] == pytest.approx(expected)
        assert np.isnan(distances[~eligible]).all()


@pytest.mark.parametrize(
    ("case", "new_mutants", "expected"),
    [
        ("sterile", False, -119.940179),
        ("balanced", False, -135.127281),
        ("balanced", True, -136.598461),
    ],
)
def test_reference_log_likelihoods(case, new_mutants, expected):
    study = load_study(cases()[f"ylinked-{case}"])
    spec, truth = study.setups["main"].model, study.file.truth
    ours = log_likelihood(spec, study.observed, truth, new_mutants=new_mutants)
    assert ours == pytest.approx(expected, abs=1e-5)


def test_likelihood_is_the_frequency_of_a_simulated_path():
    first = {"generation": 1, "F": 2, "MR": 2, "Mr": 2}
    spec = YLinked(kind="ylinked", first_counts=first, last_generation=3)
    path = [2, 2, 2, 1, 1, 1, 1, 1, 0]
    hits = (simulate(spec, 2_000_000)[:, :9] == path).all(axis=1)
    observed = dict(zip(spec.statistics(), path, strict=False))
    assert_mean(hits, np.exp(log_likelihood(spec, observed, THETA)))


def test_the_thinned_sum_at_large_counts_equals_the_whole_sum():
    path = [40_000, 70_000, 30_000, 43_000, 32_100, 20_500]
    observed = dict(zip(model(2).statistics(), path, strict=False))
    ZR = np.arange(10_000, 40_001)
    R, r = 2.6 * ZR, 1.9 * (40_000 - ZR)
    terms = stats.hypergeom.logpmf(ZR, 100_000, 70_000, 40_000)
    for count, mean in zip(path[3:], (0.45 * (R + r), 0.44 * R, 0.55 * (0.2 * R + r)), strict=True):
        terms += stats.poisson.logpmf(count, mean)
    assert log_likelihood(model(2), observed, THETA) == pytest.approx(special.logsumexp(terms))
