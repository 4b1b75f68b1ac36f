"""The distributions of the statistics, against msprime on the same Demes graph."""

import msprime
import numpy as np
import pytest
from support.coalescent import by_msprime, deme, model, sample, simulate
from support.stats import same_law

ONE = ["alleles", "gene_diversity", "size_variance", "m_ratio"]
SEVERAL = [*ONE, "fst", "rst", "delta_mu_squared"]


def asymmetric(a_from_b, b_from_a):
    return {
        "preset": "matrix",
        "sizes": {"a": 600, "b": 1500},
        "migration": {"a": {"b": a_from_b}, "b": {"a": b_from_a}},
    }


FOUNDER = {
    "demes": [
        deme("source", (1500,)),
        deme("island", (3, 27), (1500,), ancestors=["source"], start_time=30),
    ]
}
ADMIXED = {
    "time_units": "years",
    "generation_time": 2.5,
    "defaults": {"epoch": {"start_size": 700}},
    "demes": [
        deme("root", {"end_time": 6000}),
        {"name": "a", "ancestors": ["root"]},
        deme("b", {"end_size": 3000}, ancestors=["root"]),
        {"name": "c", "ancestors": ["a", "b"], "proportions": [0.8, 0.2], "start_time": 700},
    ],
    "pulses": [{"sources": ["b", "c"], "dest": "a", "time": 200, "proportions": [0.3, 0.1]}],
    "migrations": [{"demes": ["a", "b"], "rate": 5e-4, "start_time": 3000, "end_time": 1000}],
}
WITH_MIGRATION = {
    "preset": "isolation-with-migration",
    "sizes": {"a": 500, "b": 900},
    "ancestral_size": 2000,
    "split_time": 800,
    "migration": {"a": {"b": 1e-3}},
}
GROWTH = {"demes": [deme("A", (400, 600), {"end_size": 40_000})]}
ANCIENT = [{"individuals": 4, "name": "now"}, {"individuals": 3, "name": "then", "time": 900}]
CRASH = {"demes": [deme("A", (4000, 300), (300,))]}
TINY = {
    "preset": "matrix",
    "sizes": {"a": 6, "b": 15},
    "migration": {"a": {"b": 0.2}, "b": {"a": 0.02}},
}
MODELS = {
    "abrupt change": model(CRASH, 12, summaries=ONE),
    "growth, linked": model(
        GROWTH, 30, ploidy=1, loci=8, linked=True, summaries=[*ONE, "haplotypes"]
    ),
    "ancient samples": model(CRASH, samples=ANCIENT, summaries=SEVERAL),
    "asymmetric migration": model(asymmetric(2e-3, 2e-4), summaries=SEVERAL),
    "isolation with migration": model(WITH_MIGRATION, summaries=SEVERAL),
    "admixture": model(ADMIXED, 3, summaries=SEVERAL),
    "founder event": model(FOUNDER, 8, summaries=SEVERAL),
    "tiny demes": model(TINY, 3, {"rate": 0.02}, summaries=SEVERAL),
}


def ours(spec):
    ages = sample(spec, 20_000, "times", seed=2)[:, -1]
    return np.nan_to_num(np.column_stack([simulate(spec, 20_000), ages]))


def theirs(name, count):
    exact = msprime.DiscreteTimeWrightFisher
    ancestry = {"founder event": [exact(duration=40), "hudson"], "tiny demes": exact()}.get(name)
    return np.nan_to_num(by_msprime(MODELS[name], count, ancestry))


@pytest.mark.parametrize("count", [1500, pytest.param(20_000, marks=pytest.mark.verify)])
@pytest.mark.parametrize("name", MODELS)
def test_statistics_agree(name, count):
    reference = theirs(name, count)
    assert same_law(ours(MODELS[name]), reference)
    wrong = {
        "asymmetric migration": model(asymmetric(2e-4, 2e-3), summaries=SEVERAL),
        "abrupt change": model(CRASH, 12, {"rate": 2e-3}, summaries=ONE),
    }
    assert name not in wrong or not same_law(ours(wrong[name]), reference)


def test_generations_agree_with_continuous_time_in_large_demes():
    hudson, generations = (
        simulate(model(ADMIXED, 3, algorithm=algorithm), 5000)
        for algorithm in ("hudson", "generations")
    )
    assert same_law(np.nan_to_num(hudson), np.nan_to_num(generations))
