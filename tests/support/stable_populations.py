"""Simulated genotypes of stable populations, by msprime, as messy as real ones."""

import msprime
import numpy as np

RATE, UNIT = 5e-4, 2


def locus_on(rng, tree, longer, mean_length):
    """The allele size of each gene. `longer` is the share of mutations that may skip repeats."""
    rate, repeats = RATE * rng.lognormal(0, 0.5), {tree.root: 0}
    for node in tree.nodes():
        if node != tree.root:
            count = rng.poisson(rate * tree.branch_length(node))
            lengths = np.where(rng.random(count) < longer, rng.geometric(1 / mean_length, count), 1)
            repeats[node] = repeats[tree.parent(node)] + lengths @ rng.choice([-1, 1], count)
    return 400 + UNIT * np.array([repeats[gene] for gene in tree.tree_sequence.samples()])


def _locus(rng, size, individuals, *steps):
    tree = msprime.sim_ancestry(
        individuals, population_size=size, random_seed=rng.integers(1, 2**31)
    ).first()
    return locus_on(rng, tree, *steps)


def write_genepop(path, sizes):
    """`sizes` is (locus, individual, copy), with 0 for untyped."""
    rows = [
        f"i{n}, " + " ".join(f"{a:03}{b:03}" for a, b in sizes[:, n]) for n in range(sizes.shape[1])
    ]
    names = [f"L{n}" for n in range(len(sizes))]
    path.write_text("\n".join(["simulated, stable", *names, "Pop", *rows, ""]))
    return path


def write_stable_population(path, seed):
    """Two-phase steps, 1 to 3 % of genes a base off the ladder, and 0.3 % far from the rest."""
    rng = np.random.default_rng(seed)
    size, individuals, loci = rng.choice([500, 2000, 8000]), 40, 15
    steps = rng.uniform(0.1, 0.5), rng.uniform(2, 5)
    sizes = np.array([_locus(rng, size, individuals, *steps) for _ in range(loci)])
    signs = rng.choice([-1, 1], sizes.shape)
    sizes += signs * (rng.random(sizes.shape) < rng.uniform(0.01, 0.03))
    sizes += signs * UNIT * rng.integers(8, 20, sizes.shape) * (rng.random(sizes.shape) < 0.003)
    return write_genepop(path, sizes.reshape(loci, individuals, 2))
