"""Microsatellite data sets with their statistics, on one core, against msprime.

msprime is given its fastest route: replicates from one call, a mutation model built once with
few states, no provenance, and statistics in NumPy on the alleles read straight from each variant.
"""

from collections.abc import Callable, Iterator
from typing import Any

import msprime
import numba
import numpy as np

from benchmarks.timing import Row, against, seconds_each
from forebear.home import cases
from forebear.markers.microsatellites.simulation.counting import count_draw
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.microsatellites.simulation.summaries import GenotypeCounter
from forebear.markers.microsatellites.statistics.formulas import statistics
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.ancestry.demography.validity import demes_graph
from forebear.study.load import load_study

SIZES = 41
Values = dict[str, float]
DIYABC_VALUES = {"mu": 5e-4, "p": 0.22, "indels": 3e-7}


def size_change(individuals: int = 187, loci: int = 11, scale: int = 1) -> Coalescent:
    epochs = [{"start_size": 10_000 * scale, "end_time": 500 * scale}, {"start_size": 2000 * scale}]
    return Coalescent(
        kind="coalescent",
        demography={"demes": [{"name": "A", "epochs": epochs}]},
        samples={"individuals": individuals},
        loci=loci,
        mutation={"model": "smm", "rate": "mu"},
        summaries=["alleles", "gene_diversity", "size_variance", "m_ratio"],
    )


def admixture() -> Coalescent:
    """Two populations and their hybrid, under DIYABC's default mutation model."""
    sized = {"epochs": [{"start_size": 3000}]}
    demes = [
        {"name": "a", **sized},
        {"name": "b", "ancestors": ["a"], "start_time": 2000, **sized},
        {
            "name": "c",
            "ancestors": ["a", "b"],
            "proportions": [0.3, 0.7],
            "start_time": 200,
            **sized,
        },
    ]
    mutation = {"model": "gsm", "range": 40, "range_ends": "stop"}
    mutation |= {"rate": "mu", "rate_shape": 2, "rate_bounds": [1e-5, 1e-2]}
    mutation |= {"p": "p", "p_shape": 2, "p_bounds": [0.01, 0.9]}
    mutation |= {"indel_rate": "indels", "indel_shape": 2, "indel_bounds": [1e-9, 1e-4]}
    return Coalescent(
        kind="coalescent",
        demography={"demes": demes},
        samples={"individuals": 30},
        loci=10,
        mutation=mutation,
        summaries="diyabc",
    )


