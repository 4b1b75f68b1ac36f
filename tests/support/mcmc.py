"""The models of the sampler over genealogies, at any sample size."""

import numpy as np
from arviz_stats.base import array_stats
from scipy import stats

from forebear.data.frequencies import combined
from forebear.markers import marker_kind
from forebear.markers.sequences import SEQUENCES
from forebear.markers.shared.simulator import CoalescentSimulator
from forebear.methods.mcmc.chain import Chain
from forebear.methods.mcmc.marginal.chain import MarginalChain
from forebear.methods.mcmc.sequences.patterns import every_locus
from forebear.methods.mcmc.settings import Mcmc
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup
from support.likelihood import loci_of
from support.stats import ALPHA, SIGMAS

VARYING_GSM = {"model": "gsm", "p": "p", "rate_shape": "shape"}
KAM = {"model": "kam", "alleles": 4}


def log_uniform(low, high):
    return {"distribution": "log-uniform", "low": low, "high": high}


def _change(shape):
    recent = {"end_size": "N_now", "size_function": shape}
    return {"demes": [{"name": "a", "epochs": [{"start_size": "N_then", "end_time": "T"}, recent]}]}


SIZE, TIME, RATE = log_uniform(200, 5000), log_uniform(100, 5000), log_uniform(2e-5, 2e-3)
FLOWS = {"a": {"b": "m_ab"}, "b": {"a": "m_ba"}}
MATRIX = {"preset": "matrix", "sizes": {"a": "N_a", "b": 1000}, "migration": FLOWS}
SPLIT = {
    "preset": "isolation-with-migration",
    "sizes": {"a": "N_a", "b": 1000},
    "ancestral_size": "N_then",
    "split_time": "T",
    "migration": FLOWS,
}
# A source that lives on beside its growing colony, with a third deme that split off earlier.
BRANCHED = {
    "demes": [
        {"name": "a", "epochs": [{"start_size": "N_a"}]},
        {"name": "c", "ancestors": ["a"], "start_time": 1500, "epochs": [{"start_size": 700}]},
        {
            "name": "b",
            "ancestors": ["a"],
            "start_time": "T",
            "epochs": [{"start_size": 300, "end_size": "N_now"}],
        },
    ],
    "migrations": [{"demes": ["b", "c"], "rate": "m_ab"}],
}
# A pulse between two demes, before or after a third was founded from both.
ADMIXED = {
    "demes": [
        {"name": "a", "epochs": [{"start_size": "N_a"}]},
        {"name": "c", "ancestors": ["a"], "start_time": 6000, "epochs": [{"start_size": 700}]},
        {
            "name": "b",
            "ancestors": ["a", "c"],
            "proportions": ["r", "1 - r"],
            "start_time": 600,
            "epochs": [{"start_size": 1000}],
        },
    ],
    "pulses": [{"dest": "a", "sources": ["c"], "time": "T", "proportions": ["s"]}],
}
MODELS = {
    "exponential": (_change("exponential"), {}),
    "long steps": (_change("exponential"), {"model": "gsm", "p": "p"}),
    "varying rates": (_change("linear"), {"rate_shape": "shape"}),
    "two phases": (MATRIX, {"model": "tpm", "p": "p", "single_step": "s", "rate_shape": "shape"}),
    "linear": (_change("linear"), {}),
    "matrix": (MATRIX, {}),
    "matrix-kam": (MATRIX, KAM),
    "split": (SPLIT, {}),
    "branched": (BRANCHED, {}),
    "admixed": (ADMIXED, {}),
    "old samples": (_change("exponential"), {}),
    "linked": (_change("linear"), {"rate_shape": "shape"}),
    "x-linked": (MATRIX, {}),
    "hierarchical": (_change("exponential"), {}),
}
FURTHER = {
    "linked": {"inheritance": "y"},
    "x-linked": {"inheritance": "x", "sex_ratio": 3},
    "hierarchical": {"between_loci": {"N_then": "sd", "T": 0.3}},
}


