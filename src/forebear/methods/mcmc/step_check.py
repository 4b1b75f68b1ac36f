"""Whether the data allow single steps, when a model assumes them.

Single steps explain a gap between alleles only by a long branch, and so by a large old population.
No statistic tells the two apart without a demography. So one short chain fits the same model with
steps of any length, and single steps fail if it all but rules out a small share of longer ones.
"""

from collections.abc import Sequence
from itertools import count

import numpy as np

from forebear.cautions import Caution, Code
from forebear.likelihoods.loci import LocusGenes
from forebear.methods.mcmc.chain import Chain
from forebear.methods.mcmc.settings import Mcmc
from forebear.scenarios.setup import Setup

_PRIOR = {"distribution": "uniform", "low": 0, "high": 0.9}
_SMALL_SHARE, _RULED_OUT = 0.1, 0.005  # of longer steps; and of the posterior below that share
_WARM_UP, _ITERATIONS = 300, 700


def long_step_warnings(setup: Setup, loci: Sequence[LocusGenes], seed: int) -> list[Caution]:
    """Returns a warning if a short chain under gsm rules out single steps, and else none."""
    name = next(name for n in count() if (name := f"p{n}") not in setup.priors)
    settings = setup.model_dump(exclude_unset=True)
    settings["model"]["mutation"] |= {"model": "gsm", "p": name}
    settings["priors"][name] = _PRIOR
    longer = Setup.model_validate(settings)
    short = Mcmc(method="mcmc", iterations=_ITERATIONS, warm_up=_WARM_UP, thin=1)
    chain = Chain(longer, loci, short, seed, 0)
    chain.run()
    shares = chain.draws[:, longer.estimated.index(name)]
    if np.mean(shares < _SMALL_SHARE) > _RULED_OUT:
        return []
    low, high = np.quantile(shares, [0.025, 0.975])
    return [
        Caution(
            Code.LONG_STEPS,
            f"the data reject single steps: some {low:.0%} to {high:.0%} of mutations are of "
            "several repeats, and smm takes those for a large old population",
            "use mutation: {model: gsm, p: p, ...}, with a prior for p",
        )
    ]
