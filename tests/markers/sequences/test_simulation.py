"""Simulated sequences: the kernel against its plain twin, theory and msprime."""

import msprime
import numpy as np
import pytest
from support.mcmc import ADMIXED
from support.stats import SIGMAS, assert_mean, same_law
from support.studies import ROOT

import forebear
from forebear.markers.sequences.container import SINGLE, Alignment
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.formulas import harmonic
from forebear.markers.sequences.statistics.summaries import summarise
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.simulator import simulator

TOY = ROOT.parent / "shared/data/diyabc/toy2"
ISLANDS = {"preset": "island", "demes": 2, "size": 1000, "migration": 1e-3}
BASES = [0.4, 0.1, 0.2, 0.3]


def model_of(mutation, **changes):
    usual = {"demography": ISLANDS, "samples": {"individuals": 6}, "sites": 60, "summaries": "all"}
    return Coalescent(kind="coalescent", mutation=mutation, **usual | {"ploidy": 1} | changes)


def simulate(model, count):
    return simulator(model).simulate({}, 1, np.arange(count))


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize(
    "mutation",
    [
        {"model": "infinite-sites", "rate": 3e-3},
        {"model": "hky", "rate": 1e-4, "kappa": 5, "site_shape": 0.5, "invariant": 0.2},
    ],
)
def test_the_kernels_statistics_are_those_of_its_sequences(mutation, linked):
    sizes = [[70, 5, 2], [3, 66, 1], [4, 0, 9]]
    model = model_of(
        mutation, demography=ISLANDS | {"demes": 3}, loci=3, sequences=sizes, linked=linked
    )
    found = simulator(model).data_sets({}, 1, np.arange(10))
    plain = [summarise(model.wanted, each) for each in found]
    assert simulate(model, 10) == pytest.approx(np.array(plain))


def test_infinite_sites_give_wattersons_and_tajimas_means():
    one = {"demography": {"preset": "constant", "size": 1e4}, "samples": {"individuals": 20}}
    model = model_of({"model": "infinite-sites", "rate": 2.5e-4}, **one)
    found = dict(zip(model.statistics(), simulate(model, 20_000).T, strict=True))
    assert_mean(found["segregating_sites"], 5 * harmonic(20))
    assert_mean(found["pairwise_differences"], 5)
    assert_mean(found["haplotypes"], sum(5 / (5 + n) for n in range(20)))


def by_msprime(model, law, count):
    rng, rows, mutation = np.random.default_rng(1), [], model.mutation
    demography = msprime.Demography.island_model([1000] * 2, 1e-3)
    trees = msprime.sim_ancestry(
        {0: 6, 1: 6},
        demography=demography,
        ploidy=1,
        sequence_length=60,
        num_replicates=count,
        random_seed=1,
    )
    # msprime's rate counts events that change nothing.
    changing = law.root_distribution @ (1 - np.diag(law.transition_matrix))
    for seed, tree in enumerate(trees, 1):
        rates, invariant = np.full(60, mutation.rate / changing), mutation.invariant or 0
        if shape := mutation.site_shape:
            rates *= (
                rng.gamma(shape, 1 / shape, 60) * (rng.random(60) > invariant) / (1 - invariant)
            )
        by_site = msprime.RateMap(position=np.arange(61), rate=rates)
        mutated = msprime.sim_mutations(tree, by_site, model=law, random_seed=seed)
        bases = SINGLE[mutated.genotype_matrix(alleles=tuple("ACGT")).T]
        rows.append(summarise(model.wanted, [Alignment("", [], np.array([0, 6, 12]), bases)]))
    return rows


def tamura_nei(purines, pyrimidines):
    return msprime.GTR([1, purines, 1, 1, pyrimidines, 1], BASES)


def long(mutation, law):
    return pytest.param(10_000, mutation, law, marks=pytest.mark.verify)


UNEVEN = {"site_shape": 0.4, "invariant": 0.3, "frequencies": BASES}


@pytest.mark.parametrize(
    ("count", "mutation", "law"),
    [
        (700, {"model": "tn93", "kappa": 20, "pyrimidine_kappa": 3, **UNEVEN}, tamura_nei(20, 3)),
        long({"model": "tn93", "kappa": 20, "pyrimidine_kappa": 3, **UNEVEN}, tamura_nei(20, 3)),
        long({"model": "jc69"}, msprime.JC69()),
        long({"model": "k2p", "kappa": 15}, msprime.HKY(15)),
        long({"model": "hky", "kappa": 15, "frequencies": BASES}, msprime.HKY(15, BASES)),
    ],
)
def test_finite_sites_are_as_in_msprime(count, mutation, law):
    """At a rate that hits most sites several times."""
    model = model_of(mutation | {"rate": 2e-4})
    theirs = by_msprime(model, law, count)
    assert same_law(simulate(model, 5 * count), theirs)
    assert not same_law(simulate(model_of(mutation | {"rate": 4e-4}), 5 * count), theirs)


