"""One chain for some seconds after warm-up, by whichever forebear is on the path."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from forebear.study.load import load_study

try:
    from forebear.methods.mcmc.chain import Chain, Mcmc
except ImportError:  # the layout of 0.1.0
    from forebear.mcmc.chain import Chain, Mcmc

WARM_UP = 2000

task = json.load(sys.stdin)
setup = load_study(Path(task["study"])).setups[task["scenario"]]
loci = [SimpleNamespace(genes=np.array(genes), log_orders=0.0) for genes in task["loci"]]
if task.get("sampler") == "pseudo-marginal":
    from forebear.methods.mcmc.marginal.chain import MarginalChain

    analysis = Mcmc(method="mcmc", sampler=task["sampler"], iterations=10**6)
    chain = MarginalChain(setup, loci, analysis, 1, 1)
    chain._warm_up()

    def stop_in_time() -> None:
        if chain.seconds > task["seconds"]:
            raise TimeoutError

    with suppress(TimeoutError):
        chain.run(stop_in_time)
else:
    chain = Chain(setup, loci, Mcmc(method="mcmc", iterations=10**6, warm_up=WARM_UP, thin=2), 1, 1)
    chain._begin()
    chain._advance(WARM_UP - 1)
    chain.seconds = 0.0
    while chain.seconds < task["seconds"]:
        chain._advance(200)
draws = dict(zip(setup.estimated, chain.draws.T.tolist(), strict=False))
json.dump([chain.seconds, draws], sys.stdout)
