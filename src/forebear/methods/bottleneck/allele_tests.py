"""Two signs of a bottleneck that look at the alleles themselves: the mode shift, and M.

At equilibrium rare alleles are the most numerous class. A bottleneck removes them, and the mode of
the frequencies shifts upward (Luikart and others 1998). It also leaves gaps among the sizes, so M,
the number of alleles over the range of sizes plus one, falls (Garza and Williamson 2001).

Shapes: the classes are (10,), and the simulated means of M are (replicate,).
"""

import math
from collections.abc import Sequence

import numpy as np

from forebear.methods.bottleneck.conditional import Sampler
from forebear.methods.bottleneck.multilocus import LEVEL
from forebear.methods.bottleneck.nulls import Null, theta_posterior
from forebear.methods.bottleneck.result import ModeShift, MRatio
from forebear.methods.bottleneck.sample import LocusDiversity
from forebear.methods.bottleneck.settings import Bottleneck
from forebear.random.streams import numpy_generator

_CLASSES = 10
_LEAST_GENES = 20


def mode_shift(loci: Sequence[LocusDiversity]) -> ModeShift:
    """Returns the alleles' shares by frequency, and whether the mode has left the rarest class.

    The classes are (0, 0.1], (0.1, 0.2], and so on.
    """
    classes = [(_CLASSES * count - 1) // locus.genes for locus in loci for count in locus.counts]
    shares = np.bincount(classes, minlength=_CLASSES) / len(classes)
    genes = float(np.median([locus.genes for locus in loci]))
    # In a small sample even a single copy is too frequent for the rarest class.
    shifted = bool(shares[1:].max() > shares[0]) if genes >= _LEAST_GENES else None
    return {"classes": shares.tolist(), "shifted": shifted}


def m_ratio(
    loci: Sequence[LocusDiversity], nulls: Sequence[Null], settings: Bottleneck, seed: int
) -> MRatio:
    """Returns Garza and Williamson's mean M, its critical value at 5 %, and its p-value.

    Equilibrium samples are drawn at the settings' θ if there is one, and otherwise from the nulls.
    """
    rng = numpy_generator(seed, "m ratio")
    posterior = theta_posterior(nulls)
    total = np.zeros(settings.replicates)
    for locus, null in zip(loci, nulls, strict=True):
        if settings.theta:
            fixed = np.full(settings.replicates, math.log(settings.theta))
            simulated = Sampler(locus.genes, settings.process, None, seed).at(fixed, rng)
            pool, weights = simulated.m_ratio[simulated.alleles > 1], None  # as in the data
        else:
            pool, weights = null.m_ratios, null.weights(posterior)
        total += rng.choice(pool if pool.size else np.ones(1), settings.replicates, p=weights)
    observed = float(np.mean([locus.m_ratio for locus in loci]))
    means = total / len(loci)
    return {
        "statistic": observed,
        "critical_value": float(np.quantile(means, LEVEL, method="inverted_cdf")),
        "p": (int(np.count_nonzero(means <= observed + 1e-12)) + 1) / (means.size + 1),
    }