def test_f84_gives_its_ratio_of_transitions_and_keeps_the_frequencies():
    mutation = {"model": "f84", "rate": 2e-7, "transition_ratio": 3, "frequencies": BASES}
    one = {"demography": {"preset": "constant", "size": 1000}, "samples": {"individuals": 2}}
    drawn = simulator(model_of(mutation, sites=50_000, **one)).data_sets({}, 1, np.arange(200))
    first, second = np.hstack([each[0].bases for each in drawn])
    assert_mean(np.isin((first | second)[first != second], [5, 10]), 3 / 4)
    assert_mean(first == 1, BASES[0])


@pytest.mark.skipif(not TOY.exists(), reason="real files are not part of the project")
def test_diyabcs_statistics_of_its_second_toy():
    names, values = (line.split("\t") for line in (TOY / "statobs.tsv").read_text().splitlines())
    report = forebear.stats(next(TOY.glob("*.mss")), summaries="diyabc")["alignments"]
    populations, compared = [each["name"] for each in report["populations"]], 0
    for name, value in zip(names, values, strict=True):
        code, group, samples = name.split("_")
        if kind := {"2": "autosomal", "3": "mitochondrial"}.get(group):
            own = [
                kind,
                listed.DIYABC[code],
                *(populations[int(n) - 1] for n in samples.split(".")),
            ]
            assert report["statistics"][".".join(own)] == pytest.approx(float(value), abs=1e-9), (
                name
            )
            compared += 1
    assert compared == 42


GROWING = {
    "demes": [{"name": "a", "epochs": [{"start_size": 300, "end_time": 400}, {"end_size": 5000}]}]
}


@pytest.mark.parametrize(
    ("mutation", "changes"),
    [
        ({"model": "tn93", "rate": 5e-5, "kappa": 20, "pyrimidine_kappa": 3, **UNEVEN}, {}),
        (
            {"model": "infinite-sites", "rate": 2e-3, "rate_shape": 2, "rate_bounds": [1e-3, 0.1]},
            {"demography": GROWING, "inheritance": "x", "ploidy": 2},
        ),
    ],
)
def test_a_recombination_rate_of_zero_changes_nothing(mutation, changes):
    plain, by_msprime = (model_of(mutation, **changes, recombination_rate=x) for x in (None, 0))
    shared = [by_msprime.statistics().index(name) for name in plain.statistics()]
    assert same_law(simulate(plain, 3000), simulate(by_msprime, 300)[:, shared])


def test_recombination_shrinks_the_variance_of_differences_as_hudson_found():
    one = {"demography": {"preset": "constant", "size": 1000}, "samples": {"individuals": 2}}
    mutation, theta, rho = {"model": "infinite-sites", "rate": 5e-3}, 10, 20
    model = model_of(mutation, **one, recombination_rate=0.01, summaries=["segregating_sites"])
    x = np.linspace(0, rho, 2001)
    shared = np.trapezoid(2 * (rho - x) * (x + 18) / (x**2 + 13 * x + 18), x) / rho**2
    assert_mean((simulate(model, 1000)[:, 0] - theta) ** 2, theta + theta**2 * shared)


def test_the_statistics_of_linkage_are_their_plain_definitions():
    bases = SINGLE[np.random.default_rng(1).integers(2, size=(7, 12))]
    r2 = np.corrcoef(bases[:, np.ptp(bases, axis=0) > 0].T) ** 2
    found = summarise(["mean_r2", "neighbour_r2"], [Alignment("", [], np.array([0, 7]), bases)])
    assert found == pytest.approx([r2[np.triu_indices(len(r2), 1)].mean(), np.diag(r2, 1).mean()])


@pytest.mark.parametrize(("inheritance", "correlation"), [("y", 1), ("mitochondrial", 0)])
def test_y_microsatellites_share_their_tree_with_y_sequences_alone(inheritance, correlation):
    """Two genes meet at an exponential time, and at high rates their differences measure it."""
    sequences = {"model": "infinite-sites", "rate": 0.2}
    group = {"loci": 1, "inheritance": inheritance, "mutation": sequences}
    model = Coalescent(
        kind="coalescent",
        demography={"preset": "constant", "size": 1000},
        samples={"individuals": 2},
        loci=100,
        inheritance="y",
        mutation={"model": "smm", "rate": 0.05},
        summaries=["size_variance"],
        groups={"dna": group | {"summaries": ["segregating_sites"]}},
    )
    found = np.corrcoef(simulate(model, 400).T)[0, 1]
    assert abs(found - correlation) < SIGMAS / 400**0.5


def test_an_ancestor_or_a_pulse_that_gives_nothing_is_taken_with_recombination_too():

    values = {name: np.full(300, x) for name, x in {"N_a": 500.0, "T": 90, "r": 0, "s": 0}.items()}
    mutation, found = {"model": "infinite-sites", "rate": 1e-3}, []
    for rate in (None, 0):
        model = model_of(
            mutation, demography=ADMIXED, recombination_rate=rate, summaries=["segregating_sites"]
        )
        found.append(simulator(model).simulate(values, 1, np.arange(300)))
    assert same_law(*found)
