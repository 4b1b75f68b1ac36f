"""Ne from samples over time: against an exact chain, NeEstimator, and simulated populations."""

import math

import numpy as np
import pytest
from scipy import stats
from support import wright_fisher as wf
from support.stats import SIGMAS
from support.studies import ROOT

import forebear
from forebear.methods.effective_size.analysis import estimate_sizes
from forebear.methods.effective_size.diffusion import Diffusion
from forebear.methods.effective_size.likelihood import TemporalLikelihood
from forebear.methods.effective_size.moments import METHODS
from forebear.methods.effective_size.settings import EffectiveSize

SIMULATED = ROOT.parent / "shared/data/ne/temporal_simulated.gen"


def estimates(data, generations, **settings):
    found = estimate_sizes(data, EffectiveSize(method="ne", generations=generations, **settings))
    return {each.method: each for each in found.estimates[:4]}


def test_the_diffusion_keeps_the_mean_and_loses_heterozygosity_at_the_right_rate():
    diffusion = Diffusion(100)
    x = diffusion.frequencies
    mean, diversity = diffusion.expected(np.stack([x, x * (1 - x)]), 0.7)
    assert mean == pytest.approx(x, abs=1e-9)
    assert diversity == pytest.approx(x * (1 - x) * math.exp(-0.7), abs=1e-9)


def test_the_chance_of_three_samples_is_that_of_the_exact_wright_fisher_chain():
    counts, size = np.array([[12.0, 28], [20, 20], [7, 33]]), 200
    likelihood = TemporalLikelihood([counts], [0, 10, 40], math.inf)
    row = np.array([counts.T])
    chance, _ = likelihood._given_first_frequency(row, -math.log1p(-1 / (2 * size)))
    x = np.linspace(0, 1, 2 * size + 1)
    step = stats.binom.pmf(np.arange(2 * size + 1), 2 * size, x[:, None])
    first, second, third = (stats.binom.pmf(copies, 40, x) for copies in counts[:, 0])
    power = np.linalg.matrix_power
    exact = first * (power(step, 10) @ (second * (power(step, 30) @ third)))
    expected = np.interp(likelihood._diffusion.frequencies[1:-1], x, exact / exact.max())
    assert chance[0] == pytest.approx(expected, abs=0.01)


@pytest.mark.skipif(not SIMULATED.exists(), reason="the file is not part of the project")
@pytest.mark.parametrize(
    ("least", "sizes"), [(0.05, [230.6, 216.8, 160.1]), (0, [247.7, 238.6, 160.2])]
)
def test_the_moment_estimates_are_ne_estimators(least, sizes):
    found = forebear.ne(SIMULATED, generations=[0, 50], min_frequency=least)["estimates"]
    found = found.set_index("method")
    assert list(found["estimate"][list(METHODS)]) == pytest.approx(sizes, abs=0.051)
    assert found["lower"]["likelihood"] < 200 < found["upper"]["likelihood"]  # the truth


def replicates(count, size, sample, generations, plan):
    """By method: (estimate, lower, upper, warned) × replicates. Plan I samples the adults."""
    rng, found = np.random.default_rng(1), []
    for _ in range(count):
        adults, samples = wf.bred(rng, wf.founders(rng, size, 15), 5), []
        for gap in np.diff(generations, prepend=0):
            parents = wf.bred(rng, adults, gap - 1) if gap else adults
            adults = wf.offspring(rng, parents, size)
            own = rng.permutation(adults)[:sample]
            samples.append(own if plan == 1 else wf.offspring(rng, parents, sample))
        data = wf.as_data(samples, rng, 0.05)
        found.append(estimates(data, generations, census=size if plan == 1 else None))
    return {
        method: np.array(
            [(x.estimate, x.lower, x.upper, bool(x.warnings)) for x in (e[method] for e in found)]
        ).T
        for method in found[0]
    }


def long(*design):
    return pytest.param(500, *design, marks=pytest.mark.verify)


@pytest.mark.parametrize(
    ("count", "size", "sample", "generations", "plan"),
    [
        (60, 100, 50, [0, 10], 2),
        long(100, 50, [0, 10], 2),
        long(100, 50, [0, 4], 1),
        long(50, 30, [0, 20], 2),
        long(500, 50, [0, 10], 2),
        long(100, 30, [0, 5, 10, 15], 2),
    ],
)
def test_intervals_cover_and_the_likelihood_errs_least(count, size, sample, generations, plan):
    """Errors are of 1 / Ne, the amount of drift, since an estimate of Ne can be infinite."""
    found = replicates(count, size, sample, generations, plan)
    errors = {method: (size / own[0] - 1) ** 2 for method, own in found.items()}
    covered = {m: np.mean((low <= size) & (size <= high)) for m, (_, low, high, _) in found.items()}
    print({m: f"covered {covered[m]:.3f}, MSE {errors[m].mean():.4f}" for m in found})
    for method in found:
        if generations[-1] > 0.3 * size and method != "likelihood":  # past what F can measure
            assert found[method][3].mean() > 0.95
            continue
        assert abs(covered[method] - 0.95) < SIGMAS * math.sqrt(0.95 * 0.05 / count), method
    for method in METHODS:
        assert errors["likelihood"].mean() < errors[method].mean(), method


def test_samples_that_do_not_differ_give_infinity_and_a_lower_limit():
    rng = np.random.default_rng(2)
    first = wf.founders(rng, 60, 10)
    second = np.concatenate([first[:5], wf.offspring(rng, first, 55)])
    found = estimates(wf.as_data([first, second]), [0, 5])["likelihood"]
    assert (found.estimate, found.upper) == (math.inf, math.inf)
    assert 100 < found.lower < math.inf


def test_only_the_gaps_between_samples_matter_and_sizes_scale_with_them():
    rng = np.random.default_rng(3)
    first = wf.founders(rng, 80, 10)
    data = wf.as_data([first, wf.bred(rng, first, 20)])
    short, later, long = (estimates(data, each) for each in ([0, 20], [1990, 2010], [0, 200]))
    for method, found in short.items():
        assert later[method].estimate == pytest.approx(found.estimate)
        assert long[method].estimate == pytest.approx(10 * found.estimate, rel=0.01)


def test_a_sample_of_nearly_every_adult_still_gives_a_size():
    rng = np.random.default_rng(4)
    first = wf.founders(rng, 400, 15)
    data = wf.as_data([first[1:], wf.bred(rng, first, 6)[1:]])
    found = estimates(data, [0, 6], census=400)["likelihood"]
    assert 250 < found.lower < found.estimate < found.upper < 700
