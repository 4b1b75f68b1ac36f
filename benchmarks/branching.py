"""Whole 15-generation paths under the slides' prior, on one core."""

import logging
from collections.abc import Iterator

import numpy as np
import pyabc

from benchmarks.timing import Row, against, seconds_each
from forebear.arrays import Floats
from forebear.home import cases
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_batches, draw_prior
from forebear.study.load import load_study

GENERATIONS = 15
PATHS = 1_000_000
NUMPY_URN_LIMIT = 10**9
RNG = np.random.default_rng(1)


def numpy_paths(m_R: Floats, m_r: Floats, alpha: Floats, beta: Floats) -> Floats:
    """Vectorised over paths, dropping those that die out.

    Past NumPy's limit on urns it draws a binomial, which is wrong but cheaper.
    """
    counts = np.zeros((GENERATIONS, 3, m_R.size))
    alive = np.arange(m_R.size)
    ZR = Zr = np.full(m_R.size, 10)
    male = 1 - alpha
    rates = np.array(
        [alpha * m_R, alpha * m_r, male * (1 - beta) * m_R, male * beta * m_R, male * m_r]
    )
    for generation in counts:
        F = RNG.poisson(rates[0] * ZR + rates[1] * Zr)
        MR = RNG.poisson(rates[2] * ZR)
        Mr = RNG.poisson(rates[3] * ZR + rates[4] * Zr)
        generation[:, alive] = F, MR, Mr
        M, ZR = MR + Mr, MR.copy()
        scarce = F < M
        small = np.flatnonzero(scarce & (M < NUMPY_URN_LIMIT))
        large = np.flatnonzero(scarce & (M >= NUMPY_URN_LIMIT))
        ZR[small] = RNG.hypergeometric(MR[small], Mr[small], F[small])
        ZR[large] = RNG.binomial(F[large], MR[large] / M[large])
        couples = np.minimum(F, M)
        left = np.flatnonzero(couples)
        alive, rates, ZR, Zr = alive[left], rates[:, left], ZR[left], (couples - ZR)[left]
    return counts


def one_path(parameters: dict[str, float]) -> dict[str, Floats]:
    m_R, m_r, alpha, beta, phi, u = (
        parameters[k] for k in ("m_R", "m_r", "alpha", "beta", "phi", "u")
    )
    m_r, male = (0 if u < phi else m_r), 1 - alpha
    counts, ZR, Zr = np.zeros((GENERATIONS, 3)), 10, 10
    for generation in counts:
        F = RNG.poisson(alpha * (ZR * m_R + Zr * m_r))
        MR = RNG.poisson(male * (1 - beta) * ZR * m_R)
        Mr = RNG.poisson(male * (beta * ZR * m_R + Zr * m_r))
        generation[:] = F, MR, Mr
        ZR, M = MR, MR + Mr
        if F < M:
            ZR = RNG.hypergeometric(MR, Mr, F) if M < NUMPY_URN_LIMIT else RNG.binomial(F, MR / M)
        Zr = min(F, M) - ZR
        if ZR + Zr == 0:
            break
    return {"counts": counts.ravel()}


def pyabc_rejection(observed: Floats) -> int:
    """One population at a fixed tolerance. So few are accepted that storing them costs little."""
    logging.getLogger("ABC").setLevel(logging.ERROR)
    widths = {"m_R": 10, "m_r": 10, "alpha": 1, "beta": 1, "phi": 1, "u": 1}
    prior = pyabc.Distribution(
        **{name: pyabc.RV("uniform", 0, top) for name, top in widths.items()}
    )
    sampler = pyabc.ABCSMC(
        one_path,
        prior,
        lambda a, b: np.linalg.norm(np.sqrt(a["counts"]) - np.sqrt(b["counts"])),
        population_size=25,
        eps=pyabc.ConstantEpsilon(15),
        sampler=pyabc.SingleCoreSampler(),
    )
    sampler.new("sqlite://", {"counts": observed})
    return sampler.run(max_nr_populations=1).total_nr_simulations


def rows() -> Iterator[Row]:
    study = load_study(cases()["ylinked-balanced"])
    setup = study.setups["main"]
    model = simulator(setup.model)
    measure = model.measure("hellinger", study.file.analyses["hellinger"], study.observed)
    observed = np.array([study.observed[name] for name in model.statistics[:-1]])
    ours_blocks, numpy_blocks = (
        [(draws, draw_prior(setup.priors, [], 1, draws)) for draws in draw_batches(0, PATHS, size)]
        for size in (2048, 16_384)  # each side's fastest block size
    )

    def ours() -> int:
        return sum(len(model.simulate(values, 1, draws)) for draws, values in ours_blocks)

    def vectorised() -> int:
        return sum(numpy_paths(**values).shape[2] for _, values in numpy_blocks)

    def our_rejection() -> int:
        for draws in draw_batches(0, PATHS, 4096):
            distances = measure(model.simulate(draw_prior(setup.priors, [], 1, draws), 1, draws))
            np.flatnonzero(distances <= 15)
        return PATHS

    mine, peer = seconds_each(ours, vectorised)
    yield against("Y-linked path, 15 generations", mine, "NumPy", peer, 2.5)
    mine, peer = seconds_each(our_rejection, lambda: pyabc_rejection(observed), repeats=2)
    yield against("the same with prior and distance", mine, "pyABC", peer, 200)
