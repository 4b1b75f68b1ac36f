"""Coalescent models in a line, and msprime's answer to the same question."""

import msprime
import numpy as np

from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.microsatellites.statistics.formulas import Summary, statistics
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.markers.microsatellites.statistics.tally import Tally, tally
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.ancestry.demography.validity import demes_graph

SIZES = 101


def constant(size):
    return {"preset": "constant", "size": size}


def deme(name, *epochs, **more):
    """Each epoch is (start_size, end_time) or a mapping."""
    keys = ("start_size", "end_time")
    spelt = [e if isinstance(e, dict) else dict(zip(keys, e, strict=False)) for e in epochs]
    return {"name": name, "epochs": spelt, **more}


def model(demography, individuals=5, mutation=None, **settings):
    settings.setdefault("samples", {"individuals": individuals})
    mutation = {"model": "smm", "rate": 1e-3} | (mutation or {})
    return Coalescent(kind="coalescent", demography=demography, mutation=mutation, **settings)


def simulate(spec, count, seed=1):
    return MicrosatelliteSimulator(spec).simulate({}, seed, np.arange(count))


def sample(spec, count, part="genotypes", seed=1):
    trees = part in ("parents", "times")
    chunks = MicrosatelliteSimulator(spec).chunks({}, seed, np.arange(count), trees=trees)
    return np.concatenate([getattr(chunk, part).copy() for chunk in chunks])


def numpy_statistics(spec, genotypes):
    """Of (draw, locus, gene), by the route that observed data take."""
    edges = np.cumsum([0, *(each.individuals for each in spec.populations)])
    tallies = [
        tally(each.reshape(spec.loci, -1, spec.ploidy).astype(float), edges) for each in genotypes
    ]
    both = Tally(np.stack([t.sums for t in tallies], 1), np.stack([t.shared for t in tallies]))
    groups = np.split(genotypes, spec.ploidy * edges[1:-1], axis=2)
    haplotypes = np.array([[len(set(map(tuple, each.T))) for each in group] for group in groups])
    return statistics(spec.wanted, Summary(both, both, haplotypes.T, spec.ploidy))


def as_if_observed(spec, count, seed=1):
    """Every statistic by the route of observed data, from the genotypes that a file would hold."""
    data_sets = MicrosatelliteSimulator(spec).data_sets({}, seed, np.arange(count))
    return np.array([statistics(spec.wanted, summarise(each, spec.wanted)) for each in data_sets])


def by_msprime(spec, count, ancestry=None):
    """Statistics under strict stepwise mutation, and the age of each tree."""
    graph = demes_graph(spec.graph, {}).in_generations()
    unit = spec.graph.generation_time or 1
    samples = [msprime.SampleSet(p.individuals, p.deme, p.time / unit) for p in spec.populations]
    root = (np.arange(SIZES) == SIZES // 2).astype(float)
    steps = msprime.SMM(lo=1, hi=SIZES, root_distribution=root)
    genotypes, ages = np.full((count, spec.loci, spec.genes), SIZES // 2), []
    trees = msprime.sim_ancestry(
        samples,
        demography=msprime.Demography.from_demes(graph),
        ploidy=spec.ploidy,
        sequence_length=spec.loci,  # on one tree
        model=ancestry,
        num_replicates=count,
        random_seed=7,
    )
    for draw, tree in enumerate(trees):
        ages.append(tree.max_root_time)
        mutated = msprime.sim_mutations(tree, spec.mutation.rate, model=steps, random_seed=draw + 1)
        for variant in mutated.variants():
            sizes = np.array(variant.alleles, dtype=int)
            genotypes[draw, int(variant.site.position)] = sizes[variant.genotypes]
    return np.column_stack([numpy_statistics(spec, genotypes), ages])
