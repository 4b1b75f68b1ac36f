"""Mutation along a branch, against Bessel functions, Fourier transforms and matrix exponentials."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, special, stats
from support.stats import ALPHA, SIGMAS, fit_p_value

from forebear.methods.mcmc.mutation import branches, step_table
from forebear.random.streams import new_stream, seek

WIDTH = 2**15
SIZES = np.arange(WIDTH) - WIDTH // 2


def exact(p, single, x, weights=(1, 1, 1)):
    """Of each of SIZES. Each mutation, long step and repeat multiplies it by its weight."""
    (each, longer, repeat), turn = weights, np.exp(2j * np.pi * np.arange(WIDTH) / WIDTH)
    one, geometric = repeat * turn, (1 - single) * (1 - p)
    step = (single + geometric) * one + longer * geometric * p * one**2 / (1 - p * one)
    return np.fft.fftshift(np.fft.ifft(np.exp(x * (each * step.real - 1))).real).clip(0)


def steps(p=0, single=0):
    return step_table.StepLaw(float(p), float(single), *step_table.new_tables())


@numba.njit
def transition(alleles, law, d, x):
    step_table.tabulate(law)
    return branches.transition(alleles, law, 0, d, x)


@numba.njit
def _draw(alleles, law, end, x, y, out):
    rng = new_stream()
    seek(rng, (1, 2), 0, 0)
    step_table.tabulate(law)
    for i in range(out.shape[1]):
        out[0, i] = branches.allele_between(rng, alleles, law, 0, end, x, y)
        out[1, i] = branches.allele_beyond(rng, alleles, law, 0, x)
        out[2, i], out[3, i], out[4, i] = branches.mutations_on(rng, alleles, law, 0, end, x + y)


def drawn(alleles, law, end, x, y):
    out = np.empty((5, 20_000), dtype=np.int64)
    _draw(alleles, law, end, float(x), float(y), out)
    return out[0], out[1], out[2:]


@settings(max_examples=400)
@given(st.integers(0, 120), st.floats(-7, 12))
def test_single_steps_are_bessel_functions(d, log_x):
    expected = special.ive(d, np.exp(log_x))
    assert transition(0, steps(), d, np.exp(log_x)) == pytest.approx(expected, 1e-7, 1e-290)


@settings(max_examples=400)
@given(st.floats(0.001, 0.95), st.sampled_from([0, 0.7]), st.integers(-60, 60), st.floats(-7, 7))
def test_long_steps_have_the_exact_probability(p, single, d, log_x):
    expected = exact(p, single, np.exp(log_x))[WIDTH // 2 + d]
    assert transition(0, steps(p, single), d, np.exp(log_x)) == pytest.approx(expected, 1e-7, 1e-13)


@pytest.mark.parametrize(("d", "x"), [(200, 30.0), (1500, 3000.0), (0, 90_000.0)])
def test_far_out_the_least_p_gives_single_steps(d, x):
    assert transition(0, steps(1e-12), d, x) == pytest.approx(special.ive(d, x), 1e-6, 0)


@pytest.mark.parametrize(
    ("p", "single", "end", "x", "y"),
    [
        (0, 0, 0, 0.3, 0.5),
        (0, 0, -3, 0.5, 2),
        (0, 0, 7, 300, 100),
        (0.6, 0, 0, 0.6, 0.3),
        (0.3, 0, -5, 0.5, 2),
        (0.7, 0, 11, 9, 6),
        (0.8, 0.7, 9, 1, 0.3),
        (0.5, 0.3, 70, 700, 400),
    ],
)
def test_what_happens_within_and_beyond_a_stepwise_branch(p, single, end, x, y):
    within, beyond, tallies = drawn(0, steps(p, single), end, x, y)
    free = exact(p, single, x)
    bridge = free * np.roll(exact(p, single, y), end)
    assert fit_p_value(within, SIZES, bridge / bridge.sum()) > ALPHA
    assert fit_p_value(beyond, SIZES, free) > ALPHA
    assert fit_p_value(within, SIZES, free) < ALPHA  # the far end matters
    for counts, nudge in zip(tallies, 1e-5 * np.eye(3), strict=True):
        up, down = (exact(p, single, x + y, 1 + by)[WIDTH // 2 + end] for by in (nudge, -nudge))
        mean = np.log(up / down) / 2e-5
        assert abs(counts.mean() - mean) < SIGMAS * stats.sem(counts) + 1e-6


@pytest.mark.parametrize("end", [0, 2])
def test_k_allele_branches(end):
    rates = np.ones((4, 4)) / 4 - np.eye(4)
    before, after, whole = (linalg.expm(x * rates) for x in (0.4, 0.9, 1.3))
    assert transition(4, steps(), end, 1.3) == pytest.approx(whole[0, end])
    within, beyond, (redraws, *_) = drawn(4, steps(), end, 0.4, 0.9)
    assert fit_p_value(within, np.arange(4), before[0]) < ALPHA  # the far end matters
    assert fit_p_value(within, np.arange(4), before[0] * after[:, end] / whole[0, end]) > ALPHA
    assert fit_p_value(beyond, np.arange(4), before[0]) > ALPHA
    counts = np.arange(30)
    joint = stats.poisson.pmf(counts, 1.3) * np.where(counts, 1 / 4, end == 0)
    assert fit_p_value(redraws, counts, joint / whole[0, end]) > ALPHA
