"""A forward Wright-Fisher population with a pedigree. It is (individual, locus, 2) of alleles."""

import numpy as np

from forebear.markers.microsatellites.container import Genotypes


def founders(rng, size, loci, alleles=8):
    frequencies = rng.dirichlet(np.ones(alleles), loci)
    return np.stack([rng.choice(alleles, (size, 2), p=each) for each in frequencies], axis=1)


def offspring(rng, parents, count, monogamy=False):
    """The first half of the parents are mothers, and the loci are unlinked."""
    half, loci = len(parents) // 2, np.arange(parents.shape[1])
    mothers = rng.integers(half, size=count)
    fathers = half + (mothers if monogamy else rng.integers(half, size=count))
    gametes = (
        parents[own[:, None], loci, rng.integers(2, size=(count, loci.size))]
        for own in (mothers, fathers)
    )
    return np.stack(list(gametes), axis=2)


def bred(rng, population, generations, monogamy=False):
    for _ in range(generations):
        population = offspring(rng, population, len(population), monogamy)
    return population


def islands(rng, count, size, loci, generations, migration=0.0):
    """In each generation that share of the newborn trade places at random."""
    demes = founders(rng, count * size, loci).reshape(count, size, loci, 2)
    for _ in range(generations):
        demes = np.stack([offspring(rng, each, size) for each in demes])
        moving = rng.random((count, size)) < migration
        demes[moving] = rng.permutation(demes[moving])
    return demes


def as_data(samples, rng=None, untyped=0.0, names="abcdefghij"):
    """Alleles become sizes, from 100 in steps of 2."""
    sizes = 100.0 + 2 * np.concatenate(samples).swapaxes(0, 1)
    if untyped:
        sizes[rng.random(sizes.shape[:2]) < untyped] = np.nan
    edges = np.cumsum([0, *map(len, samples)])
    return Genotypes.from_repeats(sizes, edges, list(names[: len(samples)]))


def write_table(path, data):
    populations = [name for name, own in data.members().items() for _ in own]
    rows = [",".join(["id", "population", *data.loci])]
    for name, population, own in zip(
        data.individuals, populations, data.alleles.swapaxes(0, 1), strict=True
    ):
        cells = ("" if np.isnan(a) else f"{a:g}/{b:g}" for a, b in own)
        rows.append(",".join([name, population, *cells]))
    path.write_text("\n".join(rows) + "\n")
    return path
