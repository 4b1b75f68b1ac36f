"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.methods.abc.distances import scaled_distances
from forebear.random.streams import stream_key, uniforms


def distances() -> None:
    statistics = uniforms(stream_key(1, "compiling"), np.arange(1))
    scaled_distances(
        statistics, np.arange(1), np.ones(1), np.ones(1), False, np.empty(len(statistics))
    )