def ours(model: Coalescent, values: Values, count: int) -> Callable[[], int]:
    simulator = MicrosatelliteSimulator(model)
    draws = np.arange(min(simulator.block, count))
    block = {name: np.full(draws.size, value) for name, value in values.items()}
    simulator.simulate(block, 1, draws)
    blocks = range(count // draws.size)
    return lambda: sum(len(simulator.simulate(block, 1, draws + k * draws.size)) for k in blocks)


def theirs(
    model: Coalescent, values: Values, count: int, ancestry: Any = None
) -> Callable[[], int]:
    demography = msprime.Demography.from_demes(demes_graph(model.graph, values).in_generations())
    samples = {each.deme: each.individuals for each in model.populations}
    root = np.arange(SIZES) == SIZES // 2
    steps = {"lo": 1, "hi": SIZES, "root_distribution": root.astype(float)}
    mutation = (
        msprime.SMM(**steps)
        if model.mutation.model == "smm"
        else msprime.TPM(p=1e-9, m=0.9, **steps)
    )
    trees, length = (1, model.loci) if model.linked else (model.loci, 1)

    def work() -> int:
        for tree in msprime.sim_ancestry(
            samples,
            demography=demography,
            ploidy=model.ploidy,
            sequence_length=length,
            model=ancestry,
            num_replicates=count * trees,
            random_seed=1,
            record_provenance=False,
        ):
            mutated = msprime.sim_mutations(
                tree, values["mu"], model=mutation, record_provenance=False
            )
            haplotypes = np.zeros(model.genes, dtype=np.int64)
            for variant in mutated.variants(copy=False):
                sizes = np.array(variant.alleles, dtype=np.float64)
                for genes in variant.genotypes.reshape(len(samples), -1):
                    shares = np.bincount(genes, minlength=sizes.size) / genes.size
                    _ = np.count_nonzero(shares), shares @ shares, shares @ sizes, shares @ sizes**2
                if model.linked:
                    haplotypes = haplotypes * SIZES + variant.genotypes
            if model.linked:
                np.unique(haplotypes)
        return count

    return work


@numba.njit
def _count(genotypes: Any, counts: Any) -> None:
    for row in range(len(genotypes)):
        count_draw(genotypes[row], row, counts)


def theirs_with_every_statistic(model: Coalescent, count: int) -> Callable[[], int]:
    """msprime has no indels, and a p for each locus would cost it a new matrix, so it does neither.

    Its alleles go through our own compiled statistics, which is far quicker than NumPy would be.
    """
    demography = msprime.Demography.from_demes(demes_graph(model.graph, {}))
    samples = {each.deme: each.individuals for each in model.populations}
    root = (np.arange(SIZES) == SIZES // 2).astype(float)
    steps = msprime.TPM(p=1e-9, m=1 - DIYABC_VALUES["p"], lo=1, hi=SIZES, root_distribution=root)
    edges, shape = np.arange(4) * model.genes // 3, (model.loci, model.genes)
    units, untyped = np.ones(model.loci, int), np.zeros(shape, bool)
    counter = GenotypeCounter(model.wanted, edges, 2, units, untyped)
    rng = np.random.default_rng(1)

    def work() -> int:
        alleles = np.full((count * model.loci, model.genes), SIZES // 2, dtype=np.int32)
        rates = rng.gamma(2, DIYABC_VALUES["mu"] / 2, len(alleles))
        trees = msprime.sim_ancestry(
            samples,
            demography=demography,
            num_replicates=len(alleles),
            random_seed=1,
            record_provenance=False,
        )
        for genes, rate, tree in zip(alleles, rates, trees, strict=True):
            mutated = msprime.sim_mutations(tree, rate, model=steps, record_provenance=False)
            for variant in mutated.variants(copy=False):
                genes[:] = np.array(variant.alleles, dtype=np.int32)[variant.genotypes]
        counts = counter.room(count)
        _count(alleles.reshape(-1, *shape), counts)
        return len(statistics(model.wanted, counter.summary(counts)))

    return work


def rows() -> Iterator[Row]:
    rate = {"mu": 5e-4}
    expansion = load_study(cases()["y-expansion"]).setups["main"].model
    founder = load_study(cases()["silvereye"])
    # Only the bottleneck's five generations need msprime's slower, exact model.
    phases = [
        msprime.StandardCoalescent(duration=25),
        msprime.DiscreteTimeWrightFisher(duration=6),
        msprime.StandardCoalescent(),
    ]
    growth = {"N_A": 1500, "r": 0.008, "t0": 18_000, "mu": 8e-4}
    for name, model, values, ancestry, target in (
        ("11 loci × 374 genes, one size change", size_change(), rate, None, 300),
        ("445 chromosomes × 8 linked loci", expansion, growth, None, 200),
        (
            "founder model, 6 loci × 100 genes",
            founder.setups["main"].model,
            founder.file.truth,
            phases,
            300,
        ),
    ):
        mine, peer = seconds_each(
            ours(model, values, 5000), theirs(model, values, 20, ancestry), repeats=15
        )
        yield against(name, mine, "msprime", peer, target)
    model = admixture()
    works = ours(model, DIYABC_VALUES, 3000), theirs_with_every_statistic(model, 20)
    mine, peer = seconds_each(*works, repeats=15)
    name = f"DIYABC's model, admixture, 10 loci × 180 genes, {len(model.statistics())} statistics"
    yield against(name, mine, "msprime", peer, 150)
    # The same θ in a larger population: 1870 of 2000 individuals would call for another algorithm.
    shapes = (size_change(*shape, scale=10) for shape in ((187, 11), (1870, 11), (187, 110)))
    base, *larger = seconds_each(*(ours(model, {"mu": 5e-5}, 2000) for model in shapes))
    for name, seconds in zip(("genes", "loci"), larger, strict=True):
        times = f"{seconds * 1e6:,.0f} µs", f"one tenth the size, {base * 1e6:,.0f} µs"
        yield Row(
            f"the first, with ten times the {name}",
            *times,
            f"{seconds / base:.1f}",
            "about 10 at most",
        )
