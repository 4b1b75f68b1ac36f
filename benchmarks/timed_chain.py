"""One chain for some seconds after warm-up, by whichever forebear is on the path."""

import json
import sys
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
loci = [SimpleNamespace(genes=np.array(genes)) for genes in task["loci"]]
chain = Chain(setup, loci, Mcmc(method="mcmc", iterations=10**6, warm_up=WARM_UP, thin=2), 1, 1)
chain._begin()
chain._advance(WARM_UP - 1)
chain.seconds = 0.0
while chain.seconds < task["seconds"]:
    chain._advance(200)
draws = dict(zip(setup.estimated, chain.draws.T.tolist(), strict=False))
json.dump([chain.seconds, draws], sys.stdout)
