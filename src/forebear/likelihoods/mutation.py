"""A locus's mutation as the importance sampler needs it: three numbers."""

from typing import NamedTuple

WINDOW = 8192  # the alleles that ancestors can have: 0 to K − 1, or sizes around its middle


class MutationLaw(NamedTuple):
    """How often an allele mutates, and to what."""

    rate: float  # for a gene copy and generation
    alleles: int  # K under the K-allele model, or 0 for stepwise mutation
    p: float  # the chance that a step goes on by a further repeat; 0 for single steps
