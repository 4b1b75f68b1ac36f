"""Branches under steps of several repeats, against the inverse of their Fourier transform."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from support.stats import ALPHA, fit_p_value

from forebear.methods.mcmc import branches, long_steps
from forebear.random.streams import new_stream, seek

WIDTH = 2**15
SIZES = np.arange(WIDTH) - WIDTH // 2


def exact(p, single, x):
    """Of each of SIZES."""
    turn = np.exp(2j * np.pi * np.arange(WIDTH) / WIDTH)
    step = (single * turn + (1 - single) * (1 - p) * turn / (1 - p * turn)).real
    return np.fft.fftshift(np.fft.ifft(np.exp(x * (step - 1))).real).clip(0)


def steps(p, single):
    return long_steps.Steps(float(p), float(single), *long_steps.new_tables())


@numba.njit
def log_transition(law, d, x):
    long_steps.tabulate(law)
    return branches.log_of(branches.transition(0, law, 0, d, x))


@numba.njit
def drawn(law, end, x, y, out):
    rng = new_stream()
    seek(rng, (1, 2), 0, 0)
    long_steps.tabulate(law)
    for i in range(out.shape[1]):
        out[0, i] = branches.allele_between(rng, 0, law, 0, end, x, y)
        out[1, i] = branches.allele_beyond(rng, 0, law, 0, x)


@settings(max_examples=300)
@given(st.floats(0.001, 0.9), st.sampled_from([0, 0.7]), st.integers(-60, 60), st.floats(-7, 8))
def test_a_branch_has_the_exact_probability(p, single, d, log_x):
    ours = np.exp(log_transition(steps(p, single), d, np.exp(log_x)))
    expected = exact(p, single, np.exp(log_x))[WIDTH // 2 + d]
    assert ours == pytest.approx(expected, rel=1e-7, abs=1e-13)


@pytest.mark.parametrize(("d", "x"), [(200, 30.0), (1500, 3000.0), (0, 90_000.0)])
def test_far_out_the_least_p_gives_single_steps(d, x):
    ours = log_transition(steps(1e-12, 0), d, x)
    assert ours == pytest.approx(np.log(special.ive(d, x)), abs=1e-6)


@pytest.mark.parametrize(
    ("p", "single", "end", "x", "y"),
    [(0.6, 0, 0, 0.6, 0.4), (0.3, 0, -5, 0.5, 2), (0.8, 0.7, 9, 1, 0.3), (0.5, 0, 70, 700, 400)],
)
def test_alleles_within_and_beyond_a_branch(p, single, end, x, y):
    out = np.empty((2, 20_000), dtype=np.int64)
    drawn(steps(p, single), end, float(x), float(y), out)
    free = exact(p, single, x)
    bridge = free * np.roll(exact(p, single, y), end)
    assert fit_p_value(out[0], SIZES, bridge / bridge.sum()) > ALPHA
    assert fit_p_value(out[1], SIZES, free) > ALPHA
    assert fit_p_value(out[0], SIZES, free) < ALPHA  # the far end matters
