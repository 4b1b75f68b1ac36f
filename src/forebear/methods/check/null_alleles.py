"""The frequency of a null allele: one that fails to amplify, so its carriers look homozygous.

By the EM algorithm (Dempster and others 1977), under Hardy-Weinberg proportions. An untyped
individual is either a null homozygote or a failed reaction, and the rate of failure is estimated
too (Kalinowski and Taper 2006). With nobody untyped, the estimate is Genepop's.
"""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.random.jit import kernel

_MOST_ROUNDS, _SETTLED = 100_000, 1e-9


@kernel
def _maximise(
    in_heterozygotes: Ints, homozygotes: Ints, blanks: int, failure: float, visible: Floats
) -> float:
    genes = 2.0 * blanks
    for allele in range(visible.size):
        genes += in_heterozygotes[allele] + 2 * homozygotes[allele]
    null = 0.1
    for _ in range(_MOST_ROUNDS):
        failed = blanks * failure / (failure + (1 - failure) * null**2) if blanks else 0.0
        # A failed reaction says nothing of its genes.
        informative, nulls = genes - 2 * failed, 2 * (blanks - failed)
        for allele in range(visible.size):
            carriers = homozygotes[allele] * 2 * null / (visible[allele] + 2 * null)
            nulls += carriers
            seen = in_heterozygotes[allele] + 2 * homozygotes[allele] - carriers
            visible[allele] = seen / informative
        change, null, failure = nulls / informative - null, nulls / informative, 2 * failed / genes
        if abs(change) < _SETTLED:
            break
    return null


def null_frequency(genotypes: Ints, blanks: int, failure: float = 0.05) -> float:
    """`genotypes` is (individual, 2), all typed. A first `failure` of 0 stays 0."""
    alleles = np.unique(genotypes, return_inverse=True)[1].reshape(-1, 2)
    alike, kinds = alleles[:, 0] == alleles[:, 1], alleles.max() + 1
    in_heterozygotes = np.bincount(alleles[~alike].ravel(), minlength=kinds)
    homozygotes = np.bincount(alleles[alike, 0], minlength=kinds)
    visible = 0.9 * np.bincount(alleles.ravel()) / alleles.size
    return round(_maximise(in_heterozygotes, homozygotes, blanks, failure, visible), 6)
