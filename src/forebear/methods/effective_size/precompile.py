"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.methods.effective_size.disequilibrium import compare_pairs


def correlations() -> None:
    compare_pairs(np.ones((2, 2, 2), dtype=np.int64), 0.0, np.zeros(1))
