"""Lanes against NumPy, and their variates against their laws."""

import numba
import numpy as np
import pytest
from scipy import stats
from support.stats import ALPHA, assert_mean, fit_p_value

from forebear.random import lanes, vector
from forebear.random.lanes import WIDTH
from forebear.random.streams import new_stream, seek


@numba.njit
def logarithms(values, logs, shifted):
    for at in range(0, values.size, WIDTH):
        lanes.store(logs, at, vector.log(lanes.load(values, at, WIDTH)))
        lanes.store(shifted, at, vector.log1p(lanes.load(values, at, WIDTH)))


@numba.njit
def variates(bound, exponentials, whole):
    shared, rng = new_stream(), new_stream()
    seek(shared, (1, 2), 0, 0)
    for at in range(0, whole.size, WIDTH):
        if at % 64 == 0:
            vector.seed_lanes(rng, shared)
        lanes.store(exponentials, at, vector.exponentials(rng))
        lanes.store(whole, at, vector.below(rng, lanes.full(bound, np.int32, WIDTH)))


@numba.njit
def poissons(means, limit, out):
    rng = new_stream()
    seek(rng, (1, 2), 0, 0)
    return vector.fill_poissons(rng, means, means.size - 3, 1.0, limit, out)


@numba.njit
def chances(means, none, some):
    for at in range(0, means.size, WIDTH):
        first, second = vector._none_and_some(lanes.load(means, at, WIDTH), 5)
        lanes.store(none, at, first)
        lanes.store(some, at, second)


def test_sums_masks_and_the_transposition():
    @numba.njit
    def work(values, running, columns):
        own = lanes.load(values, 0, WIDTH)
        lanes.store_where(own > 0, running, 0, lanes.running_total(own))
        lanes.transpose_eight(values, 0, columns, 2)
        return lanes.total(own), lanes.least(own), lanes.count_bits(lanes.as_bits(own > 0))

    values = np.random.default_rng(0).integers(-9, 9, 64, dtype=np.int32)
    running, columns, own = np.zeros(16, np.int32), np.zeros((8, 11), np.int32), values[:16]
    assert work(values, running, columns) == (own.sum(), own.min(), (own > 0).sum())
    assert (running == own.cumsum() * (own > 0)).all()
    assert (columns[:, 2:10] == values.reshape(8, 8).T).all()


def test_logarithms_and_exponentials_have_single_precision():
    values = (10 ** np.random.default_rng(0).uniform(-18, 18, 16_000)).astype(np.float32)
    logarithms(values, first := values.copy(), second := values.copy())
    np.testing.assert_allclose(first, np.log(values.astype(float)), rtol=5e-7)
    np.testing.assert_allclose(second, np.log1p(values.astype(float)), rtol=5e-7)
    values = np.geomspace(1e-9, 16, 16_000, dtype=np.float32)
    chances(values, first, second)
    np.testing.assert_allclose(first, np.exp(-values.astype(float)), rtol=1e-5)
    np.testing.assert_allclose(second, -np.expm1(-values.astype(float)), rtol=2e-6)


def test_exponentials_and_whole_numbers_follow_their_laws_and_not_each_other():
    exponentials, whole = np.zeros(2**20, np.float32), np.zeros(2**20, np.int32)
    variates(37, exponentials, whole)
    assert stats.kstest(exponentials, "expon").pvalue > ALPHA
    assert fit_p_value(whole, np.arange(37), np.full(37, 1 / 37)) > ALPHA
    for lag in (1, 2, 16, 64):
        assert_mean(exponentials[lag:] * exponentials[:-lag], 1)
    assert_mean(exponentials * whole, 18)


@pytest.mark.parametrize("means", [[1e-3], [0.45], [0.1, 3], [0, 15.9, 16.1], [0.3, 900]])
def test_poisson_counts_whatever_shares_their_lanes(means):
    repeated = np.resize(np.array(means, np.float32), 3 * 2**17)
    counts = np.zeros(repeated.size, np.int32)
    assert poissons(repeated, 10**9, counts) == counts.sum()
    for first, mean in enumerate(means):
        own, support = counts[first : -3 : len(means)], np.arange(2000)
        assert_mean(own, mean)
        assert not mean or fit_p_value(own, support, stats.poisson.pmf(support, mean)) > ALPHA
    assert poissons(repeated + 20, 10**6, counts) == -1