def setup_of(name, individuals, loci, rate=5e-4, priors=None, mutating=None, **more):
    demography, mutation = MODELS[name][0], mutating or MODELS[name][1]
    model = {
        "kind": "coalescent",
        "demography": demography,
        "samples": {"individuals": individuals},
        "loci": loci,
        "mutation": {"model": "smm", "rate": rate} | mutation,
        "summaries": ["alleles"],
        "algorithm": "hudson",
    }
    model |= FURTHER.get(name, {})
    if name == "old samples":
        now = {"individuals": individuals, "deme": "a"}
        model["samples"] = [now, now | {"name": "old", "time": 800}]
    usual = {"N_now": SIZE, "N_then": SIZE, "N_a": SIZE, "T": TIME, "m_ab": RATE, "m_ba": RATE}
    usual |= {"p": log_uniform(0.05, 0.8), "s": log_uniform(0.3, 1), "shape": log_uniform(0.7, 20)}
    usual |= {"r": log_uniform(0.05, 0.95), "sd": log_uniform(0.05, 0.7)}
    named = repr([demography, mutation, FURTHER.get(name)])
    used = {key: prior for key, prior in usual.items() if f"'{key}'" in named}
    return Setup(model=model, priors=used | (priors or {}), **more)


def prior_draws(setup, count, seed=99):
    return draw_prior(setup.priors, setup.constraints, seed, np.arange(count))


def simulated(model, arrays, seed):
    draw = arrays, seed, np.arange(1)
    by_kind = next(CoalescentSimulator(model).data_sets(*draw)).items()
    return combined(marker_kind(kind).files.frequencies(model, own) for kind, own in by_kind)


def data_at(setup, values, seed=1):
    arrays = {name: np.array([value], dtype=float) for name, value in values.items()}
    if any(part.marker.name == SEQUENCES for part in setup.model.locus_sets.values()):
        return every_locus(simulated(setup.model, arrays, seed), setup.model)[0]
    chunk = next(simulator(setup.model).chunks(arrays, seed, np.arange(1)))
    return loci_of(setup.model, chunk.genotypes[0])


def chain_of(setup, loci, iterations, number=0, seed=1, alleles=None, saved=None, **settings):
    settings = {"warm_up": min(1000, iterations // 4), "thin": 1} | settings
    analysis = Mcmc(method="mcmc", iterations=iterations, **settings)
    if analysis.is_marginal:
        chain = MarginalChain(setup, loci, analysis, seed, number)
    else:
        chain = Chain(setup, loci, analysis, seed, number, alleles)
    if saved:
        chain.restore(saved)
    chain.run()
    return chain


def draws_of(setup, loci, iterations, chains=2, **settings):
    """By parameter, as (chain, draw)."""
    draws = np.array(
        [chain_of(setup, loci, iterations, n, **settings).draws for n in range(chains)]
    )
    return {name: draws[:, :, k] for k, name in enumerate(setup.estimated)}


def mean_and_error(draws):
    return draws.mean(), draws.std() / np.sqrt(array_stats.ess(draws, method="mean"))


def assert_calibrated(setup, first_length, **settings):
    """The truth ranks uniformly among 19 nearly independent draws (Talts and others 2018)."""
    truths, ranks = prior_draws(setup, sets := 200), []
    for n in range(sets):
        truth = np.array([truths[each][n] for each in setup.estimated])
        loci = data_at(setup, dict(zip(setup.estimated, truth, strict=True)), seed=n)
        chain = chain_of(setup, loci, length := first_length, seed=1000 + n, **settings)
        while min(array_stats.ess(each[None]) for each in chain.draws.T) < 50:
            length, saved = 2 * length, chain.snapshot()
            chain = chain_of(setup, loci, length, seed=1000 + n, saved=saved, **settings)
        draws = chain.draws[length // 20 :: length // 20, :-1]
        ranks.append((draws < truth).sum(axis=0))
    for column in np.transpose(ranks):
        assert stats.chisquare(np.bincount(column // 2, minlength=10)).pvalue > ALPHA
        assert abs(column.mean() - 9.5) < SIGMAS * np.sqrt(399 / 12 / sets)
