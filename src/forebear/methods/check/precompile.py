"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.methods.check.null_alleles import null_frequency
from forebear.methods.check.permutation import differentiation, hardy_weinberg, linkage
from forebear.random.streams import stream_key


def permutations() -> None:
    genotypes, key = (
        np.array([[0, 0], [0, 1], [1, 1], [1, 0], [2, 1]] * 2),
        stream_key(1, "compiling"),
    )
    hardy_weinberg(genotypes, key)
    linkage(genotypes.sum(axis=1), genotypes.max(axis=1), key)
    differentiation(genotypes[None], genotypes[None], key)
    null_frequency(genotypes, 0)
