"""The frequency of a null allele: one that fails to amplify, so its carriers look homozygous.

By the EM algorithm (Dempster and others 1977), under Hardy-Weinberg proportions. An untyped
individual is either a null homozygote or a failed reaction, and the rate of failure is estimated
too (Kalinowski and Taper 2006). With nobody untyped, the estimate is Genepop's.
"""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.random.jit import kernel

_MOST_ROUNDS = 100_000
_SETTLED = 1e-9  # a change in the null allele's frequency


@kernel
def _maximise(
    in_heterozygotes: Ints, homozygotes: Ints, blanks: int, failure: float, visible: Floats
) -> float:
    """Runs EM, and returns the null allele's frequency r.

    An apparent homozygote for an allele of frequency p carries the null with chance 2r / (p + 2r).
    With a rate of failure β, a blank is a failed reaction with chance β / (β + (1 − β) r²).

    Args:
        in_heterozygotes: Each visible allele's copies in heterozygotes.
        homozygotes: Each visible allele's apparent homozygotes.
        visible: The visible alleles' frequencies to start from. It is overwritten.
    """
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
        change = nulls / informative - null
        null = nulls / informative
        failure = 2 * failed / genes
        if abs(change) < _SETTLED:
            break
    return null


def null_frequency(genotypes: Ints, blanks: int, failure: float = 0.05) -> float:
    """Returns the maximum-likelihood frequency of a null allele at one locus in one population.

    Args:
        genotypes: The allele codes of the typed individuals, as (individual, 2).
        blanks: The number of untyped individuals.
        failure: The rate of failed reactions to start from. A rate of 0 stays 0.
    """
    alleles = np.unique(genotypes, return_inverse=True)[1].reshape(-1, 2)
    alike = alleles[:, 0] == alleles[:, 1]
    kinds = alleles.max() + 1
    in_heterozygotes = np.bincount(alleles[~alike].ravel(), minlength=kinds)
    homozygotes = np.bincount(alleles[alike, 0], minlength=kinds)
    visible = 0.9 * np.bincount(alleles.ravel()) / alleles.size
    return round(_maximise(in_heterozygotes, homozygotes, blanks, failure, visible), 6)
