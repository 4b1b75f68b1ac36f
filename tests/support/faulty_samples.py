"""Simulated samples of populations of constant size, each with a fault that real ones have."""

import msprime
import numpy as np

from support.stable_populations import locus_on, write_genepop

INDIVIDUALS, LOCI = 40, 15


def _population(rng, individuals=INDIVIDUALS, loci=LOCI, sizes=(500, 2000, 8000)):
    """Allele sizes as (locus, individual, copy)."""
    size, steps = rng.choice(sizes), (rng.uniform(0.1, 0.5), rng.uniform(2, 5))
    trees = msprime.sim_ancestry(
        individuals, population_size=size, num_replicates=loci, random_seed=_seed(rng)
    )
    return np.array([locus_on(rng, each.first(), *steps) for each in trees]).reshape(loci, -1, 2)


def offspring(rng, mother, father, count):
    """Of two genotypes, each (locus, copy)."""
    loci = np.arange(len(mother))[:, None]
    gametes = [each[loci, rng.integers(2, size=(len(each), count))] for each in (mother, father)]
    return np.stack(gametes, axis=2)


def clones(rng):
    """From 10 to 30 genets, some sampled many times."""
    genets = _population(rng, rng.integers(10, 31))
    extra = rng.choice(genets.shape[1], INDIVIDUALS - genets.shape[1])
    return np.hstack([genets, genets[:, extra]])


def families(rng):
    """From 5 to 20 clutches."""
    clutches = rng.choice([5, 8, 10, 20])
    parents = _population(rng, 2 * clutches)
    return np.hstack(
        [
            offspring(rng, parents[:, 2 * n], parents[:, 2 * n + 1], INDIVIDUALS // clutches)
            for n in range(clutches)
        ]
    )


def null_alleles(rng):
    """At half of the loci, 10 to 30 % of genes do not amplify."""
    sizes = _population(rng)
    shares = rng.uniform(0.1, 0.3, LOCI) * (np.arange(LOCI) % 2 == 0)
    is_null = rng.random(sizes.shape) < shares[:, None, None]
    seen = np.where(is_null, sizes[..., ::-1], sizes)
    return np.where(is_null.all(axis=2, keepdims=True), 0, seen)


def chosen_loci(rng):
    """The third of 45 loci that had most alleles in a panel of eight."""
    sizes = _population(rng, loci=3 * LOCI)
    alleles = [np.unique(locus[:8]).size for locus in sizes]
    return sizes[np.argsort(alleles, kind="stable")[-LOCI:]]


def pooled_sites(rng):
    """From 2 to 8 of ten islands, at 4Nm of 1 to 10, under one label."""
    size, steps = rng.choice([100, 400, 1000]), (rng.uniform(0.1, 0.5), rng.uniform(2, 5))
    islands = msprime.Demography.island_model([size] * 10, 10 ** rng.uniform() / (4 * size * 9))
    sites = rng.choice([2, 4, 8])
    trees = msprime.sim_ancestry(
        dict.fromkeys(range(sites), INDIVIDUALS // sites),
        demography=islands,
        num_replicates=LOCI,
        random_seed=_seed(rng),
    )
    return np.array([locus_on(rng, each.first(), *steps) for each in trees]).reshape(LOCI, -1, 2)


def haplotypes_only(rng):
    """Each distinct one of 150 sequences of 600 sites, in no order."""
    trees = msprime.sim_ancestry(150, ploidy=1, sequence_length=600, random_seed=_seed(rng))
    rate = rng.uniform(3, 12) / (2 * 600)
    mutated = msprime.sim_mutations(trees, rate, model=msprime.HKY(10), random_seed=_seed(rng))
    constant = "".join(rng.choice(list("ACGT"), 600))
    return rng.permutation(sorted(set(mutated.alignments(reference_sequence=constant))))


def _seed(rng):
    return rng.integers(1, 2**31)


FAULTS = (haplotypes_only, clones, families, null_alleles, chosen_loci, pooled_sites)


def write_faulty_sample(folder, fault, seed):
    sample = fault(np.random.default_rng([FAULTS.index(fault), seed]))
    if fault is not haplotypes_only:
        return write_genepop(folder / f"{fault.__name__}-{seed}.gen", sample)
    # Accession numbers, so that the names give nothing away.
    path = folder / f"{fault.__name__}-{seed}.fasta"
    path.write_text("".join(f">KX{500100 + n}\n{each}\n" for n, each in enumerate(sample)))
    return path
