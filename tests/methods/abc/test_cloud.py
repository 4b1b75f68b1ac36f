"""The test of whether any simulation comes near the data."""

import numpy as np
import pytest

from forebear.methods.abc.cloud import cloud_warnings


def warnings(table, data, accepted=200):
    nearest = table[np.argsort((((table - data) / table.std(0)) ** 2).sum(1))[:accepted]]
    names = [f"s{n}" for n in range(len(data))]
    return cloud_warnings(nearest, names, dict(zip(names, data, strict=True)))


def banana(rng, count, statistics):
    """All the statistics follow one parameter, along a curve."""
    theta = rng.uniform(1, 3, (count, 1))
    return theta ** np.linspace(1, 2, statistics) * rng.normal(1, 0.03, (count, statistics))


@pytest.mark.parametrize("statistics", [1, 2, 5, 20])
def test_data_from_the_model_are_hardly_ever_flagged(statistics):
    rng = np.random.default_rng(1)
    table = banana(rng, 5000, statistics)
    assert sum(bool(warnings(table, data)) for data in banana(rng, 100, statistics)) <= 2


def test_data_usual_in_each_statistic_but_not_in_both_are_flagged():
    table = banana(np.random.default_rng(1), 5000, 2)
    assert "no simulation comes near" in str(warnings(table, np.array([1.5, 6.0]))[0])
    assert not warnings(table, np.array([2.45, 6.0]))


def test_counts_that_tie_are_no_gap():
    table = np.random.default_rng(1).poisson(3, (5000, 1)).astype(float)
    assert not warnings(table, np.array([3.0]))
    assert "s0 is 40" in str(warnings(table, np.array([40.0]))[0])
