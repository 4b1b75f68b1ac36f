"""The mean number of alleles seen in exactly i genes of the whole sample, per locus."""

from collections.abc import Iterator

import numpy as np

from forebear.arrays import Alleles, Floats
from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import AlleleSpectrumSpec
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import (
    fixed_value,
    present_copies,
    replicates,
    standard_error,
)


def _ewens(theta: float, genes: int) -> Floats:
    """Returns Ewens' expected number of alleles that are seen in i = 1, 2, ... of n genes.

    That is θ / i × Π (n − j) / (n − 1 − j + θ), over j from 0 to i − 1.
    """
    before = np.arange(genes)
    return theta / (before + 1) * np.cumprod((genes - before) / (genes - 1 - before + theta))


def _spectra(genotypes: Alleles) -> Floats:
    """Returns each draw's alleles per locus that are seen in i genes, as (draw, i − 1)."""
    draws, loci, genes = genotypes.shape
    ranked = np.sort(genotypes.reshape(-1, genes))
    starts = np.flatnonzero(np.diff(ranked, prepend=ranked[:, :1] - 1))
    seen = np.diff(starts, append=ranked.size)
    cells = starts // (loci * genes) * genes + seen - 1
    return np.bincount(cells, minlength=draws * genes).reshape(draws, genes) / loci


def tabulate(spec: AlleleSpectrumSpec) -> Iterator[Row]:
    """Yields a row for each scenario and each number of genes that may carry an allele."""
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        chunks = replicates(setup, scenario, spec.seed, spec.analysis.replicates)
        spectra = np.concatenate([_spectra(chunk.genotypes) for chunk in chunks])
        theory = np.full(model.genes, np.nan)
        if model.is_stable and model.mutation.model == "iam" and model.mutation.rate_shape is None:
            theta = 2 * present_copies(setup) * fixed_value(setup, model.mutation.rate)
            theory = _ewens(theta, model.genes)
        columns = zip(spectra.mean(axis=0), standard_error(spectra), theory, strict=True)
        for genes, (mean, error, ewens) in enumerate(columns, 1):
            yield {
                "scenario": scenario,
                "genes": genes,
                "alleles": mean,
                "mc_error": error,
                "ewens": ewens,
            }
