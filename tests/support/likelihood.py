"""Likelihood problems in scaled units: one haploid deme has a million gene copies."""

import numpy as np

from forebear.data.frequencies import Frequencies
from forebear.likelihoods.loci import LocusGenes, prepare
from support.coalescent import constant, model

COPIES = 1e6


def scaled(demography, theta, sizes=(2,), **mutation):
    spec = {"rate": theta / (2 * COPIES)} | mutation
    names = [
        each.deme
        for each in model(
            demography, 2, samples={"individuals": 2, **block(demography)}
        ).populations
    ]
    samples = [{"deme": name, "individuals": n} for name, n in zip(names, sizes, strict=False)]
    return model(demography, mutation=spec, ploidy=1, samples=samples, summaries=["alleles"])


def block(demography):
    return {"block": demography["shape"]} if demography.get("preset") == "lattice" else {}


ONE = constant(COPIES)


def two(gamma_12, gamma_21):
    rates = {"a": {"b": gamma_12 / (2 * COPIES)}, "b": {"a": gamma_21 / (2 * COPIES)}}
    return {"preset": "matrix", "sizes": {"a": COPIES, "b": COPIES}, "migration": rates}


def changed(ratio, time, shape="abrupt"):
    """`ratio` is the old size over the present one, and `time` is in units of the present one."""
    recent = (
        {"start_size": COPIES}
        if shape == "abrupt"
        else {"end_size": COPIES, "size_function": shape}
    )
    return {
        "demes": [
            {
                "name": "a",
                "epochs": [{"start_size": ratio * COPIES, "end_time": time * COPIES}, recent],
            }
        ]
    }


def locus(*populations):
    genes = np.array([(home, allele) for home, each in enumerate(populations) for allele in each])
    return LocusGenes("L", genes - [0, genes[:, 1].min()])


def loci_of(spec, genotypes):
    """From one simulated data set, (locus, gene)."""
    edges = np.cumsum([each.individuals * spec.ploidy for each in spec.populations])[:-1]
    counts = [
        [
            list(zip(*np.unique(part, return_counts=True), strict=True))
            for part in np.split(row, edges)
        ]
        for row in genotypes
    ]
    names = [f"L{n}" for n in range(len(counts))]
    haplotypes = [part.tolist() for part in np.split(np.transpose(genotypes), edges)]
    return prepare(Frequencies(names, [], counts, True, haplotypes), spec)[0]
